"""A schedule as frozen values, in the same shape and units as its JSON."""

from datetime import datetime
from typing import Any, Literal

import msgspec
from msgspec import Struct

from majorant.errors import Problem

Number = int | float  # of the plan's unit
Time = int | float | str  # a number, or ISO 8601 with its offset in a plan with dates
State = Literal["planned", "started", "finished"]
HoldKind = Literal[
    "link", "resource", "calendar", "not_before", "pin", "now", "reported", "as_late_as_possible", "wait",
    "location", "material", "max_lag",
]  # fmt: skip


class Hold(Struct, frozen=True, omit_defaults=True, gc=False):
    """Why an activity starts no sooner."""

    kind: HoldKind
    activity: str | None = None  # the predecessor, or the previous activity on the resource
    resource: str | None = None
    travel: Number | None = None
    changeover: Number | None = None
    location: str | None = None
    material: str | None = None


class Worked(Struct, frozen=True, gc=False):
    """One part of an activity that was set aside, or moved to another machine."""

    start: Time
    finish: Time
    uses: tuple[str, ...]


class ScheduledActivity(Struct, frozen=True, omit_defaults=True, gc=False):
    id: str
    start: Time
    finish: Time
    float: Number  # in its own working time; 0 once finished
    critical: bool
    state: State
    uses: tuple[str, ...]
    held_by: Hold
    late: Number | None = None  # past its due date
    parts: tuple[Worked, ...] = ()  # where there are several; it holds nothing between them
    paused: bool = False  # its last part has not begun
    presumed: bool = False  # its state is what other reports imply
    total_float: Number | None = None  # against due dates and `finish_by` too, so it may be negative


class ScheduledOrder(Struct, frozen=True, gc=False):
    id: str
    start: Time
    finish: Time
    late: Number
    state: State


class Cause(Struct, frozen=True, omit_defaults=True):
    """An update behind a change. The type `plan` stands for a replaced plan."""

    type: str
    activity: str | None = None
    resource: str | None = None
    calendar: str | None = None
    location: str | None = None
    material: str | None = None
    order: str | None = None

    @property
    def subject(self) -> str | None:
        return self.activity or self.resource or self.calendar or self.location or self.material or self.order


class Changes(Struct, frozen=True, omit_defaults=True):
    """How a schedule differs from the previous revision's, and why."""

    summary: str
    causes: tuple[Cause, ...]
    previous_finish: Time
    finish_moved: Number  # elapsed; positive is later
    finish_in_old_order: Time
    saved: Number  # against keeping the old order
    lateness_saved: Number  # weighted by priority
    moved: int  # activities whose start or finish changed
    reordered: tuple[str, ...]  # resources
    reorderings: int  # the fewest activities to lift out of the old orders to get the new ones
    reassigned: tuple[str, ...]  # activities that changed resource
    now_moved: Number = 0
    work_changed: Number = 0  # the sum of the durations of unfinished work
    added: tuple[str, ...] = ()  # these are the first 100 activities of each kind
    removed: tuple[str, ...] = ()
    altered: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()  # those whose reports or estimate are gone


class Assumed(Struct, frozen=True):
    """An activity as the schedule had it, which fills in what a report on it leaves unsaid."""

    start: Time
    uses: tuple[str, ...]


class Stood(Struct, frozen=True, array_like=True, gc=False):
    """An activity in the schedule that was committed, or that work was archived from."""

    id: str
    start: Time
    finish: Time
    uses: tuple[str, ...]
    is_reported: bool  # as finished, and not only presumed to be


class Write(Struct, frozen=True, omit_defaults=True):
    """A list of updates, with all that is needed to apply it again to the same effect."""

    updates: tuple[dict[str, Any], ...] = ()
    wall: datetime | None = None  # when it arrived
    assumed: dict[str, Assumed] = {}
    stood: tuple[tuple[Stood, ...], ...] = ()  # for each `committed` and `archived`


class Earlier(Struct, frozen=True):
    """The schedule that stood before a write. It lists only the activities that differ in the one that came next."""

    writes: int  # how many had been applied
    schedule: "Schedule"


class Applied(Struct, frozen=True, omit_defaults=True):
    """What the library did to a plan before it made this schedule."""

    plan: str  # a digest
    unit: Literal["minutes", "hours", "days"]  # the plan's, in which the writes are read
    timezone: str
    ignore_resources: bool = False
    writes: tuple[Write, ...] = ()
    earlier: tuple[Earlier, ...] = ()  # newest first
    history: dict[str, Any] | None = None  # of the plan that this one replaced


class Schedule(Struct, frozen=True, omit_defaults=True, kw_only=True, dict=True):
    plan: str | None = None  # `plan`, `revision` and `final` are set by the service
    revision: int | None = None
    now: Time
    finish: Time
    lower_bound: Time
    optimal: bool
    final: bool | None = None
    lateness: Number | None = None  # the total, in a plan with due dates
    weighted_lateness: Number | None = None
    activities: tuple[ScheduledActivity, ...]  # in the plan's order
    orders: tuple[ScheduledOrder, ...] = ()
    sequences: dict[str, list[str]]  # by resource, in order of start
    critical_path: list[str]
    changes: Changes | None = None
    warnings: list[Problem]
    applied: Applied | None = None  # the service keeps this itself

    def to_json(self) -> bytes:
        return msgspec.json.encode(self)

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = msgspec.json.decode(self.to_json())
        return document

    def open_part(self) -> "Schedule":
        """Without finished work."""
        rows = tuple([row for row in self.activities if row.state != "finished"])
        is_open = {row.id for row in rows}.__contains__
        sequences = {name: left for name, ids in self.sequences.items() if (left := list(filter(is_open, ids)))}
        orders = tuple([order for order in self.orders if order.state != "finished"])
        return msgspec.structs.replace(self, activities=rows, orders=orders, sequences=sequences)

    @staticmethod
    def from_json(text: bytes | str) -> "Schedule":
        return msgspec.json.decode(text, type=Schedule)
