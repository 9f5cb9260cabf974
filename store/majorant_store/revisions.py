"""The workers' side of a plan: reading what is to be done, and publishing under a lease."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import msgspec

from majorant.errors import Problem
from majorant.model.plan import Plan
from majorant.model.schedule import Cause, Schedule
from majorant.reporting.differences import Differences
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.derivation import CHECKPOINT_EVERY, outdated, weight_of
from majorant_store.errors import NotFound
from majorant_store.jobs import outcome_of
from majorant_store.keys import Lane
from majorant_store.lanes import Lease
from majorant_store.records import HistoryPoint, LogEntry, PlanSummary
from majorant_store.stored_form import FORMAT, compress, encode, pack_plan, published
from majorant_store.writes import entries_of

LARGEST_BATCH = 500
POINTS_PER_KEPT_REVISION = 10


class Trigger(msgspec.Struct, frozen=True):
    """The writes that brought a revision about. It is stored until the revision's search ends."""

    previous_revision: int
    causes: tuple[Cause, ...]
    request_ids: tuple[str, ...]
    received: datetime  # its last write
    reported: datetime  # the last write from outside the service
    has_same_rules: bool = False  # as the revision before
    differences: Differences = Differences()  # from its plan
    has_other_orders: bool = False  # its first schedule follows an earlier one or a preview, and so must the search
    warnings: tuple[Problem, ...] = ()  # about these writes, for each schedule of the revision
    slipped: float | None = None  # seconds, where work came or went: the finish's own move then says nothing


class Publication(NamedTuple):
    """A schedule with all that is published beside it."""

    schedule: Schedule
    open_part: Schedule | None  # where most work is finished, so that a repair need not read it
    summary: PlanSummary
    point: HistoryPoint
    alarm: datetime | None


class Decision(NamedTuple):
    """What became of the oldest writes on a plan."""

    writes: list[LogEntry]  # each accepted or rejected
    plan: Plan | None = None  # in force after them, if it is at hand
    trigger: Trigger | None = None  # these two are None when all were rejected
    publication: Publication | None = None
    withdrawn: Sequence[LogEntry] = ()  # by an undo, which is decided alone


class Stored(NamedTuple):
    """A plan as a worker finds it."""

    incarnation: str  # tells it from a deleted plan of the same id
    summary: PlanSummary | None  # None before its first schedule
    tag: str  # of its newest schedule
    decided: int  # the position of the last decided write
    checkpoint: int | None  # its position; None in format 1, where it is always up to date
    weight: int  # of the writes since the checkpoint
    writes: list[LogEntry]  # undecided, oldest first
    suspects: int  # up to this position, writes are decided one at a time
    trigger: Trigger | None  # None when the schedule is final
    searched: float  # seconds, on this revision


class Revisions:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def read(self, plan_id: str) -> Stored:
        of_plan = keys.of_plan(plan_id)
        pipeline = self._backend.redis.pipeline().hgetall(of_plan.head)
        head, inbox = pipeline.xrange(of_plan.inbox, count=LARGEST_BATCH).execute()
        return Stored(
            incarnation=head.get(b"incarnation", b"").decode(),
            summary=msgspec.json.decode(head.get(b"summary", b"null"), type=PlanSummary | None),
            tag=head.get(b"tag", b"").decode(),
            decided=int(head.get(b"decided", 0)),
            checkpoint=int(head[b"checkpoint"]) if b"checkpoint" in head else None,
            weight=int(head.get(b"weight", 0)),
            writes=entries_of(inbox),
            suspects=int(head.get(b"suspects", 0)),
            trigger=msgspec.json.decode(head.get(b"search", b"null"), type=Trigger | None),
            searched=int(head.get(b"searched_ms", 0)) / 1000,
        )

    def upload_in(self, write: LogEntry) -> bytes:
        """The plan that a queued PUT brought, still packed."""
        packed = self._backend.redis.hget(keys.JOB + write.job, "body")
        if not isinstance(packed, bytes):
            raise NotFound("no_plan", "The plan was deleted or replanned meanwhile.")
        return packed

    def commit(self, lease: Lease, stored: Stored, decision: Decision) -> bool:
        """Moves writes from the inbox to the log, with the revision that they gave. False when fenced out."""
        settings = self._backend.settings
        blobs, fields = (b"", b""), None
        if decision.publication:
            blobs, fields = _encode(stored, decision.publication, announced=True)
        checkpoint, upkeep = self._checkpoint(lease.item, stored, decision)
        queued = self._backend.run(
            "commit",
            *blobs,
            checkpoint,
            plan=lease.item,
            token=lease.token,
            writes=[_decided(write) for write in decision.writes],
            publication=fields,
            search=encode(decision.trigger).decode(),
            suspects=stored.suspects,
            job_ms=milliseconds(settings.kept_job_seconds),
            kept_writes=settings.kept_writes,
            kept_log_bytes=round(settings.kept_log_megabytes * 2**20),
            is_tick=all(write.is_tick for write in decision.writes if write.state == "accepted"),
            kept_revisions=max(settings.kept_revisions, 2),  # a search starts from the one before
            kept_points=settings.kept_revisions * POINTS_PER_KEPT_REVISION,
            **upkeep,
        )
        for lane, count in zip((Lane.REPLAN, Lane.SEARCH, Lane.WEBHOOK), queued or (), strict=False):
            self._backend.tasks.send(lane, count)
        return queued is not None

    def improve(self, lease: Lease, stored: Stored, publication: Publication) -> bool:
        """Publishes a search's schedule, and if it is final ends the lease. False when no longer wanted."""
        blobs, fields = _encode(stored, publication, announced=publication.summary.final)
        webhooks = self._backend.run("improve", *blobs, plan=lease.item, token=lease.token, publication=fields)
        self._backend.tasks.send(Lane.WEBHOOK, webhooks or 0)
        return webhooks is not None

    def search_status(self, lease: Lease) -> tuple[bool, int]:
        """Whether a search is still wanted, and how many other plans are waiting for one."""
        wanted, waiting = self._backend.run("search_status", plan=lease.item, token=lease.token)
        return bool(wanted), waiting

    def pause(self, lease: Lease, searched: float) -> None:
        again = self._backend.run("pause", plan=lease.item, token=lease.token, searched_ms=milliseconds(searched))
        self._backend.tasks.send(Lane.SEARCH, again)

    def _checkpoint(self, plan_id: str, stored: Stored, decision: Decision) -> tuple[bytes, dict[str, object]]:
        """The checkpoint that is due, if one is, and what the script must know of it."""
        kept_writes, weight = self._backend.settings.kept_writes, stored.weight + weight_of(decision.writes)
        uploads = [write.position for write in decision.writes if _is_upload(write)]
        withdrawn = {write.position for write in decision.withdrawn}
        is_due = uploads or withdrawn or stored.checkpoint is None or weight >= min(CHECKPOINT_EVERY, kept_writes)
        if decision.plan is None or not is_due:
            return b"", {"weight": weight}
        of_plan = keys.of_plan(plan_id)
        pipeline = self._backend.redis.pipeline(transaction=False)
        earlier, uploaded = (
            sorted(map(int, each)) for each in pipeline.hkeys(of_plan.checkpoints).hkeys(of_plan.uploads).execute()
        )
        earlier += [stored.checkpoint or stored.decided] if stored.summary else []
        # Nothing may be derived again from a checkpoint that holds a withdrawn write.
        void = {position for position in earlier if withdrawn and position >= min(withdrawn)}
        old_checkpoints, old_uploads = outdated(
            [*(position for position in earlier if position not in void), decision.writes[-1].position],
            [position for position in uploaded + uploads if position not in withdrawn],
            kept_writes,
        )
        old = {"old_checkpoints": [*old_checkpoints, *void], "old_uploads": [*old_uploads, *withdrawn]}
        return pack_plan(decision.plan), {"weight": 0, "format": FORMAT, **old}


def _is_upload(write: LogEntry) -> bool:
    return write.kind == "plan" and write.state == "accepted"


def _decided(write: LogEntry) -> dict[str, Any]:
    entry, outcome = encode(write).decode(), outcome_of(write.revision, write.problems)
    return {
        "position": write.position,
        "job": write.job,
        "entry": entry,
        "outcome": outcome,
        "is_upload": _is_upload(write),
        "options": bool(write.options) and encode(write.options).decode(),
        "revision": write.revision,
        "withdraws": write.withdraws,
    }


def _encode(stored: Stored, publication: Publication, announced: bool) -> tuple[tuple[bytes, bytes], dict[str, Any]]:
    """The schedule and its unfinished part, compressed, and the rest of the publication."""
    schedule = published(stored.incarnation, publication.summary.revision, compress(publication.schedule.to_json()))
    open_part = compress(publication.open_part.to_json()) if publication.open_part else b""
    return (schedule.gzipped, open_part), {
        "revision": schedule.revision,
        "tag": schedule.tag,
        "summary": encode(publication.summary).decode(),
        "point": encode(publication.point).decode(),
        "final": publication.summary.final,
        "announced": announced,  # webhooks hear of a revision's first and final schedules
        "alarm": milliseconds(publication.alarm.timestamp()) if publication.alarm else False,
    }
