"""One record of a P6 or MS Project file, whose faults name its place."""

from datetime import datetime

from majorant.errors import InputError
from majorant.formats.source import refusal, shortened

LARGEST_NUMBER = 1e12
YEARS = range(1800, 2400)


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
        if name not in self.fields or (text := self[name]) in ("", "NA"):
            return None
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            raise self.fault(name, "a date such as 2027-01-04") from None
        if moment.year not in YEARS:
            raise self.fault(name, "a date of a believable year")
        return moment.replace(tzinfo=None, microsecond=0) if moment.tzinfo or moment.microsecond else moment

    def fault(self, name: str, wanted: str) -> InputError:
        found = f'is "{shortened(self[name])}", not {wanted}' if self[name] else f"is empty, and must be {wanted}"
        return refusal(f"line {self.line}: {name} {found}. Correct it, or export the file again.")
