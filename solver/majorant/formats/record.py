"""One record of a P6 or MS Project file, whose faults name its place."""

import re
from datetime import datetime

from majorant.errors import InputError
from majorant.formats.source import refusal, shortened

LARGEST_NUMBER = 1e12
YEARS = range(1800, 2400)
# P6 follows the computer's regional settings in part, and writes 2027-3-01 or 08.30.
TIME = r"(\d\d?)[:.](\d\d)(?:[:.](\d\d))?"
LOOSE_TIME = re.compile(TIME)
LOOSE_MOMENT = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?)(?:(?:T|\s+){TIME}\s*([AP]M)?)?", re.IGNORECASE)


class Record:
    __slots__ = ("fields", "line")

    def __init__(self, fields: dict[str, str], line: int) -> None:
        self.fields = fields
        self.line = line

    def __getitem__(self, name: str) -> str:
        """The field's text, which is empty if there is none."""
        return self.fields.get(name, "").strip()

    def number(self, name: str, default: float = 0) -> float:
        if not (text := self.fields.get(name)) or text.isspace():
            return default
        try:
            # Neither program groups digits, so a comma can only be the decimal mark.
            number = float(text.replace(",", "."))
        except ValueError:
            raise self.fault(name, "a number") from None
        if not abs(number) < LARGEST_NUMBER:
            raise self.fault(name, "a number of a believable size")
        return number

    def flag(self, name: str) -> bool:
        return name in self.fields and self[name].lower() in ("1", "true", "y")

    def moment(self, name: str) -> datetime | None:
        """The clock time as it stands, without any offset."""
        if not self.fields.get(name) or (text := self[name]) in ("", "NA"):
            return None
        try:
            moment = _parsed(text)
        except ValueError:
            raise self.fault(name, "a date such as 2027-01-04") from None
        if moment.year not in YEARS:
            raise self.fault(name, "a date of a believable year")
        return moment.replace(tzinfo=None, microsecond=0) if moment.tzinfo or moment.microsecond else moment

    def second_of_day(self, name: str) -> int:
        """To the minute."""
        if not (time := LOOSE_TIME.match(self[name])):
            raise self.fault(name, "a time such as 08:00:00")
        return int(time[1]) * 3600 + int(time[2]) * 60

    def fault(self, name: str, wanted: str) -> InputError:
        found = f'is "{shortened(self[name])}", not {wanted}' if self[name] else f"is empty, and must be {wanted}"
        return refusal(f"line {self.line}: {name} {found}. Correct it, or export the file again.")


def hour_of_day(hour: str, half: str | None) -> int:
    """`half` is AM or PM, if there is one."""
    return int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)


def _parsed(text: str) -> datetime:
    # To ISO 8601, 08.30 is eight o'clock and a fraction, so a text with a point is tried the other way first.
    if "." not in text:
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            pass
    if not (found := LOOSE_MOMENT.fullmatch(text)):
        return datetime.fromisoformat(text)
    year, month, day, hour, minute, second, half = found.groups("")
    return datetime(int(year), int(month), int(day), hour_of_day(hour or "0", half), int(minute or 0), int(second or 0))
