"""Dates as spreadsheets and planners write them."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple, TypeGuard

MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "янв фев мар апр май июн июл авг сен окт ноя дек",
        "jan feb mär apr mai jun jul aug sep okt nov dez",
        "jan fév mar avr mai juin juil aoû sep oct nov déc",
        "ene feb mar abr may jun jul ago sep oct nov dic",
    )
    for number, name in enumerate(names.split(), 1)
} | {"мая": 5, "mrz": 3, "fev": 2, "aou": 8}
WEEKDAYS = {
    name: number
    for names in (
        "mon tue wed thu fri sat sun",
        "пн вт ср чт пт сб вс",
        "mo di mi do fr sa so",
        "mon die mit don fre sam son",
        "lun mar mer jeu ven sam dim",
        "lun mar mié jue vie sáb dom",
    )
    for number, name in enumerate(names.split())
}
# Only before a whole date, since "mar" is also a month.
WEEKDAY = re.compile(rf"({'|'.join(sorted(WEEKDAYS, key=len, reverse=True))})[^\W\d]*+[.,]*+ ?(?=(?:\w++\W++){{2}}\d)")
CLOCK_AFTER_TWO_PARTS = re.compile(r"\w++\W++\w++\W++\d\d?:")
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
    has_clock: bool = True
    weekday: int | None = None  # where the text names it

    def order(self) -> str | None:
        """The only one in which the text is a date, and falls on its weekday."""
        fits = [
            bool(reading) and self.weekday in (None, date.fromisoformat(str(reading)[:10]).weekday())
            for reading in (self.dmy, self.mdy)
        ]
        return None if fits[0] == fits[1] else "dmy" if fits[0] else "mdy"


@lru_cache(maxsize=4096)
def readings_of(text: str) -> Readings | None:
    """None for text that does not look like a date at all."""
    if len(text) > LONGEST:
        return None
    if ISO.match(text):
        try:
            iso = datetime.fromisoformat(text).isoformat()
            return Readings(iso, iso, len(text) > len("2027-01-04"))
        except ValueError:
            pass
    text = P6_MARK.sub("", " ".join(text.lower().split())).replace(" de ", " ")
    text = re.sub(r"([ap])\. ?m\.$", r"\1m", text)
    weekday = WEEKDAY.match(text)
    if weekday and CLOCK_AFTER_TWO_PARTS.match(text, weekday.end()):
        weekday = None
    text = text[weekday.end() :] if weekday else text
    clock = CLOCK.search(text)
    if not (parts := PARTS.fullmatch(text[: clock.start()] if clock else text)):
        return None
    first, separator, second, third, _ = parts.groups()
    day_first, month_first = _iso(third, second, first, clock), _iso(third, first, second, clock)
    if first.isdecimal() and len(first) > 2:
        day_first = month_first = _iso(first, second, third, clock)
    elif not second.isdecimal() or (separator == "." and day_first):  # nobody writes the month first with dots
        month_first = day_first
    elif not first.isdecimal():
        day_first = month_first
    return Readings(day_first, month_first, bool(clock), WEEKDAYS[weekday[1]] if weekday else None)


def end_of_day(iso: str) -> str:
    day = datetime.fromisoformat(iso)
    return (day + timedelta(days=day.date() < date.max)).isoformat()


def is_date(value: object) -> bool:
    """Of a value that has been read from a cell."""
    return isinstance(value, str) and bool(ISO.match(value))


def is_serial(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and SERIALS[0] <= value < SERIALS[1]


def is_serial_text(text: str) -> bool:
    return bool(found := re.fullmatch(r"([0-9]{5})(?:[.,][0-9]+)?", text)) and is_serial(int(found[1] if found else 0))


def is_day_and_time(text: str) -> bool:
    """Such as 46401.375, which is hardly a count of hours."""
    return is_serial_text(text) and len(text) > len("46401.37")


def from_serial(value: object, *, is_deadline: bool = False) -> object:
    """Any other value is left as it is. A deadline with no time is the end of its day."""
    if not is_serial(value):
        return value
    days = value + (is_deadline and value == int(value))
    return (DAY_ZERO + timedelta(minutes=round(days * 24 * 60))).isoformat()


def _iso(year: str, month: str, day: str, clock: re.Match[str] | None) -> str | None:
    hour, minute, second, half, offset = clock.groups("") if clock else ("0", "0", "", "", "")
    try:
        moment = datetime(
            int(year) + (0 if len(year) > 2 else 2000 if int(year) < 70 else 1900),
            MONTHS.get(month[:3]) or MONTHS.get(month[:4]) or int(month),
            int(day),
            int(hour) % 12 + 12 * (half == "pm") if half else int(hour),
            int(minute),
            int(second or 0),
        )
    except ValueError:
        return None
    return moment.isoformat() + ("Z" if offset in ("z", "utc") else offset)
