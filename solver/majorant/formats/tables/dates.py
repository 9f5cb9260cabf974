"""Dates as spreadsheets and planners write them."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple, TypeGuard

MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "янв фев мар апр май июн июл авг сен окт ноя дек",
    )
    for number, name in enumerate(names.split(), 1)
} | {"мая": 5}
WEEKDAY = re.compile(r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|пн|вт|ср|чт|пт|сб|вс)\b[.,]*\s*")
# P6 marks an actual date with A, and a constrained one with a star.
P6_MARK = re.compile(r"( a|\s?\*)$")
CLOCK = re.compile(r"[\s,t]+(?:at )?(\d\d?):(\d\d)(?::(\d\d))?\s*([ap]m)?\s*(z|utc|[+-]\d\d:?\d\d)?$")
NAME_OR_NUMBER = r"(\d{1,4}|[^\W\d_]{3,9})(?:st|nd|rd|th)?"
PARTS = re.compile(rf"{NAME_OR_NUMBER}([./\s,-]+){NAME_OR_NUMBER}[./\s,-]+(\d{{1,4}})( ?г\.?)?")
ISO = re.compile(r"\d{4}-\d\d-\d\d")
LONGEST = 60
# A date that lost its format is Excel's count of days. These are the years 2009 to 2064.
SERIALS = (40_000, 60_000)
DAY_ZERO = datetime(1899, 12, 30)


class Readings(NamedTuple):
    """In ISO 8601, or None where the text is no date in that order."""

    dmy: str | None
    mdy: str | None


def readings_of(text: str) -> Readings | None:
    """None for text that does not look like a date at all."""
    if len(text) > LONGEST:
        return None
    if ISO.match(text):
        try:
            return Readings(*[datetime.fromisoformat(text).isoformat()] * 2)
        except ValueError:
            pass
    text = P6_MARK.sub("", " ".join(text.lower().split()))
    text = text[weekday.end() :] if (weekday := WEEKDAY.match(text)) else text
    clock = CLOCK.search(text)
    if not (parts := PARTS.fullmatch(text[: clock.start()] if clock else text)):
        return None
    first, separator, second, third, _ = parts.groups()
    if first.isdecimal() and len(first) > 2:
        return Readings(*[_iso(first, second, third, clock)] * 2)
    day_first, month_first = _iso(third, second, first, clock), _iso(third, first, second, clock)
    if not second.isdecimal() or (separator == "." and day_first):  # nobody writes the month first with dots
        return Readings(day_first, day_first)
    return Readings(day_first, month_first) if first.isdecimal() else Readings(month_first, month_first)


def is_date(value: object) -> bool:
    """Of a value that has been read from a cell."""
    return isinstance(value, str) and bool(ISO.match(value))


def is_serial(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and SERIALS[0] <= value < SERIALS[1]


def from_serial(value: object) -> object:
    """Any other value is left as it is."""
    return (DAY_ZERO + timedelta(minutes=round(value * 24 * 60))).isoformat() if is_serial(value) else value


def _iso(year: str, month: str, day: str, clock: re.Match[str] | None) -> str | None:
    hour, minute, second, half, offset = clock.groups("") if clock else ("0", "0", "", "", "")
    try:
        moment = datetime(
            int(year) + (0 if len(year) > 2 else 2000 if int(year) < 70 else 1900),
            MONTHS.get(month[:3]) or int(month),
            int(day),
            int(hour) % 12 + 12 * (half == "pm") if half else int(hour),
            int(minute),
            int(second or 0),
        )
    except ValueError:
        return None
    return moment.isoformat() + ("Z" if offset in ("z", "utc") else offset)
