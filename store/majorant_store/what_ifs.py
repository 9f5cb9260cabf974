"""Questions about a plan that change nothing in it."""

import gzip
from collections.abc import Sequence
from typing import Any, NamedTuple

import msgspec

from majorant.errors import Problem
from majorant.model.schedule import Schedule
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.errors import NotFound, QueueFull, no_plan
from majorant_store.jobs import outcome_of
from majorant_store.lanes import Lease
from majorant_store.records import Job, LogEntry, Origin
from majorant_store.stored_form import compress, encode
from majorant_store.writes import new_entry

KEPT_MS = milliseconds(600)
MOST_WAITING = 100


class Question(NamedTuple):
    plan_id: str
    write: LogEntry
    is_early: bool  # writes that were acknowledged before it are still undecided


class WhatIfs:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def ask(self, plan_id: str, updates: list[dict[str, Any]], origin: Origin) -> Job:
        entry = new_entry(origin, updates)
        result = self._backend.run(
            "ask", encode(entry), plan=plan_id, job=entry.job, queue_limit=MOST_WAITING, job_ms=KEPT_MS
        )
        if result == b"no_plan":
            raise no_plan(plan_id)
        if result == b"full":
            raise QueueFull(f"{MOST_WAITING} what-ifs are waiting already. Try again later.")
        self._backend.tasks.send(keys.Lane.WHAT_IF)
        return Job(entry.job, plan_id)

    def answer(self, job_id: str) -> bytes:
        """The schedule's JSON."""
        gzipped = self._backend.redis.hget(keys.JOB + job_id, "answer")
        if not gzipped or not isinstance(gzipped, bytes):
            raise NotFound("no_schedule", f'Job "{job_id}" is not a what-if answered in the last 10 minutes.')
        return gzip.decompress(gzipped)

    def question(self, lease: Lease) -> Question | None:
        """None once it has expired."""
        plan, body, written = self._backend.redis.hmget(keys.JOB + lease.item, ["plan", "body", "written"])
        if not isinstance(plan, bytes) or not body:
            return None
        inbox = keys.of_plan(plan.decode()).inbox
        is_early = bool(self._backend.redis.xrange(inbox, max=int(written or 0), count=1))
        return Question(plan.decode(), msgspec.json.decode(body, type=LogEntry), is_early)

    def give(self, lease: Lease, schedule: Schedule) -> None:
        self._close(lease, outcome_of(schedule.revision), compress(schedule.to_json()))

    def reject(self, lease: Lease, problems: Sequence[Problem]) -> None:
        self._close(lease, outcome_of(None, problems), b"")

    def put_off(self, lease: Lease, seconds: float = 0) -> None:
        self._backend.run("answer", job=lease.item, token=lease.token, delay_ms=milliseconds(seconds))

    def _close(self, lease: Lease, outcome: str, answer: bytes) -> None:
        self._backend.run("answer", answer, job=lease.item, token=lease.token, outcome=outcome, job_ms=KEPT_MS)
