"""A schedule as frozen values, in the same shape and units as its JSON."""

from typing import Any, Literal

import msgspec
from msgspec import Struct

from majorant.errors import Problem

Number = int | float  # of the plan's unit
Time = int | float | str  # a number, or ISO 8601 with its offset in a plan with dates
State = Literal["planned", "started", "finished"]
HoldKind = Literal["link", "resource", "calendar", "not_before", "pin", "now", "reported", "as_late_as_possible"]


class Hold(Struct, frozen=True, omit_defaults=True):
    """Why an activity starts no sooner."""

    kind: HoldKind
    activity: str | None = None  # the predecessor, or the previous activity on the resource
    resource: str | None = None
    travel: Number | None = None


class ScheduledActivity(Struct, frozen=True, omit_defaults=True):
    id: str
    start: Time
    finish: Time
    float: Number  # in its own working time; 0 once finished
    critical: bool
    state: State
    uses: tuple[str, ...]
    held_by: Hold
    late: Number | None = None  # past its due date


class Cause(Struct, frozen=True, omit_defaults=True):
    """An update behind a change. The type `plan` stands for a replaced plan."""

    type: str
    activity: str | None = None
    resource: str | None = None


class Changes(Struct, frozen=True):
    """How a schedule differs from the previous revision's, and why."""

    summary: str
    causes: tuple[Cause, ...]
    previous_finish: Time
    finish_moved: Number  # elapsed; positive is later
    finish_in_old_order: Time
    saved: Number  # against keeping the old order
    lateness_saved: Number
    moved: int  # activities whose start or finish changed
    reordered: tuple[str, ...]  # resources
    reorderings: int  # the fewest activities to lift out of the old orders to get the new ones
    reassigned: tuple[str, ...]  # activities that changed resource


class Schedule(Struct, frozen=True, omit_defaults=True, kw_only=True, dict=True):
    plan: str | None = None  # `plan`, `revision` and `final` are set by the service
    revision: int | None = None
    now: Time
    finish: Time
    lower_bound: Time
    optimal: bool
    final: bool | None = None
    lateness: Number | None = None  # the total, in a plan with due dates
    activities: tuple[ScheduledActivity, ...]  # in the plan's order
    sequences: dict[str, list[str]]  # by resource, in order of start
    critical_path: list[str]
    changes: Changes | None = None
    warnings: list[Problem]

    def to_json(self) -> bytes:
        return msgspec.json.encode(self)

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = msgspec.json.decode(self.to_json())
        return document

    @staticmethod
    def from_json(text: bytes | str) -> "Schedule":
        return msgspec.json.decode(text, type=Schedule)
