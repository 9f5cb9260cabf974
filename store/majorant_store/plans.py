"""Listing, reading and deleting plans."""

import logging

import msgspec

from majorant.errors import Problem
from majorant.plan import Plan
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.errors import no_plan, no_schedule
from majorant_store.jobs import outcome_of
from majorant_store.records import PlanSummary, Published
from majorant_store.stored_form import published, unpack_document

log = logging.getLogger(__name__)


class Plans:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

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

    def current(self, plan_id: str) -> tuple[bytes, Published]:
        """The plan's JSON with every accepted write applied, and the schedule of that very revision."""
        packed, schedule = self._packed(plan_id)
        return unpack_document(packed), schedule

    def current_plan(self, plan_id: str) -> tuple[Plan, Published]:
        packed, schedule = self._packed(plan_id)
        return self._backend.plans.read(packed), schedule

    def delete(self, plan_id: str) -> None:
        problem = Problem("deleted", f'Plan "{plan_id}" was deleted while this write waited.')
        job_ms = milliseconds(self._backend.settings.kept_job_seconds)
        if not self._backend.run("delete", plan=plan_id, outcome=outcome_of(None, [problem]), job_ms=job_ms):
            raise no_plan(plan_id)
        log.info("plan deleted", extra={"plan": plan_id})

    def _packed(self, plan_id: str) -> tuple[bytes, Published]:
        reply = self._backend.run("current", plan=plan_id)
        if reply is None:
            raise no_plan(plan_id)
        if not reply:
            raise no_schedule(plan_id)
        blob, incarnation, revision, gzipped = reply
        return blob, published(incarnation.decode(), int(revision), gzipped)
