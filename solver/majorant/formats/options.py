"""What a file cannot say for itself."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

from msgspec import Struct

from majorant.errors import InputError, Problem


class ReadOption(NamedTuple):
    help: str
    choices: tuple[str, ...] = ()
    repeats: bool = False  # several values travel and are stored as one text


READ_OPTIONS = {
    "input_format": ReadOption(
        "The file's format, where its content fits several.",
        ("json", "csv", "xlsx", "xer", "xml", "jobshop", "openshop", "fjs", "rcp", "sm", "sch"),
    ),
    "timezone": ReadOption("The zone of the file's clock times, such as Asia/Almaty, where it names none."),
    "encoding": ReadOption("The text's encoding, such as windows-1250, where it is not recognised."),
    "date_order": ReadOption("Whether a table's 03/04/2027 has the day or the month first.", ("dmy", "mdy")),
    "decimal": ReadOption("Whether a table's 1,500 has a decimal comma, or its decimals a point.", ("comma", "point")),
    "sheet": ReadOption("The name of the workbook's sheet to read."),
    "unit": ReadOption("The unit of a table's plain numbers.", ("minutes", "hours", "days")),
    "start": ReadOption("When a table's plan starts, such as 2027-01-04T06:00."),
    "week": ReadOption('The working week of a table with dates, such as "mon-fri 08:00-12:00 13:00-17:00".'),
    "column": ReadOption("Names a table's column as FIELD=HEADING, such as after=Needs. It may be repeated.", (), True),
}


class ReadOptions(Struct, frozen=True, kw_only=True):
    """The settings of `READ_OPTIONS`. None leaves the matter to the file."""

    input_format: str | None = None
    timezone: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    unit: str | None = None
    start: str | None = None
    week: str | None = None
    column: str | Sequence[str] | Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        faults = [
            f'{name} cannot be "{value}". Choose one of: {", ".join(option.choices)}.'
            for name, option in READ_OPTIONS.items()
            if option.choices and (value := getattr(self, name)) not in (None, *option.choices)
        ]
        if self.timezone is not None and not _is_zone(self.timezone):
            faults.append(f'"{self.timezone}" is not a time zone. Give a name such as Asia/Almaty or UTC.')
        if self.encoding is not None and not is_encoding(self.encoding):
            faults.append(f'"{self.encoding}" is not an encoding. Give a name such as utf-8 or windows-1251.')
        faults += [
            f'column cannot be "{text}". Write FIELD=HEADING, such as after=Needs.'
            for text in self._column_texts()
            if not re.match(r"\s*\w+\s*=", text)
        ]
        if faults:
            raise InputError(*(Problem("option", fault) for fault in faults))

    def columns(self) -> list[tuple[str, str]]:
        """Each field with the heading that it was given."""
        pairs = (text.partition("=") for text in self._column_texts())
        return [(field.strip().lower(), heading.strip().strip('"')) for field, _, heading in pairs]

    def _column_texts(self) -> list[str]:
        if isinstance(self.column, Mapping):
            return [f"{field}={heading}" for field, heading in self.column.items()]
        if isinstance(self.column, str):
            return re.split(r"[;,] ?(?=\w+=)", self.column)
        return list(map(str, self.column or ()))


def as_one_text(values: Sequence[str]) -> str:
    """Of an option that repeats."""
    return "; ".join(values)


def flag(option: str, value: str) -> str:
    """How a message tells the user to set an option."""
    return f"--{option.replace('_', '-')} {value} (over HTTP, ?{option}={value})"


def is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    # Python's own text transforms are no file's encoding, and some take quadratic time.
    return not any(transform in name.lower() for transform in ("escape", "punycode", "idna"))


def _is_zone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True
