"""Between Redis and a backup's records. Each plan is read, and written, in one atomic step."""

import gzip
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Raw

from majorant.errors import listed
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.backup_file import NULL, PlanRecord, Record, Retry, Tokens, read_backup, write_backup
from majorant_store.derivation import weight_of
from majorant_store.errors import BadBackup, NotFound
from majorant_store.jobs import outcome_of
from majorant_store.keys import Lane
from majorant_store.plans import Plans
from majorant_store.records import HistoryPoint, PlanSummary
from majorant_store.revisions import Trigger
from majorant_store.stored_form import (
    FORMAT,
    compress,
    compress_as_format_1,
    encode,
    pack_document,
    published,
    unpack_document,
)
from majorant_store.webhooks import Subscription
from majorant_store.writes import entries_of


class Backups:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._plans = Plans(backend)

    def save(self, path: Path) -> int:
        """Returns how many plans it saved."""
        return write_backup(path, self._records())

    def restore(self, path: Path, replace: bool = False) -> int:
        """Returns how many plans it restored. Tokens are restored only into a service that has none."""
        ids = [record.id for record in read_backup(path) if isinstance(record, PlanRecord)]
        present = sorted(set(ids) & set(self._plans.ids()))
        if present and not replace:
            raise BadBackup(
                f"The service already has {listed(present)}. Add --replace to put the backup's in its place."
            )
        redis = self._backend.redis
        redis.setnx(keys.FORMAT, FORMAT)
        for record in read_backup(path):
            if isinstance(record, PlanRecord):
                with suppress(NotFound):
                    self._plans.delete(record.id)
                self._restore_plan(record)
            elif record.tokens and not redis.exists(keys.TOKENS):
                redis.hset(keys.TOKENS, items=[text for pair in record.tokens.items() for text in pair])
        return len(ids)

    def _records(self) -> Iterator[Record]:
        (tokens,) = self._backend.redis.pipeline().hgetall(keys.TOKENS).execute()
        yield Tokens({name.decode(): value.decode() for name, value in tokens.items()})
        for plan_id in self._plans.ids():
            dump = self._backend.run("dump", plan=plan_id)
            if dump[0]:
                yield _record(plan_id, dump)

    def _restore_plan(self, record: PlanRecord) -> None:
        pipeline = self._backend.redis.pipeline()
        pipeline.unlink(*keys.of_plan(record.id)).sadd(keys.PLANS, record.id)
        _restore_source(pipeline, record)
        _restore_schedules(pipeline, record)
        _restore_log(pipeline, record, milliseconds(self._backend.settings.kept_job_seconds))
        _restore_pending_work(pipeline, record)
        pipeline.publish(keys.NEWS, record.id)
        pipeline.execute()


def _pairs(flat: list[bytes]) -> dict[bytes, bytes]:
    return dict(zip(flat[::2], flat[1::2], strict=True))


def _document(packed: bytes | None) -> Raw:
    return Raw(msgspec.json.format(unpack_document(packed), indent=-1)) if packed else NULL


def _record(plan_id: str, dump: list[Any]) -> PlanRecord:
    head, plan, checkpoints, uploads, schedules, history, log, inbox, bodies, *rest = dump
    retries, ages, webhooks, options, alarm = rest
    head, ages = _pairs(head), _pairs(ages)
    decided, queued = (entries_of((id, _pairs(fields)) for id, fields in stream) for stream in (log, inbox))
    newest = {head.get(b"checkpoint") or head[b"decided"]: plan} if plan else {}
    return PlanRecord(
        id=plan_id,
        incarnation=head[b"incarnation"].decode(),
        summary=msgspec.json.decode(head.get(b"summary", b"null"), type=PlanSummary | None),
        checkpoints={int(at): Raw(gzip.decompress(blob)) for at, blob in (_pairs(checkpoints) | newest).items()},
        uploads={int(position): _document(blob) for position, blob in _pairs(uploads).items()},
        options={int(position): msgspec.json.decode(text) for position, text in _pairs(options).items()},
        log=decided + queued,
        queued_plans={write.job: _document(body) for write, body in zip(queued, bodies, strict=True) if body},
        schedules={int(revision): Raw(gzip.decompress(body)) for revision, body in _pairs(schedules).items()},
        history=[msgspec.json.decode(point, type=HistoryPoint) for point in history],
        search=msgspec.json.decode(head.get(b"search", b"null"), type=Trigger | None),
        retries=[
            Retry(key.decode(), fingerprint, job, int(ages[key]))
            for key, value in _pairs(retries).items()
            for fingerprint, job in [value.decode().split()]
        ],
        webhooks=[msgspec.json.decode(text, type=Subscription) for text in webhooks],
        alarm_ms=int(alarm) if alarm else None,
    )


def _restore_source(pipeline: Any, record: PlanRecord) -> None:
    """A plan of format 1 is restored as that format had it, and is migrated by its next write."""
    of_plan = keys.of_plan(record.id)
    if record.plan != NULL:
        pipeline.set(of_plan.plan, pack_document(bytes(record.plan)))
    for position, document in record.uploads.items():
        pipeline.hset(of_plan.uploads, position, pack_document(bytes(document)))
    for position, options in record.options.items():
        pipeline.hset(of_plan.options, position, encode(options))
    for position, checkpoint in record.checkpoints.items():
        if position < max(record.checkpoints):
            pipeline.hset(of_plan.checkpoints, position, compress(bytes(checkpoint)))
        else:
            pipeline.set(of_plan.plan, compress(bytes(checkpoint))).set(keys.FORMAT, FORMAT)
            weight = weight_of(write for write in record.log if write.position > position and write.state != "queued")
            pipeline.hset(of_plan.head, mapping={"checkpoint": position, "rebased": position, "weight": weight})


def _restore_schedules(pipeline: Any, record: PlanRecord) -> None:
    of_plan = keys.of_plan(record.id)
    pipeline.hset(of_plan.head, "incarnation", record.incarnation)
    for revision, body in record.schedules.items():
        # A tag is a digest of the compressed bytes, and a webhook knows by it what it has been sent.
        packed = compress(bytes(body)) if record.checkpoints else compress_as_format_1(bytes(body))
        schedule = published(record.incarnation, revision, packed)
        pipeline.hset(of_plan.schedules, mapping={revision: schedule.gzipped})
        if record.summary and revision == record.summary.revision:
            pipeline.hset(
                of_plan.head, mapping={"revision": revision, "tag": schedule.tag, "summary": encode(record.summary)}
            )
    for point in record.history:
        pipeline.zadd(of_plan.history, {encode(point): point.revision})


def _restore_log(pipeline: Any, record: PlanRecord, job_ms: int) -> None:
    """Jobs are not in the file: the log says all that they do."""
    of_plan = keys.of_plan(record.id)
    for write in record.log:
        job, received = keys.JOB + write.job, milliseconds(write.received.timestamp())
        pipeline.unlink(job).hset(job, mapping={"plan": record.id, "lane": Lane.REPLAN})
        if write.state == "queued":
            pipeline.xadd(of_plan.inbox, {"entry": encode(write), "job": write.job}, id=f"{write.position}-0")
            pipeline.zadd(keys.QUEUED, {write.job: received})
        else:
            pipeline.xadd(of_plan.log, {"entry": encode(write)}, id=f"{write.position}-0")
            pipeline.hset(job, "outcome", outcome_of(write.revision, write.problems))
            pipeline.pexpireat(job, received + job_ms + 60_000)  # never before its idempotency key
        for revision in write.withdraws:
            pipeline.zadd(of_plan.withdrawn, {f"{revision} {write.revision}": revision})
    for job, document in record.queued_plans.items():
        pipeline.hset(keys.JOB + job, mapping={"body": pack_document(bytes(document))})
    written = record.log[-1].position
    queued = sum(write.state == "queued" for write in record.log)
    pipeline.hset(of_plan.head, mapping={"written": written, "decided": written - queued})
    for retry in record.retries:
        pipeline.hset(of_plan.retries, retry.key, f"{retry.fingerprint} {retry.job}")
        pipeline.zadd(of_plan.retry_ages, {retry.key: retry.received_ms})
    pipeline.pexpire(of_plan.retries, job_ms)
    pipeline.pexpire(of_plan.retry_ages, job_ms)


def _restore_pending_work(pipeline: Any, record: PlanRecord) -> None:
    """The sweeper sends the tasks."""
    of_plan, now = keys.of_plan(record.id), milliseconds(time.time())
    if record.log[-1].state == "queued":
        pipeline.zadd(keys.of_lane(Lane.REPLAN).waiting, {record.id: now})
    if record.search:
        pipeline.hset(of_plan.head, mapping={"search": encode(record.search)})
        pipeline.zadd(keys.of_lane(Lane.SEARCH).waiting, {record.id: now})
    for subscription in record.webhooks:
        pipeline.hset(of_plan.webhooks, mapping={subscription.webhook.id: encode(subscription)})
        pipeline.zadd(keys.of_lane(Lane.WEBHOOK).waiting, {f"{subscription.webhook.id}:{record.id}": now})
    if record.alarm_ms:
        pipeline.zadd(keys.ALARMS, {record.id: record.alarm_ms})
