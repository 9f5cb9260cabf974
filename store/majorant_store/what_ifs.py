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
from majorant_store.records import Job, LogEntry, Origin, Preview, Upload
from majorant_store.stored_form import compress, encode, pack_document
from majorant_store.writes import new_entry, upload_entry

KEPT_MS = milliseconds(600)
MOST_WAITING = 100
MOST_KEPT = 50  # answers on a plan's newest revision


class Question(NamedTuple):
    plan_id: str
    write: LogEntry
    is_early: bool  # writes that were acknowledged before it are still undecided
    upload: bytes | None = None  # still packed


class Answer(NamedTuple):
    preview: Preview
    schedule: Schedule


class WhatIfs:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def ask(self, plan_id: str, write: list[dict[str, Any]] | Upload, origin: Origin) -> Job:
        if isinstance(write, Upload):
            entry, packed = upload_entry(origin, write), [pack_document(write.document)]
        else:
            entry, packed = new_entry(origin, write), []
        result = self._backend.run(
            "ask", encode(entry), *packed, plan=plan_id, job=entry.job, queue_limit=MOST_WAITING, job_ms=KEPT_MS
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
        fields = ["plan", "body", "written", "upload"]
        ((plan, body, written, upload),) = self._backend.redis.pipeline().hmget(keys.JOB + lease.item, fields).execute()
        if not plan or not body:
            return None
        inbox = keys.of_plan(plan.decode()).inbox
        is_early = bool(self._backend.redis.xrange(inbox, max=int(written or 0), count=1))
        return Question(plan.decode(), msgspec.json.decode(body, type=LogEntry), is_early, upload)

    def given_before(self, plan_id: str, preview: Preview) -> Answer | None:
        """The answer that the same question got on the same revision."""
        return self._answer_in(keys.of_plan(plan_id).answers, f"{_key(preview)} preview", _key(preview))

    def previewed(self, write: LogEntry) -> Answer | None:
        """The answer that a waiting write names as its preview. A backup does not keep it."""
        return self._answer_in(keys.JOB + write.job, "previewed", "previewed_answer")

    def give(self, lease: Lease, answer: Answer, replaces: Answer | None = None) -> None:
        """If another worker has answered the same question meanwhile, its answer is given instead."""
        self._close(
            lease,
            outcome_of(answer.schedule.revision),
            compress(answer.schedule.to_json()),
            key=_key(answer.preview),
            preview=encode(answer.preview).decode(),
            replaces=replaces and encode(replaces.preview).decode(),
            most_kept=MOST_KEPT,
        )

    def reject(self, lease: Lease, problems: Sequence[Problem]) -> None:
        self._close(lease, outcome_of(None, problems))

    def put_off(self, lease: Lease, seconds: float = 0) -> None:
        self._backend.run("answer", job=lease.item, token=lease.token, delay_ms=milliseconds(seconds))

    def _close(self, lease: Lease, outcome: str, *answer: bytes, **given: object) -> None:
        self._backend.run(
            "answer", *answer, job=lease.item, token=lease.token, outcome=outcome, job_ms=KEPT_MS, **given
        )

    def _answer_in(self, key: str, *fields: str) -> Answer | None:
        preview, gzipped = self._backend.redis.hmget(key, fields)
        if not preview or not isinstance(gzipped, bytes):
            return None
        return Answer(msgspec.json.decode(preview, type=Preview), Schedule.from_json(gzip.decompress(gzipped)))


def _key(preview: Preview) -> str:
    return f"{preview.revision} {preview.question}"
