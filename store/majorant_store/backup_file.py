"""The backup file: gzipped JSON, one record a line, that does not depend on the Redis it came from."""

import gzip
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path

import msgspec
from msgspec import Raw, Struct

from majorant_store.errors import BadBackup
from majorant_store.records import HistoryPoint, LogEntry, PlanSummary
from majorant_store.revisions import Trigger
from majorant_store.stored_form import FORMAT, check_format, encode
from majorant_store.webhooks import Subscription

NULL = Raw(b"null")


class Header(Struct, tag="majorant-backup"):
    format: int
    created: datetime


class Retry(Struct):
    key: str  # a digest of the reporter and the idempotency key
    fingerprint: str
    job: str
    received_ms: int


class PlanRecord(Struct, tag="plan", kw_only=True):
    id: str
    incarnation: str
    summary: PlanSummary | None
    plan: Raw = NULL  # only in format 1
    checkpoints: dict[int, Raw] = {}  # these three are by position in the log
    uploads: dict[int, Raw] = {}
    options: dict[int, dict[str, str]] = {}
    log: list[LogEntry]  # the undecided writes last
    queued_plans: dict[str, Raw]  # by job
    schedules: dict[int, Raw]
    ticks: list[int] = []  # those of these revisions that only moved the clock
    history: list[HistoryPoint]
    search: Trigger | None  # set if the search had not ended
    retries: list[Retry]
    webhooks: list[Subscription]
    alarm_ms: int | None


class Tokens(Struct, tag="tokens"):
    tokens: dict[str, str]
    shut: bool = False  # the service has had tokens, even if none is left


class End(Struct, tag="end"):
    records: int


Record = PlanRecord | Tokens


def write_backup(path: Path, records: Iterable[Record]) -> int:
    """Returns how many plans it holds. The file appears whole or not at all, and only its owner can read it."""
    plans = count = 0
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", delete=False) as draft:
        try:
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=draft) as file:
                file.write(encode(Header(FORMAT, datetime.now(UTC))) + b"\n")
                for record in records:
                    file.write(encode(record) + b"\n")
                    count += 1
                    plans += isinstance(record, PlanRecord)
                file.write(encode(End(count)) + b"\n")
            draft.flush()
            os.fsync(draft.fileno())
            os.replace(draft.name, path)
        finally:
            Path(draft.name).unlink(missing_ok=True)
    return plans


def read_backup(path: Path) -> Iterator[Record]:
    """Raises BadBackup on reaching any damage, so read it through once before relying on it."""
    with path.open("rb") as raw:
        is_gzipped = raw.read(2) == b"\x1f\x8b"
    with gzip.open(path) if is_gzipped else path.open("rb") as file:
        damage = (msgspec.DecodeError, EOFError, gzip.BadGzipFile, zlib.error)
        try:
            header = msgspec.json.decode(file.readline(1_000), type=Header)
        except damage:
            raise BadBackup(f"{path} is not a Majorant backup. Give a file made by `majorant backup`.") from None
        check_format(header.format, str(path))
        count = 0
        try:
            for line in file:
                record = msgspec.json.decode(line, type=Record | End)
                if isinstance(record, End):
                    if record.records == count and not file.read(1):
                        return
                    break
                count += 1
                yield record
        except damage:
            pass
        raise BadBackup(f"{path} is cut off or damaged at line {count + 2}. Nothing was restored: use another backup.")
