"""Which of a table's rows are work, what their ids are, and how they nest."""

import re
from itertools import pairwise

from majorant.formats.notes import Notes
from majorant.formats.outline import Outline
from majorant.formats.tables.cells import BadCell, Cells
from majorant.formats.tables.lists import tidy_ids

TOTAL = re.compile(r"((grand |sub)?totals?|sum|итого|всего)\b.{0,40}", re.IGNORECASE)
ROW_REFERENCE = re.compile(r"(?:^|[,;])\s*(\d{1,9})(?!\d)")
WBS_CODE = re.compile(r"\w+(\.\w+)*")


def drop_remarks(cells: Cells, notes: Notes) -> None:
    """Totals, and lines of prose under the table."""
    references = " ".join(cells.column("after"))
    has_outline = "level" in cells.table.columns
    last_work = max((row for row in cells.rows if cells.text(row, "duration")), default=0)
    for row, texts in list(cells.rows.items()):
        filled = [text for text in texts if text]
        is_prose = (
            len(filled) == 1 and not has_outline and (filled[0][0] == "#" or (row > last_work and " " in filled[0]))
        )
        is_total = row >= last_work and TOTAL.fullmatch(filled[0]) and len(filled) <= 2
        if (is_prose or is_total) and filled[0] not in references:
            notes.add("rows_skipped", "Rows that are totals or remarks were skipped: {}.", filled[0])
            del cells.rows[row]


def row_ids(cells: Cells) -> list[str]:
    """From the id column; without one, the names, or the rows' numbers if the links are numbers."""
    if "id" in cells.table.columns:
        ids = cells.column("id")
    else:
        ids = cells.column("name")
        references = [ROW_REFERENCE.findall(text) for text in cells.column("after")]
        is_ms_project = cells.table.title("name").casefold() in ("task name", "название задачи")
        by_name = all(ids) and len(set(ids)) == len(cells.rows) and (not is_ms_project or any(cells.column("after")))
        starts = {name[:1] for name in ids}
        if not by_name or (any(references) and not all(each[0] in starts for found in references for each in found)):
            return _row_numbers(cells, references)
    tidied = tidy_ids(ids)
    return [tidied.get(text, text) for text in ids]


def _row_numbers(cells: Cells, references: list[list[str]]) -> list[str]:
    """MS Project numbers its blank rows too, and its project summary is row 0: the links show which is meant."""
    rows, sheet = list(cells.rows), cells.table.sheet.rows
    with_blanks = [row for row in range(rows[0], rows[-1] + 1) if sheet[row]]
    numberings = [
        [str(numbers[row]) for row in rows]
        for counted in (with_blanks, rows)
        for first in (1, 0)
        for numbers in [{row: number for number, row in enumerate(counted, first)}]
    ]

    def faults(ids: list[str]) -> int:
        known = set(ids)
        return sum(
            each == own or each not in known for own, found in zip(ids, references, strict=False) for each in found
        )

    return min(numberings if any(references) else numberings[2:], key=faults)


def outline_of(cells: Cells) -> Outline:
    names = [cells.text(row, "name") or cells.text(row, "id") for row in cells.rows]
    levels = _stated_levels(cells) or _coded_levels(cells) or _indented_levels(cells, names) or _sections(cells)
    return Outline(levels, names)


def _stated_levels(cells: Cells) -> list[int] | None:
    def level(text: str) -> int:
        if not re.fullmatch(r"\d{1,4}([.,]0+)?", text):
            raise BadCell("is not an outline level. Write a whole number.")
        return int(cells.number(text))

    # A mine's "Level" is a place.
    if cells.table.title("level").casefold() in ("", "level"):
        return None
    return [1 if (found := cells.read(row, "level", level)) is None else found for row in cells.rows]


def _coded_levels(cells: Cells) -> list[int] | None:
    """Codes such as 1, 1.1 and 1.2, each on one row. In P6's sheets, activities share their WBS's code."""
    codes = cells.column("wbs")
    if not all(map(WBS_CODE.fullmatch, codes)) or len(set(codes)) < len(codes):
        return None
    levels = [code.count(".") for code in codes]
    pairs = zip(pairwise(codes), pairwise(levels), strict=True)
    nested = [inner.startswith(f"{outer}.") for (outer, inner), (high, low) in pairs if low > high]
    return levels if nested and all(nested) else None


def _indented_levels(cells: Cells, names: list[str]) -> list[int] | None:
    """Both programs indent what they paste. Stray spaces are told from that by being irregular."""
    for field in ("name", "id"):
        if field not in cells.table.columns:
            continue
        column = cells.table.columns[field]
        raw = [
            str(row[column]) if column < len(row) else "" for row in map(cells.table.sheet.rows.__getitem__, cells.rows)
        ]
        indents = [len(text) - len(text.lstrip()) if text.strip() else 0 for text in raw]
        steps = {after - before for before, after in pairwise(indents) if after > before}
        if len(steps) != 1 or (step := steps.pop()) < 2 or any((indent - indents[0]) % step for indent in indents):
            continue
        summaries = [row for row, (own, below) in zip(cells.rows, pairwise(indents), strict=False) if below > own]
        is_pasted = step == 3 or " " in cells.table.title(field).replace("_", " ")
        is_padded = any(text != text.rstrip() for text in raw)
        if min(indents) < indents[0] or is_padded or any(cells.text(row, "uses") for row in summaries):
            continue
        if is_pasted or not any(cells.text(row, "duration") for row in summaries):
            return indents
    return None


def _sections(cells: Cells) -> list[int]:
    """A row with nothing but a name heads those under it; so does one of P6's bands, which has only an id."""
    is_p6 = cells.table.title("id").casefold() == "activity id" and any(cells.column("name"))

    def is_heading(row: int) -> bool:
        if sum(map(bool, cells.rows[row])) > 1:
            return False
        return bool(cells.text(row, "name") and "id" in cells.table.columns) or (is_p6 and bool(cells.text(row, "id")))

    return [0 if is_heading(row) else 1 for row in cells.rows]
