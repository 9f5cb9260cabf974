"""A plan's log: appending to it, and reading it back."""

import hashlib
import logging
import secrets
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import Any

import msgspec
from msgspec.structs import replace

from majorant.errors import Problem
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.errors import ConditionFailed, KeyReused, QueueFull, no_plan, no_preview
from majorant_store.jobs import Jobs
from majorant_store.records import ALWAYS, Condition, Job, LogEntry, Origin, Upload
from majorant_store.stored_form import FORMAT, encode, pack_document

log = logging.getLogger(__name__)

WRITES_PER_READ = 32  # few, since one write may hold thousands of updates

Page = tuple[list[LogEntry], int | None]


class Writes:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def put_plan(
        self,
        plan_id: str,
        upload: Upload | bytes,
        origin: Origin,
        condition: Condition = ALWAYS,
        preview: str | None = None,
    ) -> Job:
        """Plain bytes are an upload's document."""
        upload = Upload(upload) if isinstance(upload, bytes) else upload
        entry, packed = replace(upload_entry(origin, upload), preview=preview), pack_document(upload.document)
        return self._append(plan_id, origin, entry, upload.sent or packed, packed, condition)

    def post_updates(
        self,
        plan_id: str,
        updates: list[dict[str, Any]],
        origin: Origin,
        preview: str | None = None,
        warnings: Iterable[Problem] = (),
    ) -> Job:
        entry = replace(new_entry(origin, updates), preview=preview, warnings=tuple(warnings))
        return self._append(plan_id, origin, entry)

    def undo(self, plan_id: str, revision: int | None, origin: Origin, may_undo_edits: bool = True) -> Job:
        """Without a revision, of the last write that stands when its turn comes."""
        entry = replace(new_entry(origin, []), kind="undo", undoes=revision, may_undo_edits=may_undo_edits)
        return self._append(plan_id, origin, entry, encode(["undo", revision]))

    def withdrawn(self, plan_id: str) -> dict[int, int]:
        """For each revision that was withdrawn, the revision of the undo."""
        (pairs,) = self._backend.redis.pipeline().zrange(keys.of_plan(plan_id).withdrawn, 0, -1).execute()
        return {int(revision): int(undo) for revision, undo in map(bytes.split, pairs)}

    def accepted(self, plan_id: str) -> Iterator[LogEntry]:
        """Newest first, and read only as far as they are asked for."""
        stream, newest = keys.of_plan(plan_id).log, "+"
        while writes := entries_of(
            *self._backend.redis.pipeline(transaction=False).xrevrange(stream, newest, count=WRITES_PER_READ).execute()
        ):
            yield from (write for write in writes if write.state == "accepted")
            newest = str(writes[-1].position - 1)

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

    def _append(
        self,
        plan_id: str,
        origin: Origin,
        entry: LogEntry,
        sent: bytes = b"",
        packed_plan: bytes | None = None,
        condition: Condition = ALWAYS,
    ) -> Job:
        """`sent` is what tells a retry from another write, beside the entry's updates."""
        settings = self._backend.settings
        key = origin.idempotency_key
        result, detail = self._backend.run(
            "append",
            *filter(None, [packed_plan]),
            plan=plan_id,
            job=entry.job,
            entry=encode(entry).decode(),
            retry=None if key is None else _digest(encode([origin.reporter, key])),
            fingerprint=None if key is None else digest_of(entry, sent),
            queue_limit=settings.queue_limit,
            job_ms=milliseconds(settings.kept_job_seconds),
            format=FORMAT,
            needs_format=entry.kind == "undo" or entry.merges or entry.preview is not None,
            preview=entry.preview,
            **condition._asdict(),
        )
        match result:
            case b"no_plan":
                raise no_plan(plan_id)
            case b"unmet":
                raise ConditionFailed(plan_id, detail)
            case b"no_preview":
                raise no_preview(entry.preview or "")
            case b"full":
                raise QueueFull(f'Plan "{plan_id}" has {settings.queue_limit} writes waiting. Try again later.')
            case b"reused":
                raise KeyReused("This Idempotency-Key came with a different body before. Give each write its own.")
            case b"repeated":
                return Jobs(self._backend).get(detail.decode())
            case b"first_news":
                self._backend.tasks.send(keys.Lane.REPLAN)
        context = {"plan": plan_id, "job": entry.job, "request_id": origin.request_id, "reporter": origin.reporter}
        log.info("write queued", extra=context)
        return Job(entry.job, plan_id)


def new_entry(origin: Origin, updates: list[dict[str, Any]]) -> LogEntry:
    return LogEntry(
        kind="updates",
        updates=updates,
        job=secrets.token_hex(12),
        request_id=origin.request_id,
        reporter=origin.reporter,
        received=datetime.now(UTC),
    )


def upload_entry(origin: Origin, upload: Upload) -> LogEntry:
    return replace(
        new_entry(origin, []),
        kind="plan",
        merges=upload.merges,
        options=dict(upload.options),
        inherited=dict(upload.inherited),
    )


def digest_of(write: LogEntry, body: bytes | None = None) -> str:
    """The same for any two writes that say the same."""
    return _digest(_canonical(write.updates), body or b"", b"merge" * write.merges)


def digest_of_updates(updates: list[dict[str, Any]]) -> str:
    return _digest(_canonical(updates))


def entries_of(items: Iterable[tuple[bytes, dict[bytes, bytes]]]) -> list[LogEntry]:
    """A stream's items, whose ids are their positions."""
    return [
        replace(msgspec.json.decode(fields[b"entry"], type=LogEntry), position=int(id[:-2])) for id, fields in items
    ]


def _page(plan_id: str, limit: int, exists: int, first: list[Any], second: list[Any]) -> Page:
    if not exists:
        raise no_plan(plan_id)
    entries = entries_of((first + second)[:limit])
    return entries, entries[-1].position if len(first) + len(second) > limit else None


_canonical = msgspec.json.Encoder(decimal_format="number", order="sorted").encode


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()[:32]
