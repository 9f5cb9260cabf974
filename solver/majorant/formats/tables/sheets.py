"""Rows of cells, and the table that a heading row makes of them."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from io import StringIO
from itertools import islice
from typing import NamedTuple

from majorant import limits
from majorant.errors import shown
from majorant.formats.notes import Notes
from majorant.formats.options import flag
from majorant.formats.source import check_count, refusal
from majorant.formats.tables.headers import Heading, Vocabulary

DELIMITERS = "\t;,|"
ROWS_ABOVE_HEADINGS = 60
SAMPLE_LENGTH = 100_000
MOST_CELLS = 20_000_000
MOST_ROWS = 4 * limits.ACTIVITIES
# A spreadsheet would run a cell that begins so, unless an apostrophe comes first.
FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Sheet(NamedTuple):
    rows: Sequence[Sequence[object]]  # from the sheet's first row and column
    name: str | None = None
    delimiter: str | None = None
    ends_abruptly: bool = False  # its last line has no end


class Table(NamedTuple):
    sheet: Sheet
    heading_row: int
    columns: dict[str, int]  # by field
    units: dict[str, str]  # by field, where its heading names one

    @property
    def titles(self) -> Sequence[object]:
        return self.sheet.rows[self.heading_row]

    def title(self, field: str) -> str:
        return str(self.titles[self.columns[field]]).strip() if field in self.columns else ""

    def place(self, row: int, column: int | None = None) -> str:
        sheet = f'sheet "{self.sheet.name}", ' if self.sheet.name else ""
        return f"{sheet}row {row + 1}" + ("" if column is None else f", cell {column_letters(column)}{row + 1}")


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def open_sheets(content: str | bytes, vocabulary: Vocabulary, wanted: str | None) -> list[Sheet]:
    """The one sheet of a text, or those of a workbook."""
    if isinstance(content, str):
        return [_delimited(content, vocabulary)]
    from majorant.formats.tables.workbook import read_workbook

    return read_workbook(content, wanted)


def find_table(sheet: Sheet, vocabulary: Vocabulary) -> Table | None:
    """Under the row near the top with the most known headings. P6 writes two such rows, and the second has units."""
    best: Table | None = None
    filled = ((number, row) for number, row in enumerate(sheet.rows) if any(row))
    for number, row in islice(filled, ROWS_ABOVE_HEADINGS):
        found = _headings(row, vocabulary)
        units = {field: heading.unit for field, (heading, _) in found.items() if heading.unit}
        columns = {field: column for field, (_, column) in found.items()}
        is_second = best and number == best.heading_row + 1 and _repeats(best.columns, columns)
        if found.keys() & vocabulary.required and (not best or is_second or len(found) > len(best.columns)):
            best = Table(sheet, number, (best.columns if best and is_second else {}) | columns, units)
    return best


def _repeats(above: dict[str, int], columns: dict[str, int]) -> bool:
    """A row of data, such as "started, job, crew", may also consist of headings, but not of the same ones."""
    fields = {column: field for field, column in above.items()}
    agrees = all(fields.get(column, field) == field for field, column in columns.items())
    return agrees and len(columns) >= max(3, len(above) - 1)


def choose_table(tables: Sequence[Table], score: Callable[[Table], int], notes: Notes) -> Table:
    """The first with the best score. Another that has all its columns is mentioned."""
    best = max(tables, key=score)
    for rival in (table for table in tables if table is not best and table.columns.keys() >= best.columns.keys()):
        message = f"The sheet {shown(best.sheet.name)} was read, and not {{}}. Choose with {flag('sheet', 'NAME')}."
        notes.add("sheet_chosen", message, rival.sheet.name)
    return best


def _headings(row: Iterable[object], vocabulary: Vocabulary) -> dict[str, tuple[Heading, int]]:
    found: dict[str, tuple[Heading, int]] = {}
    for column, cell in enumerate(row):
        heading = vocabulary.heading(cell)
        if heading and (heading.field not in found or heading.rank < found[heading.field][0].rank):
            found[heading.field] = (heading, column)
    return found


def _delimited(text: str, vocabulary: Vocabulary) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\r?\n', text, re.IGNORECASE)

    def headings_found(delimiter: str) -> tuple[int, int]:
        rows = islice(_rows(text[:SAMPLE_LENGTH], delimiter, strict=False), 10 * ROWS_ABOVE_HEADINGS)
        return max(((len(_headings(row, vocabulary)), len(row)) for row in rows), default=(0, 0))

    delimiter = declared[1] if declared and declared[1] in DELIMITERS else max(DELIMITERS, key=headings_found)
    check_count(text.count(delimiter), "cells", MOST_CELLS)
    rows = list(islice(_rows(text, delimiter, strict=True), MOST_ROWS + 1))
    check_count(len(rows), "rows", MOST_ROWS)
    if "'" in text:
        rows = [[cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell for cell in row] for row in rows]
    return Sheet(rows, delimiter=delimiter, ends_abruptly=not text.endswith(("\n", "\r")))


def _rows(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    """Stray quotes are let through, but with `strict` not one that is never closed."""
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from StringIO(text, newline="")
        ended = True

    # Spaces that begin a cell may be an outline's indentation, so they go only where they stand before a quote.
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=f'{delimiter} "' in text[:SAMPLE_LENGTH])
    line = 1
    try:
        for row in reader:
            if ended and strict:
                raise refusal(
                    f"line {line}: a quote opens and never closes. Close it; or the file is cut off.", "syntax"
                )
            yield row
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise refusal(
                f"line {line}: a cell runs past {csv.field_size_limit():,} characters. A quote may be left open.",
                "syntax",
            ) from None
