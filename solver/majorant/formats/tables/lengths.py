"""Lengths of time as planners write them."""

import re
from collections.abc import Callable
from decimal import Decimal
from unicodedata import normalize

from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.units import LENGTHS, in_single_words, unit_named

Length = int | float | str  # a number of the plan's unit, or text such as "90m"

AMOUNT = re.compile(
    r"(\d[\d.,]{0,40}+(?:[ '’]\d{3}[\d.,]{0,20}+){0,5}(?:e[+-]?\d\d?)?|[.,]\d{1,30}) ?([^\W\d]{1,12}\.?)? ?"
)
CLOCK_LENGTH = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
ISO_LENGTH = re.compile(r"p(?:([\d.]+d))?t?((?:[\d.]+[hms])*+)")
SMARTSHEET_ELAPSED = re.compile(r"^e([\d.,]+) ?([mhdw])$")


def read_length(text: str, unit: str | None, read_number: Callable[[str], Decimal], *, s_is_a_week: bool) -> Length:
    """`unit` is that of a plain number, if not the plan's."""
    text = in_single_words(" ".join(normalize("NFKC", text).lower().split()).rstrip("?* ").lstrip("~"))
    text = SMARTSHEET_ELAPSED.sub(r"\1e\2", re.sub(r"(?<=[\d ])s$", "w", text) if s_is_a_week else text)
    sign, text = ("-", text[1:].lstrip()) if text[:1] in "-−" else ("", text.lstrip("+ "))
    if clock := CLOCK_LENGTH.fullmatch(text):
        return f"{sign}{clock[1]}h{clock[2]}m{clock[3] or 0}s"
    if iso := ISO_LENGTH.fullmatch(text):
        text = "".join(iso.groups(""))
    parts, position = [], 0
    while amount := AMOUNT.match(text, position):
        position = amount.end()
        named = unit_named(amount[2]) if amount[2] else unit
        is_alone = amount.span() == (0, len(text))
        if is_alone and not amount[2] and not unit:
            number = read_number(amount[1]) * (-1 if sign else 1)
            return int(number) if number == int(number) else float(number)
        if named not in LENGTHS or not (amount[2] or is_alone):
            raise _no_length()
        times, symbol = LENGTHS[named]
        parts.append(f"{read_number(amount[1]) * times:f}{symbol}")
    if not parts or position < len(text):
        raise _no_length()
    return sign + "".join(parts)


def _no_length() -> BadCell:
    return BadCell("is not a length of time. Write a number, or text such as 90m, 3h, 2d or 1:30.")
