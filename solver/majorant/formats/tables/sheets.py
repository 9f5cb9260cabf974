"""Rows of cells, and the table that a heading row makes of them."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from io import StringIO
from itertools import islice
from typing import NamedTuple

from majorant import limits
from majorant.errors import shown
from majorant.formats.source import check_count, refusal
from majorant.formats.tables.dates import MONTHS
from majorant.formats.tables.headers import Heading, Vocabulary

DELIMITERS = "\t;,|"
ROWS_ABOVE_HEADINGS = 60
SAMPLE_LENGTH = 100_000
MOST_CELLS = 20_000_000
MOST_ROWS = 4 * limits.ACTIVITIES
# A spreadsheet would run a cell that begins so, unless an apostrophe comes first.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
# It would rewrite these as a number, a date or a truth value: 007, 1.10, 1.2.3, 1-2, 50%, 1e3, 5 Jan and true.
REWRITTEN = (
    r"(?i)'*+(?!(?:0|[1-9]\d{0,14})(?:\.\d?[1-9])?$|\d{3,}-\d+$)"
    r"(?:[($€£.,]?\d[\d\s.,:/%$€₽)+-]*+(?:e[+-]?\d+|[ap]m)?|true|false|истина|ложь|wahr|falsch"
    rf"|\d\d?[ ./-]+(?:{'|'.join(MONTHS)})\w{{0,6}}[\d ./-]*+|(?:{'|'.join(MONTHS)})\w{{0,6}}?[ ./-]+\d[\d ,./-]*+)$"
)
# A byte-order mark, as a program shows it that took UTF-8 for this code page.
MISREAD_MARKS = {"ï»¿": "cp1252", "п»ї": "cp1251"}
INVISIBLE = "\u200b\ufeff"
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
    # By field. A second column of links is "after 2", and one that only implies links, such as a step, is "implies".
    columns: dict[str, int]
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
        return cell.strip().strip(INVISIBLE)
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


def marked(text: str) -> str:
    """For a CSV: with an apostrophe where a spreadsheet would not keep the text as it is."""
    return f"'{text}" if FORMULA.match(text) or re.match(REWRITTEN, text) else text


def unmarked(text: str) -> str:
    return text[1:] if text[:1] == "'" and marked(text) != text else text


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def open_sheets(content: str | bytes, vocabulary: Vocabulary, wanted: str | None) -> list[Sheet]:
    """The one sheet of a text, or those of a workbook."""
    if isinstance(content, str):
        return [_mended(_delimited(content, vocabulary), vocabulary)]
    from majorant.formats.tables.workbook import read_workbook

    return [_mended(sheet, vocabulary) for sheet in read_workbook(content, wanted)]


def _mended(sheet: Sheet, vocabulary: Vocabulary) -> Sheet:
    """A CSV that a spreadsheet opened in the wrong code page, or all in one column, and then saved."""
    first = text_of(sheet.rows[0][0]) if sheet.rows and sheet.rows[0] else ""
    if code_page := MISREAD_MARKS.get(first[:3]):
        sheet = sheet._replace(rows=[[_as_utf8(cell, code_page) for cell in row] for row in sheet.rows])
    headings = headings_in(re.split(f"[{DELIMITERS}]", first), vocabulary)
    if len(headings) > 1 and not any(any(row[1:]) for row in sheet.rows):
        split = _delimited("".join(f"{row[0] if row else ''}\n" for row in sheet.rows), vocabulary)
        return split._replace(name=sheet.name)
    return sheet


def _as_utf8(cell: object, code_page: str) -> object:
    if not isinstance(cell, str) or cell.isascii():
        return cell
    # Bytes that the code page lacks come through as the characters of the same number.
    data = b"".join(letter.encode(code_page, "ignore") or letter.encode("latin-1", "replace") for letter in cell)
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise refusal(
            f"The table was opened as {code_page} and saved, which has damaged {shown(cell)}. "
            "Open the CSV again as Unicode (UTF-8).",
            "encoding",
        ) from None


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
        rows = islice(filter(any, _rows(text[:SAMPLE_LENGTH], delimiter, strict=False)), ROWS_ABOVE_HEADINGS)
        return max(((len(headings_in(row, vocabulary)), len(row)) for row in rows), default=(0, 0))

    delimiter = declared[1] if declared and declared[1] in DELIMITERS else max(DELIMITERS, key=headings_found)
    check_count(text.count(delimiter), "cells", MOST_CELLS)
    rows = list(islice(_rows(text, delimiter, strict=True), MOST_ROWS + 1))
    check_count(len(rows), "rows", MOST_ROWS)
    if "'" in text:
        rows = [list(map(unmarked, row)) for row in rows]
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
