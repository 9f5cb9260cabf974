"""The values that the store takes and gives."""

from datetime import datetime
from typing import Any, Literal, NamedTuple

from isal import igzip
from msgspec import Struct

from majorant.errors import Problem
from majorant.model.plan import Unit
from majorant.model.schedule import Assumed, Changes, Number, Schedule, Time


class Origin(NamedTuple):
    """Where a write came from."""

    request_id: str
    reporter: str | None = None
    idempotency_key: str | None = None


class Job(Struct, frozen=True):
    id: str
    plan: str
    state: Literal["queued", "running", "done", "rejected"] = "queued"
    revision: int | None = None
    problems: tuple[Problem, ...] = ()

    @property
    def decided(self) -> bool:
        return self.state in ("done", "rejected")


class LogEntry(Struct, frozen=True, kw_only=True):
    position: int = 0  # counts every write to the plan, rejected ones too
    kind: Literal["plan", "updates"]
    updates: list[dict[str, Any]]
    job: str
    request_id: str
    reporter: str | None
    received: datetime
    state: Literal["queued", "accepted", "rejected"] = "queued"
    revision: int | None = None
    problems: tuple[Problem, ...] = ()
    assumed: dict[str, Assumed] = {}  # from the schedule that its updates were read against


class Status(NamedTuple):
    tag: str
    revision: int
    queued: int  # writes that the schedule does not reflect yet


class Published(NamedTuple):
    tag: str  # differs between any two schedules of a plan id
    revision: int
    gzipped: bytes

    @property
    def body(self) -> bytes:
        return bytes(igzip.decompress(self.gzipped))

    def schedule(self) -> Schedule:
        return Schedule.from_json(self.body)


class HistoryPoint(Struct, frozen=True, kw_only=True):
    revision: int
    published: datetime
    now: Time
    finish: Time
    lower_bound: Time
    final: bool
    slip: Number
    changes: Changes | None  # its lists are cut short
    request_ids: tuple[str, ...]  # of the writes that this schedule was the first to reflect
    retained: bool = True  # the schedule itself can still be read


class Figures(Struct, frozen=True, kw_only=True):
    """A plan's times in seconds: since 1970, or since 0 in a plan without dates."""

    finish: float
    first_finish: float
    lower_bound: float
    saved_before: float  # by the earlier revisions together
    saved: float  # by this one


class PlanSummary(Struct, frozen=True, kw_only=True):
    id: str
    name: str | None
    unit: Unit
    timezone: str
    activities: int
    revision: int
    now: Time
    finish: Time
    lower_bound: Time
    optimal: bool
    final: bool
    first_revision: int
    first_finish: Time
    slip: Number  # elapsed, in `unit`
    late: int
    overrunning: int
    updated: datetime  # the last accepted write, the service's own clock aside
    seconds: Figures
    queued: int = 0


class Webhook(Struct, frozen=True, kw_only=True):
    id: str
    url: str
    created: datetime
    state: Literal["idle", "delivered", "retrying", "failed", "disabled"] = "idle"
    delivered_revision: int | None = None
    attempts: int = 0  # failures in a row
    last_attempt: datetime | None = None
    last_status: int | None = None
    last_error: str | None = None
    next_attempt: datetime | None = None


class Health(Struct, frozen=True):
    workers: int
    queued: int
    oldest_seconds: float
