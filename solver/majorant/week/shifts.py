"""Where a plan's shifts lie in time."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from msgspec import Struct, field

from majorant.model.plan import DAY, Micros, Plan, Shift
from majorant.model.schedule import Time
from majorant.model.times import TimeScale

WHOLE_DAY = Shift("day", 0, DAY)


class ShiftTimes(Struct, frozen=True):
    id: str
    start: Time = field(name="from")
    end: Time = field(name="to")


class DatedShift(NamedTuple):
    start: Micros
    end: Micros
    id: str

    def written(self, scale: TimeScale) -> ShiftTimes:
        return ShiftTimes(self.id, scale.write_time(self.start), scale.write_time(self.end))


def coming_shift(plan: Plan, time: Micros) -> DatedShift:
    """The one that goes on from this time, or else the next."""
    return min(each for each in _around(plan, time) if each.end > time)


def ending_shift(plan: Plan, time: Micros) -> DatedShift:
    """The one that led up to this time, or else the last."""
    return max(each for each in _around(plan, time) if each.start < time)


def _around(plan: Plan, time: Micros) -> Iterator[DatedShift]:
    """A shift keeps its clock times over a clock change. In a plan without dates, 0 is midnight."""
    scale = TimeScale(plan)

    def at(days: int, clock: Micros) -> Micros:
        if plan.start is None:
            day = DAY if plan.shifts else scale.read_duration("1d")
            return (time // day + days) * day + clock * day // DAY
        midnight = scale.to_datetime(time).replace(hour=0, minute=0, second=0, microsecond=0, fold=0)
        return scale.from_datetime(midnight + timedelta(days=days, microseconds=clock))

    for shift in plan.shifts or [WHOLE_DAY]:
        yield from (DatedShift(at(days, shift.start), at(days, shift.end), shift.id) for days in range(-2, 2))
