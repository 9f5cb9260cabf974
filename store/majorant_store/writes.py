"""A plan's log: appending to it, and reading it back."""

import hashlib
import logging
import secrets
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

import msgspec

from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.errors import KeyReused, QueueFull, no_plan
from majorant_store.jobs import Jobs
from majorant_store.records import Job, LogEntry, Origin
from majorant_store.stored_form import FORMAT, encode, pack_document

log = logging.getLogger(__name__)

Page = tuple[list[LogEntry], int | None]


class Writes:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def put_plan(self, plan_id: str, document: bytes, origin: Origin) -> Job:
        """`document` is the JSON of `write_plan`."""
        return self._append(plan_id, origin, [], pack_document(document))

    def post_updates(self, plan_id: str, updates: list[dict[str, Any]], origin: Origin) -> Job:
        return self._append(plan_id, origin, updates)

    def page(self, plan_id: str, after: int = 0, limit: int = 100) -> Page:
        """Writes past a position, oldest first, and the `after` of the next page if there is one."""
        of_plan = keys.of_plan(plan_id)
        pipeline = self._backend.redis.pipeline().exists(of_plan.head)
        for stream in (of_plan.log, of_plan.inbox):
            pipeline.xrange(stream, min=after + 1, count=limit + 1)
        return _page(plan_id, limit, *pipeline.execute())

    def latest(self, plan_id: str, before: int | None = None, limit: int = 100) -> Page:
        """Writes before a position, newest first, and the `before` of the next page if there is one."""
        of_plan = keys.of_plan(plan_id)
        pipeline = self._backend.redis.pipeline().exists(of_plan.head)
        for stream in (of_plan.inbox, of_plan.log):
            pipeline.xrevrange(stream, max="+" if before is None else max(before - 1, 0), count=limit + 1)
        return _page(plan_id, limit, *pipeline.execute())

    def _append(self, plan_id: str, origin: Origin, updates: list[dict[str, Any]], *packed_plan: bytes) -> Job:
        settings = self._backend.settings
        entry = new_entry(origin, updates, replaces_plan=bool(packed_plan))
        key = origin.idempotency_key
        result, job_id = self._backend.run(
            "append",
            *packed_plan,
            plan=plan_id,
            job=entry.job,
            entry=encode(entry).decode(),
            retry=None if key is None else _digest(encode([origin.reporter, key])),
            fingerprint=None if key is None else _digest(_canonical(updates), *packed_plan),
            queue_limit=settings.queue_limit,
            job_ms=milliseconds(settings.kept_job_seconds),
            format=FORMAT,
        )
        match result:
            case b"no_plan":
                raise no_plan(plan_id)
            case b"full":
                raise QueueFull(f'Plan "{plan_id}" has {settings.queue_limit} writes waiting. Try again later.')
            case b"reused":
                raise KeyReused("This Idempotency-Key came with a different body before. Give each write its own.")
            case b"repeated":
                return Jobs(self._backend).get(job_id.decode())
            case b"first_news":
                self._backend.tasks.send(keys.Lane.REPLAN)
        context = {"plan": plan_id, "job": entry.job, "request_id": origin.request_id, "reporter": origin.reporter}
        log.info("write queued", extra=context)
        return Job(entry.job, plan_id)


def new_entry(origin: Origin, updates: list[dict[str, Any]], replaces_plan: bool = False) -> LogEntry:
    return LogEntry(
        kind="plan" if replaces_plan else "updates",
        updates=updates,
        job=secrets.token_hex(12),
        request_id=origin.request_id,
        reporter=origin.reporter,
        received=datetime.now(UTC),
    )


def entries_of(items: Iterable[tuple[bytes, dict[bytes, bytes]]]) -> list[LogEntry]:
    """A stream's items, whose ids are their positions."""
    return [
        msgspec.structs.replace(msgspec.json.decode(fields[b"entry"], type=LogEntry), position=int(id[:-2]))
        for id, fields in items
    ]


def _page(plan_id: str, limit: int, exists: int, first: list[Any], second: list[Any]) -> Page:
    if not exists:
        raise no_plan(plan_id)
    entries = entries_of((first + second)[:limit])
    return entries, entries[-1].position if len(first) + len(second) > limit else None


_canonical = msgspec.json.Encoder(decimal_format="number", order="sorted").encode


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()[:32]
