"""The values that the store takes and gives."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, Literal, NamedTuple

from isal import igzip
from msgspec import Struct

from majorant.errors import Problem
from majorant.model.plan import Unit
from majorant.model.schedule import Assumed, Changes, Number, Schedule, Stood, Time

CLOCK = "(clock)"  # the reporter of the service's own updates

Payload = Literal["schedule", "changes", "next"]  # what a webhook is sent
ResourceState = Literal["working", "idle", "down"]


def tag_of_revision(schedule_tag: str) -> str:
    """A schedule's tag ends in its digest, which a better schedule of the same plan changes."""
    return "-".join(schedule_tag.split("-")[:2])


class Origin(NamedTuple):
    """Where a write came from."""

    request_id: str
    reporter: str | None = None
    idempotency_key: str | None = None


class Condition(NamedTuple):
    """What must hold of a plan for a write to be taken. Each is a list of revisions' tags, or of "*" for any."""

    one_of: list[str] | None = None
    none_of: list[str] | None = None


ALWAYS = Condition()


class Upload(NamedTuple):
    document: bytes  # the JSON of `write_plan`
    options: Mapping[str, str] = {}  # that its file was read with
    merges: bool = False
    inherited: Mapping[str, str] = {}  # the last upload's options, when the file for a merge was read
    sent: bytes = b""  # what tells a retry, where the document also depends on the plan in force


class Job(Struct, frozen=True):
    id: str
    plan: str
    state: Literal["queued", "running", "done", "rejected"] = "queued"
    revision: int | None = None
    problems: tuple[Problem, ...] = ()

    @property
    def decided(self) -> bool:
        return self.state in ("done", "rejected")


class LogEntry(Struct, frozen=True, kw_only=True, omit_defaults=True):
    position: int = 0  # counts every write to the plan, rejected ones too
    kind: Literal["plan", "updates", "undo"]
    updates: list[dict[str, Any]]
    job: str
    request_id: str
    reporter: str | None
    received: datetime
    state: Literal["queued", "accepted", "rejected"] = "queued"
    revision: int | None = None
    problems: tuple[Problem, ...] = ()
    assumed: dict[str, Assumed] = {}  # from the schedule that its updates were read against
    stood: tuple[tuple[Stood, ...], ...] = ()  # likewise
    warnings: tuple[Problem, ...] = ()  # from reading its table
    preview: str | None = None  # the job of the what-if that it applies
    merges: bool = False  # these three are an upload's
    options: dict[str, str] = {}
    inherited: dict[str, str] = {}
    undoes: int | None = None  # these three are an undo's. Until it is decided, None is the last write that stands
    may_undo_edits: bool = False
    fell_away: tuple[int, ...] = ()  # later revisions that no longer fitted

    @property
    def is_tick(self) -> bool:
        """It only moves the clock."""
        return bool(self.updates) and all(update.get("type") == "clock" for update in self.updates)

    @property
    def withdraws(self) -> tuple[int, ...]:
        return (self.undoes, *self.fell_away) if self.undoes and self.state == "accepted" else ()


class Preview(Struct, frozen=True):
    """What a what-if's answer was worked out from."""

    revision: str  # its tag
    question: str  # a digest
    asked: datetime
    assumed: dict[str, Assumed]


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
    # `first_finish` under each of the last few baselines, so that an undo can go back to one. The newest is last.
    baselines: dict[str, float] = {}


class ResourceUse(Struct, frozen=True, array_like=True):
    state: ResourceState  # at the schedule's `now`
    load: float  # what is held of what it offers in the day from then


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
    resources: dict[str, ResourceUse] = {}
    queued: int = 0


class Webhook(Struct, frozen=True, kw_only=True):
    id: str
    url: str
    created: datetime
    payload: Payload = "schedule"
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
