"""Between microseconds and what planners write: numbers of a unit, `90m`, and ISO 8601."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from majorant import limits
from majorant.errors import MajorantError, shown
from majorant.model.memo import Memo
from majorant.model.plan import DAY, HOUR, MINUTE, SECOND, Micros, Plan
from majorant.model.schedule import Number, Time

YEAR: Micros = 365 * DAY + 6 * HOUR
COARSE_FROM: Micros = 2**52  # past this, a JSON number keeps milliseconds only
_ROUNDS_EXACTLY = 10_000  # of any unit: a float this small is far finer than a microsecond
_MICROSECOND = timedelta(microseconds=1)
_AMOUNT = re.compile(r"([0-9]{1,20}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})\s*([a-z]{0,8})\s*")
_DAY_WORDS = ("d", "day", "days")
_LENGTHS = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), SECOND),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), MINUTE),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), HOUR),
}


class BadValue(MajorantError):
    """One value cannot be read. The message completes "<field> …"; whoever catches it adds the place."""

    def __init__(self, message: str, code: str = "value") -> None:
        super().__init__(message)
        self.code = code


class TimeScale:
    """Reads and writes one plan's times. `day` is the working day meant; left out, time is elapsed."""

    def __init__(self, plan: Plan) -> None:
        self.start = plan.start
        self.zone = ZoneInfo(plan.timezone)
        self.unit = plan.unit
        self.horizon = limits.HORIZON_YEARS * YEAR if plan.start else limits.HORIZON_HOURS * HOUR
        self._days = {calendar.id: calendar.day for calendar in plan.calendars.values()}
        self._plan_day = self._days.get(plan.calendar or "", DAY)
        # Without dates there are no nights: the axis itself counts working days.
        self._elapsed_day = DAY if plan.start else self._plan_day
        self._unit_length = _LENGTHS.get(plan.unit)
        self.write_time = Memo(self._write_time, len(plan.activities)).__getitem__

    def day_of(self, calendar: str | None) -> Micros:
        return self._days.get(calendar, self._plan_day) if calendar else self._plan_day

    def read_lag(self, value: object, day: Micros | None = None) -> Micros:
        day = day or self._elapsed_day
        if type(value) is int:
            length = value * (self._unit_length or day)
        elif type(value) is float and -_ROUNDS_EXACTLY < value < _ROUNDS_EXACTLY:
            length = round(value * (self._unit_length or day))
        elif isinstance(value, str):
            length = self._read_text(value, day)
        elif isinstance(value, float | Decimal) and (exact := Decimal(str(value))).is_finite():
            length = round(min(max(exact, Decimal("-1e30")), Decimal("1e30")) * (self._unit_length or day))
        else:
            raise BadValue(f'is {shown(value)}. Write a number of {self.unit}, or text such as "90m", "3h" or "2d".')
        return self._within_horizon(length, value)

    def read_duration(self, value: object, day: Micros | None = None) -> Micros:
        duration = self.read_lag(value, day)
        if duration < 0:
            raise BadValue(f"is {shown(value)}, but cannot be negative.")
        return duration

    def read_time(self, value: object) -> Micros:
        if self.start is not None:
            return self._within_horizon(self.from_datetime(read_moment(value, self.zone)), value)
        if isinstance(value, str) and re.match(r"\s*[0-9]{4}-[0-9]{2}-", value):
            raise BadValue(f'is the date {shown(value)}, but the plan has no "start". Add one, or write a number.')
        time = self.read_lag(value)
        return round(time, -3) if abs(time) >= COARSE_FROM else time

    def from_datetime(self, moment: datetime) -> Micros:
        assert self.start is not None
        return (moment - self.start) // _MICROSECOND

    def to_datetime(self, time: Micros) -> datetime:
        assert self.start is not None
        return (self.start + _MICROSECOND * time).astimezone(self.zone)

    def write_duration(self, duration: Micros, day: Micros | None = None) -> Number:
        length = self._unit_length or day or self._elapsed_day
        return duration / length if duration % length else duration // length

    def write_exactly(self, duration: Micros, day: Micros | None = None) -> Time:
        """As a number where a short one is exact, else as text: a third of an hour is "20m"."""
        number = self.write_duration(duration, day)
        if isinstance(number, int) or (abs(number) < 1e9 and round(number, 5) == number):
            return number
        return f"{duration // MINUTE}m" if duration % MINUTE == 0 else f"{Decimal(duration) / SECOND:f}s"

    def write_time_exactly(self, time: Micros) -> Time:
        return self.write_time(time) if self.start else self.write_exactly(time)

    def in_words(self, duration: Micros, day: Micros | None = None) -> str:
        number = round(self.write_duration(duration, day), 2) or self.write_duration(duration, day)
        return f"{number:,.10g} {self.unit[:-1] if number == 1 else self.unit}"

    def _write_time(self, time: Micros) -> Time:
        return self.write_duration(time) if self.start is None else self.to_datetime(time).isoformat()

    def _read_text(self, text: str, day: Micros) -> Micros:
        rest = text.strip().lower()
        sign = -1 if rest.startswith("-") else 1
        rest = rest[1:].lstrip() if rest.startswith(("+", "-")) else rest
        total, position = Decimal(0), 0
        while (amount := _AMOUNT.match(rest, position)) and (amount[2] or amount.span() == (0, len(rest))):
            word = amount[2] or self.unit
            if word not in _LENGTHS and word not in _DAY_WORDS:
                break
            total += Decimal(amount[1]) * _LENGTHS.get(word, day)
            position = amount.end()
        if position == 0 or position < len(rest):
            raise BadValue(f'is {shown(text)}. Write a number of {self.unit}, or text such as "90m", "3h" or "2d".')
        return sign * round(total)

    def _within_horizon(self, length: Micros, value: object) -> Micros:
        if abs(length) > self.horizon:
            most = f"{limits.HORIZON_YEARS} years" if self.start else f"{limits.HORIZON_HOURS:,} hours"
            raise BadValue(f"is {shown(value)}, which is past the limit of {most}.", "limit")
        return length


def read_moment(value: object, zone: ZoneInfo) -> datetime:
    """An ISO 8601 time, in UTC. A clock time that a clock change repeats is its first occurrence."""
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value.strip())  # type: ignore[attr-defined]
        return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(UTC)
    except (AttributeError, ValueError, OverflowError, TypeError):
        raise BadValue(f'is {shown(value)}. Write a date and time such as "2027-01-04T06:00".') from None
