"""Listing, reading and deleting plans."""

import logging
import math
from collections.abc import Collection
from typing import NamedTuple

import msgspec

from majorant.errors import InputError, Problem
from majorant.model.plan import Plan
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.derivation import CHECKPOINT_EVERY, Source, applied, replayed
from majorant_store.errors import ConditionFailed, NotFound, no_plan, no_schedule
from majorant_store.jobs import outcome_of
from majorant_store.recently_used import RecentlyUsed
from majorant_store.records import ALWAYS, Condition, LogEntry, PlanSummary, Published
from majorant_store.stored_form import published, unpack_plan
from majorant_store.writes import entries_of

log = logging.getLogger(__name__)


class _Known(NamedTuple):
    plan: Plan
    position: int  # of the last write that it reflects
    job: str  # that write's, since a restore may put another at the same position


class Derived(NamedTuple):
    plan: Plan
    log: list[LogEntry]  # since the checkpoint that it was derived from
    fell_away: list[LogEntry]  # accepted once, and no longer fitting


class Plans:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._known = RecentlyUsed[_Known]()

    def ids(self) -> list[str]:
        members = self._backend.redis.smembers(keys.PLANS)
        return sorted(member.decode() for member in members if isinstance(member, bytes))

    def exists(self, plan_id: str) -> bool:
        """True from the moment that its first version is queued."""
        return bool(self._backend.redis.sismember(keys.PLANS, plan_id))

    def summaries(self) -> list[PlanSummary]:
        """Of the plans that have a schedule, by id."""
        pipeline = self._backend.redis.pipeline(transaction=False)
        for plan_id in self.ids():
            pipeline.hmget(keys.of_plan(plan_id).head, ["summary", "written", "decided"])
        return [
            msgspec.structs.replace(msgspec.json.decode(summary, type=PlanSummary), queued=int(written) - int(decided))
            for summary, written, decided in pipeline.execute()
            if summary
        ]

    def source(self, plan_id: str) -> tuple[Source, Published]:
        """What the plan in force is derived from, and the schedule of that very revision."""
        checkpoint, log, schedule = self._read(plan_id, with_schedule=True)
        return Source(checkpoint, log[1:]), schedule

    def current(self, plan_id: str, with_schedule: bool = True) -> tuple[Plan, Published]:
        """The plan in force, and its schedule. A plan that this process had lately is only brought up to date."""
        known = self._known.get(plan_id)
        since = {"position": known.position, "job": known.job, "most_behind": CHECKPOINT_EVERY} if known else {}
        checkpoint, log, schedule = self._read(plan_id, with_schedule=with_schedule, **since)
        plan = replayed(known.plan if known and not checkpoint else unpack_plan(checkpoint), log[1:])
        self.remember(plan_id, plan, log[-1])
        return plan, schedule

    def remember(self, plan_id: str, plan: Plan, last: LogEntry) -> None:
        """That this is the plan in force once that write is decided."""
        self._known.put(plan_id, _Known(plan, last.position, last.job), len(plan.activities))

    def without(self, plan_id: str, revisions: Collection[int]) -> Plan:
        """The plan that would be in force, had the writes of these revisions never been sent."""
        return self.derived_without(plan_id, revisions).plan

    def derived_without(self, plan_id: str, revisions: Collection[int]) -> Derived:
        """The same, with the writes that it was derived from. Those that were withdrawn before are skipped too."""
        position, plan, log = self._base_before(plan_id, revisions)
        skipped = {*revisions, *(revision for write in log for revision in write.withdraws)}
        last, fell_away = self._last_upload(plan_id, position), []
        for write in log:
            if write.state == "accepted" and write.revision not in skipped:
                upload = self._upload_at(plan_id, write.position) if write.kind == "plan" else None
                try:
                    plan, last = applied(plan, write, upload, last), upload or last
                except InputError:
                    fell_away.append(write)
        return Derived(plan, log, fell_away)

    def merge_base(self, plan_id: str, write: LogEntry) -> bytes | None:
        """For a new upload that merges, the last that stands, still packed. A plan of format 1 has none."""
        if write.merges and write.inherited != self.reading_options(plan_id):
            message = "An upload with other reading options came in while this file was read. Send it again."
            raise InputError(Problem("cannot_merge", message))
        return self._last_upload(plan_id) if write.merges else None

    def reading_options(self, plan_id: str) -> dict[str, str]:
        """Those that the last upload's file was read with."""
        text = self._backend.redis.hget(keys.of_plan(plan_id).options, str(self._last_upload_position(plan_id)))
        return msgspec.json.decode(text or b"{}", type=dict[str, str])

    def delete(self, plan_id: str, condition: Condition = ALWAYS) -> None:
        outcome, job_ms = outcome_of_deletion(plan_id), milliseconds(self._backend.settings.kept_job_seconds)
        result = self._backend.run("delete", plan=plan_id, outcome=outcome, job_ms=job_ms, **condition._asdict())
        if isinstance(result, bytes):
            raise ConditionFailed(plan_id, result)
        if not result:
            raise no_plan(plan_id)
        log.info("plan deleted", extra={"plan": plan_id})

    def _base_before(self, plan_id: str, revisions: Collection[int]) -> tuple[int, Plan, list[LogEntry]]:
        """The position and plan of the newest checkpoint that has none of these revisions, and the log after it."""
        of_plan, redis = keys.of_plan(plan_id), self._backend.redis
        newest = int(redis.hget(of_plan.head, "checkpoint") or redis.hget(of_plan.head, "decided") or 0)
        for position in sorted({newest, *map(int, redis.hkeys(of_plan.checkpoints))}, reverse=True):
            log = entries_of(*redis.pipeline(transaction=False).xrange(of_plan.log, min=position).execute())
            if log and log[0].position == position and {*revisions} <= {write.revision for write in log[1:]}:
                blob = redis.get(of_plan.plan) if position == newest else redis.hget(of_plan.checkpoints, str(position))
                return position, unpack_plan(_blob(blob)), log[1:]
        message = f"Revision {min(revisions)} is not among the writes that are kept. Correct it with an update."
        raise InputError(Problem("no_revision", message))

    def _last_upload(self, plan_id: str, up_to: float = math.inf) -> bytes | None:
        position = self._last_upload_position(plan_id, up_to)
        return self._upload_at(plan_id, position) if position else None

    def _last_upload_position(self, plan_id: str, up_to: float = math.inf) -> int:
        positions = map(int, self._backend.redis.hkeys(keys.of_plan(plan_id).uploads))
        return max((position for position in positions if position <= up_to), default=0)

    def _upload_at(self, plan_id: str, position: int) -> bytes:
        return _blob(self._backend.redis.hget(keys.of_plan(plan_id).uploads, str(position)))

    def _read(self, plan_id: str, **given: object) -> tuple[bytes, list[LogEntry], Published]:
        reply = self._backend.run("current", plan=plan_id, **given)
        if reply is None:
            raise no_plan(plan_id)
        if not reply:
            raise no_schedule(plan_id)
        checkpoint, log, incarnation, revision, gzipped = reply
        writes = entries_of((id, {b"entry": fields[1]}) for id, fields in log)
        return checkpoint, writes, published(incarnation.decode(), int(revision), gzipped)


def outcome_of_deletion(plan_id: str) -> str:
    """For the jobs that were waiting on the plan."""
    return outcome_of(None, [Problem("deleted", f'Plan "{plan_id}" was deleted while this write waited.')])


def _blob(value: object) -> bytes:
    if not isinstance(value, bytes):
        raise NotFound("no_plan", "The plan was deleted meanwhile.")
    return value
