"""The workers' side of a plan: reading what is to be done, and publishing under a lease."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import msgspec

from majorant.plan import Plan
from majorant.schedule import Cause, Schedule
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.errors import NotFound
from majorant_store.jobs import outcome_of
from majorant_store.keys import Lane
from majorant_store.lanes import Lease
from majorant_store.records import HistoryPoint, LogEntry, PlanSummary, Published
from majorant_store.stored_form import compress, encode, pack_plan, published
from majorant_store.writes import entries_of

LARGEST_BATCH = 500
POINTS_PER_KEPT_REVISION = 10


class Occasion(msgspec.Struct, frozen=True):
    """What brought a revision about. It is stored until the revision's search ends."""

    previous_revision: int
    causes: tuple[Cause, ...]
    request_ids: tuple[str, ...]
    received: datetime  # its last write
    reported: datetime  # the last write from outside the service


class Edition(NamedTuple):
    """A schedule with all that is published beside it."""

    schedule: Schedule
    summary: PlanSummary
    point: HistoryPoint
    alarm: datetime | None


class Revision(NamedTuple):
    packed: bytes  # the plan
    occasion: Occasion
    edition: Edition


class Stored(NamedTuple):
    """A plan as a worker finds it."""

    incarnation: str  # tells it from a deleted plan of the same id
    summary: PlanSummary | None  # None before its first schedule
    packed: bytes
    writes: list[LogEntry]  # undecided, oldest first
    suspects: int  # up to this position, writes are decided one at a time
    occasion: Occasion | None  # None when the schedule is final
    searched: float  # seconds, on this revision


class Revisions:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def read(self, plan_id: str) -> Stored:
        of_plan = keys.of_plan(plan_id)
        pipeline = self._backend.redis.pipeline().hgetall(of_plan.head).get(of_plan.plan)
        head, packed, inbox = pipeline.xrange(of_plan.inbox, count=LARGEST_BATCH).execute()
        return Stored(
            incarnation=head.get(b"incarnation", b"").decode(),
            summary=msgspec.json.decode(head.get(b"summary", b"null"), type=PlanSummary | None),
            packed=packed or b"",
            writes=entries_of(inbox),
            suspects=int(head.get(b"suspects", 0)),
            occasion=msgspec.json.decode(head.get(b"search", b"null"), type=Occasion | None),
            searched=int(head.get(b"searched_ms", 0)) / 1000,
        )

    def plan_of(self, stored: Stored) -> Plan:
        return self._backend.plans.read(stored.packed)

    def plan_in(self, write: LogEntry) -> Plan:
        """The plan that a PUT brought."""
        return self._read_plan(self._backend.redis.hget(keys.JOB + write.job, "body"))

    def previous_plan(self, plan_id: str) -> Plan:
        return self._read_plan(self._backend.redis.get(keys.of_plan(plan_id).previous))

    def prepare(self, stored: Stored, plan: Plan, occasion: Occasion, edition: Edition) -> Revision:
        packed = pack_plan(plan)
        self._backend.plans.remember(packed, plan, replaces=stored.packed)
        return Revision(packed, occasion, edition)

    def commit(self, lease: Lease, stored: Stored, decided: Sequence[LogEntry], revision: Revision | None) -> bool:
        """Moves writes from the inbox to the log, with the revision that they gave. False when fenced out."""
        settings = self._backend.settings
        blobs: list[bytes] = []
        publication: dict[str, object] = {}
        if revision:
            schedule, fields = _encode(stored, revision.edition, announced=True)
            blobs = [revision.packed, schedule.gzipped]
            publication = {"edition": fields, "search": encode(revision.occasion).decode()}
        queued = self._backend.run(
            "commit",
            *blobs,
            plan=lease.item,
            token=lease.token,
            writes=[_decision(write) for write in decided],
            suspects=stored.suspects,
            job_ms=milliseconds(settings.kept_job_seconds),
            kept_writes=settings.kept_writes,
            kept_revisions=max(settings.kept_revisions, 2),  # a search starts from the one before
            kept_points=settings.kept_revisions * POINTS_PER_KEPT_REVISION,
            **publication,
        )
        for lane, count in zip((Lane.REPLAN, Lane.SEARCH, Lane.WEBHOOK), queued or (), strict=False):
            self._backend.tasks.send(lane, count)
        return queued is not None

    def improve(self, lease: Lease, stored: Stored, edition: Edition) -> bool:
        """Publishes a search's schedule, and if it is final ends the lease. False when no longer wanted."""
        schedule, fields = _encode(stored, edition, announced=edition.summary.final)
        webhooks = self._backend.run("improve", schedule.gzipped, plan=lease.item, token=lease.token, edition=fields)
        self._backend.tasks.send(Lane.WEBHOOK, webhooks or 0)
        return webhooks is not None

    def glance(self, lease: Lease) -> tuple[bool, int]:
        """Whether a search is still wanted, and how many other plans are waiting for one."""
        wanted, waiting = self._backend.run("glance", plan=lease.item, token=lease.token)
        return bool(wanted), waiting

    def pause(self, lease: Lease, searched: float) -> None:
        again = self._backend.run("pause", plan=lease.item, token=lease.token, searched_ms=milliseconds(searched))
        self._backend.tasks.send(Lane.SEARCH, again)

    def _read_plan(self, packed: object) -> Plan:
        if not isinstance(packed, bytes):
            raise NotFound("no_plan", "The plan was deleted or replanned meanwhile.")
        return self._backend.plans.read(packed)


def _decision(write: LogEntry) -> dict[str, Any]:
    outcome = outcome_of(write.revision, write.problems)
    return {"position": write.position, "job": write.job, "entry": encode(write).decode(), "outcome": outcome}


def _encode(stored: Stored, edition: Edition, announced: bool) -> tuple[Published, dict[str, Any]]:
    schedule = published(stored.incarnation, edition.summary.revision, compress(edition.schedule.to_json()))
    return schedule, {
        "revision": schedule.revision,
        "tag": schedule.tag,
        "summary": encode(edition.summary).decode(),
        "point": encode(edition.point).decode(),
        "final": edition.summary.final,
        "announced": announced,  # webhooks hear of a revision's first and final schedules
        "alarm": milliseconds(edition.alarm.timestamp()) if edition.alarm else False,
    }
