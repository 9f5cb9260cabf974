"""The ids of a table's rows, also where no column gives them."""

import re

from majorant.formats.notes import Notes
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.names import tidy_ids

ROW_REFERENCE = re.compile(r"(?:^|[,;|])\s*(\d{1,9})(?!\d)")


def row_ids(cells: Cells, notes: Notes) -> list[str]:
    """From the id column; without one, the names, or the rows' numbers if the links are numbers."""
    if "id" in cells.table.columns:
        ids = cells.column("id")
    else:
        ids = cells.column("name")
        references = _references(cells)
        is_ms_project = cells.table.title("name").casefold() in ("task name", "название задачи")
        by_name = all(ids) and len(set(ids)) == len(cells.rows) and (not is_ms_project or any(cells.column("after")))
        starts = {name[:1] for name in ids}
        if not by_name or (any(references) and not all(each[0] in starts for found in references for each in found)):
            return row_numbers(cells, notes)
    tidied = tidy_ids(ids)
    return [tidied.get(text, text) for text in ids]


def row_numbers(cells: Cells, notes: Notes) -> list[str]:
    """MS Project numbers its blank rows too, and its project summary is row 0: the links show which is meant."""
    rows, sheet, references = list(cells.rows), cells.table.sheet.rows, _references(cells)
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

    best = min(numberings if any(references) else numberings[2:], key=faults)
    if best != numberings[2] and not faults(numberings[2]):
        message = (
            "The links count blank rows, as MS Project's do. If yours do not, remove those rows or add an id column."
        )
        notes.add("blank_rows_counted", message)
    return best


def _references(cells: Cells) -> list[list[str]]:
    columns = map(cells.column, cells.table.fields_like("after"))
    return [ROW_REFERENCE.findall(";".join(texts)) for texts in zip(*columns, strict=True)]
