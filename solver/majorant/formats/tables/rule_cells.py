"""Cells that hold quantities, rates, materials and skills."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from unicodedata import normalize

from majorant.errors import shown
from majorant.formats.source import Document
from majorant.formats.tables.cells import NOTHING, Cells
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.headers import folded
from majorant.formats.tables.lists import LONGEST_LINK, is_json, json_in, split_list
from majorant.formats.tables.names import Names
from majorant.formats.tables.rule_spellings import PIECE_TIME
from majorant.formats.tables.units import SECONDS, unit_named

Finder = Callable[[str], str]  # from a name as it was typed to its id

FIGURE = r"(?:\d[\d.,]*+(?:[ '’]\d{3}[\d.,]*+)*+(?:e[+-]?\d\d?)?|[.,]\d++)"
MEASURE = r"(?: ?[^\W\d][\w.]{0,11}+)?"  # such as "t" or "m3", which is only a label
PER = r" ?(?:/|\bper |\bв ) ?([^\W\d]++)\.?"
QUANTITY = re.compile(rf"({FIGURE}){MEASURE}", re.IGNORECASE)
RATE = re.compile(rf"({FIGURE})(?:(?! (?:per|в) ){MEASURE})?(?:{PER})?", re.IGNORECASE)
NAMED_FIGURE = re.compile(r"(.+?) ?(?:\[ ?([\d.,].*?) ?\]|[:=] ?([\d.,][^:=]*))")
# A comma between two digits is part of a number.
ITEMS = re.compile(r"[;|\n]|(?<!\d),|,(?!\d)")
SKILL_COUNT = re.compile(r"(\d{1,4}) ?(?:[x×х*]|of|из)? (.+)|(.+?) ?(?:\[(\d{1,4})\]| [x×х] ?(\d{1,4}))")


def plain(number: Decimal) -> int | float:
    return int(number) if number == number.to_integral_value() and abs(number) < 1e18 else float(number)


def read_quantity(text: str, cells: Cells) -> int | float | None:
    if text.lower() in NOTHING:
        return None
    if len(text) > LONGEST_LINK or not (found := QUANTITY.fullmatch(_tidied(text))):
        raise BadCell("is not an amount. Write a number, such as 300.")
    return plain(cells.number(found[1].lower()))


def read_rate(text: str, cells: Cells, machine: Finder, unit: str | None) -> object:
    """One rate, or one for each machine, for each `unit` of time. That is None where the plan's is unknown."""
    if is_json(text) or text.lower() in NOTHING:
        return json_in(text) if is_json(text) else None
    title = cells.table.title("rate")

    def rate(figure: str) -> int | float:
        if _is_piece_time(title):
            number, word = _time_of_a_piece(figure, cells)
            return plain(_per_unit(1 / number, word or time_in_heading(title), unit))
        if not (found := RATE.fullmatch(_tidied(figure))):
            raise BadCell("is not a rate. Write one such as 60, or loader-1: 60; loader-2: 50.")
        return plain(_per_unit(cells.number(found[1].lower()), found[2] or time_in_heading(title), unit))

    if len(text) < LONGEST_LINK and RATE.fullmatch(_tidied(text)):
        return rate(text)
    return {machine(name): rate(figure) for name, figure in _named_figures(text, "loader-1: 60; loader-2: 50")}


def time_in_heading(title: str) -> str:
    """The word for the time that a rate's heading counts in, if it has one."""
    if _is_piece_time(title):
        return next(filter(unit_named, re.findall(r"[^\W\d]+", title)), "")
    return found[1] if (found := re.search(rf"{PER}\)?$", title, re.IGNORECASE)) else ""


def _is_piece_time(title: str) -> bool:
    return bool(re.match(PIECE_TIME, folded(title)))


def _time_of_a_piece(text: str, cells: Cells) -> tuple[Decimal, str]:
    found = re.fullmatch(rf"({FIGURE}) ?([^\W\d]*)\.?", _tidied(text))
    if not found or not (number := cells.number(found[1])):
        raise BadCell("is not the time for one piece. Write one above 0, such as 4 or 90 s.")
    return number, found[2]


def _per_unit(rate: Decimal, word: str, unit: str | None) -> Decimal:
    per = unit_named(word)
    if not word or (per and per == (unit or "")[:1]):
        return rate
    if unit and per in SECONDS and unit[0] in SECONDS:
        return rate * SECONDS[unit[0]] / SECONDS[per]
    # The length of a day or a shift depends on the calendar.
    counts = f"counts in {unit}" if unit else "may count in another unit"
    raise BadCell(f"is a rate per {shown(word)}, and the plan {counts}. Give it for each unit of the plan's time.")


def read_flows(text: str, cells: Cells, material: Finder) -> object:
    """What an activity consumes or produces."""
    if is_json(text) or text.lower() in NOTHING:
        return json_in(text) if is_json(text) else None
    pairs = [(material(name), read_quantity(figure, cells)) for name, figure in _named_figures(text, "steel: 5")]
    if len(dict(pairs)) < len(pairs):
        raise BadCell("names one material twice. Write its total once.")
    return dict(pairs)


def _tidied(text: str) -> str:
    return " ".join(normalize("NFKC", text).split())


def _named_figures(text: str, example: str) -> Iterator[tuple[str, str]]:
    for item in filter(None, (" ".join(item.split()) for item in ITEMS.split(text))):
        if len(item) > LONGEST_LINK or not (found := NAMED_FIGURE.fullmatch(item)):
            raise BadCell(f"does not give a number for each name. Write it as {example}.")
        yield found[1], found[2] or found[3]


def read_skills_needed(text: str, skills: Names) -> list[Document]:
    """As uses. `2 x welding` is any two who have that skill."""
    uses: list[Document] = []
    for item in read_names(text, skills):
        found = None if skills.find(item) or len(item) > LONGEST_LINK else SKILL_COUNT.fullmatch(item)
        name, count = (found[2] or found[3], int(found[1] or found[4] or found[5])) if found else (item, 1)
        uses.append({"skill": skills.find(name) or name} | ({} if count == 1 else {"count": count}))
    return uses


def read_names(text: str, names: Names) -> list[str]:
    return [] if text.lower() in NOTHING else split_list(text, names)
