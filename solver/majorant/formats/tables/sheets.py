"""Rows of cells, and the table that a heading row makes of them."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from io import StringIO
from itertools import islice
from typing import NamedTuple

from majorant import limits
from majorant.formats.source import check_count, refusal
from majorant.formats.tables.headers import Heading, Vocabulary

DELIMITERS = "\t;,|"
ROWS_ABOVE_HEADINGS = 60
SAMPLE_LENGTH = 100_000
MOST_CELLS = 20_000_000
MOST_ROWS = 4 * limits.ACTIVITIES
# A spreadsheet would run a cell that begins so, unless an apostrophe comes first.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
EXCEL_DAY_ZERO = datetime(1899, 12, 31)
NO_VALUE = "#NO VALUE"  # stands for a formula whose result the workbook does not hold


class Sheet(NamedTuple):
    rows: Sequence[Sequence[object]]  # from the sheet's first row and column
    name: str | None = None
    delimiter: str | None = None
    ends_abruptly: bool = False  # its last line has no end
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()  # the first and last cell of each range


class Table(NamedTuple):
    sheet: Sheet
    heading_row: int  # the last, if there are two
    titles: Sequence[object]
    columns: dict[str, int]  # by field; a second column of links or resources is "after 2" or "uses 2"
    units: dict[str, str]  # by field, where its heading names one

    def fields_like(self, field: str) -> list[str]:
        return [each for each in self.columns if each.partition(" ")[0] == field]

    def title(self, field: str) -> str:
        return str(self.titles[self.columns[field]]).strip() if field in self.columns else ""

    def place(self, row: int, column: int | None = None) -> str:
        sheet = f'sheet "{self.sheet.name}", ' if self.sheet.name else ""
        return f"{sheet}row {row + 1}" + ("" if column is None else f", cell {column_letters(column)}{row + 1}")


def text_of(cell: object) -> str:
    if type(cell) is str:
        return cell.strip().strip("\u200b\ufeff")
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else f"{cell:.15g}"
    if isinstance(cell, date) and cell.year <= 1900:  # a length of a day or more, formatted as a time
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - EXCEL_DAY_ZERO
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def open_sheets(content: str | bytes, vocabulary: Vocabulary, wanted: str | None) -> list[Sheet]:
    """The one sheet of a text, or those of a workbook."""
    if isinstance(content, str):
        return [_delimited(content, vocabulary)]
    from majorant.formats.tables.workbook import read_workbook

    return read_workbook(content, wanted)


def headings_in(row: Iterable[object], vocabulary: Vocabulary) -> dict[str, tuple[Heading, int]]:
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
        return max(((len(headings_in(row, vocabulary)), len(row)) for row in rows), default=(0, 0))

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
