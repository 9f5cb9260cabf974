"""From Redis to a backup's records. Each plan is read in one atomic step."""

import gzip
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Raw

from majorant_store import keys
from majorant_store.backend import Backend
from majorant_store.backup_file import NULL, PlanRecord, Record, Retry, Tokens, write_backup
from majorant_store.errors import BadBackup, StoreUnavailable
from majorant_store.plans import Plans
from majorant_store.records import HistoryPoint, PlanSummary
from majorant_store.restoring import Restore
from majorant_store.revisions import Trigger
from majorant_store.stored_form import unpack_document
from majorant_store.webhooks import Subscription
from majorant_store.writes import entries_of


class Backups:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def save(self, path: Path) -> int:
        """Returns how many plans it saved. A Redis that has lost its data must not overwrite a good backup."""
        if not self._backend.redis.exists(keys.FORMAT, keys.TOKENS):
            raise BadBackup(
                "This Redis holds no Majorant data, so nothing was saved. "
                "Check --data or --redis. If it has lost its data, restore the last backup."
            )
        plans = write_backup(path, self._records())
        with suppress(StoreUnavailable):  # a replica is a good source of backups
            self._backend.run("backed_up")
        return plans

    def restore(self, path: Path, replace: bool = False) -> int:
        """Returns how many plans it restored, without those that an interrupted restore of this file already had."""
        return Restore(self._backend, path, replace).run()

    def _records(self) -> Iterator[Record]:
        tokens, is_shut = self._backend.redis.pipeline().hgetall(keys.TOKENS).exists(keys.SHUT).execute()
        yield Tokens({name.decode(): value.decode() for name, value in tokens.items()}, bool(is_shut))
        for plan_id in Plans(self._backend).ids():
            dump = self._backend.run("dump", plan=plan_id)
            if dump[0]:
                yield _record(plan_id, dump)


def _pairs(flat: list[bytes]) -> dict[bytes, bytes]:
    return dict(zip(flat[::2], flat[1::2], strict=True))


def _document(packed: bytes | None) -> Raw:
    return Raw(msgspec.json.format(unpack_document(packed), indent=-1)) if packed else NULL


def _record(plan_id: str, dump: list[Any]) -> PlanRecord:
    head, plan, checkpoints, uploads, schedules, history, log, inbox, bodies, *rest = dump
    retries, ages, webhooks, options, ticks, alarm = rest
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
        ticks=[int(revision) for revision in ticks],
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
