"""Finding a sheet's tables by their rows of headings."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, zip_longest

from majorant.errors import did_you_mean, listed, shown
from majorant.formats.notes import Notes
from majorant.formats.options import flag
from majorant.formats.source import refusal
from majorant.formats.tables.headers import (
    IGNORED,
    LINKS,
    NAMED_BY_USER,
    PLAN,
    RESOURCES,
    Vocabulary,
    folded,
    name_and_unit,
)
from majorant.formats.tables.hints import hint_of
from majorant.formats.tables.sheets import ROWS_ABOVE_HEADINGS, Sheet, Table, headings_in, text_of

MOST_TABLES = 20
# The "Start" under one of these is not the plan's.
OTHER_PLAN = re.compile(r"\b(baseline|actual|late|факт|базов)")
FIGURE = re.compile(r"\s*[-+]?\d")


def find_table(
    sheet: Sheet, vocabulary: Vocabulary, weigh: Callable[[Table], int] = lambda table: len(table.columns)
) -> Table | None:
    """Under the row near the top with the most known headings. P6 writes two such rows, and the second has units."""
    best: Table | None = None
    most = 0
    filled = ((number, row) for number, row in enumerate(sheet.rows) if any(row))
    for number, row in islice(filled, ROWS_ABOVE_HEADINGS):
        table = _table(sheet, number, row, vocabulary)
        if vocabulary.required and not table.columns.keys() & vocabulary.required:
            continue
        if best and number == best.heading_row + 1 and _repeats(best.columns, table.columns):
            best = table._replace(columns=best.columns | table.columns)
        elif (score := weigh(table)) > most:
            best, most = table, score
    return best


def with_both_heading_rows(table: Table, vocabulary: Vocabulary) -> Table:
    """Headings may run over two rows, as "Duration" over "days", or "Dates" over "Start" and "Finish"."""
    rows, number = table.sheet.rows, table.heading_row
    if number + 1 < len(rows) and _continues(table.titles, rows[number + 1], vocabulary):
        table = _joined(table, table.titles, rows[number + 1], number + 1, vocabulary)
    elif number and sum(map(bool, rows[number - 1])) > 1 and not any(map(is_figure, rows[number - 1])):
        joined = _joined(table, rows[number - 1], table.titles, number, vocabulary)
        is_better = len(joined.columns) > len(table.columns) or len(joined.units) > len(table.units)
        table = joined if is_better else table
    # Russian forms number their columns under the headings.
    below = [text for row in rows[table.heading_row + 1 :][:1] for text in map(text_of, row) if text]
    if len(below) > 2 and below == [str(count + 1) for count in range(len(below))] and "name" in table.columns:
        return table._replace(heading_row=table.heading_row + 1)
    return table


def with_names(table: Table) -> Table:
    """Beside a column of ids, one headed "task" or "operation" holds the names."""
    for column, heading in enumerate(map(PLAN.heading, table.titles)):
        if heading and heading.field == "name" and column not in table.columns.values():
            return table._replace(columns={"name": column} | table.columns)
    return table


def choose_table(tables: Sequence[Table], score: Callable[[Table], int], notes: Notes) -> Table:
    """The first with the best score. Another that has all its columns is mentioned."""
    best = max(tables, key=score)
    for rival in (table for table in tables if table is not best and table.columns.keys() >= best.columns.keys()):
        message = f"The sheet {shown(best.sheet.name)} was read, and not {{}}. Choose with {flag('sheet', 'NAME')}."
        notes.add("sheet_chosen", message, rival.sheet.name)
    return best


def check_named_columns(table: Table, vocabulary: Vocabulary) -> None:
    titles = [text for text in map(text_of, table.titles) if text]
    for missing in sorted(vocabulary.named.keys() - map(folded, titles)):
        hint = did_you_mean(missing, titles) or f" Its headings are {listed(titles, 20)}."
        raise refusal(f"--column names {shown(missing)}, but the table has no such column.{hint}", "option")


def split_below(table: Table) -> tuple[Table, list[Sheet]]:
    """The table alone, and each that stands under it as a sheet of its own, with the same row numbers."""
    sheet = table.sheet
    starts = list(islice(_starts_of_tables(table), MOST_TABLES))
    if not starts:
        return table, []
    others = [
        sheet._replace(rows=[*[()] * start, *sheet.rows[start:end]], ends_abruptly=False)
        for start, end in zip_longest(starts, starts[1:])
    ]
    return table._replace(sheet=sheet._replace(rows=sheet.rows[: starts[0]], ends_abruptly=False)), others


def _starts_of_tables(table: Table) -> Iterator[int]:
    """Other headings after an empty row, with any title that stands over them."""
    rows, own = table.sheet.rows, _words(table.titles)
    gaps = (number for number in range(table.heading_row + 2, len(rows) - 1) if not any(rows[number]))
    for start in (gap + 1 for gap in gaps if any(rows[gap + 1])):
        words = _words(rows[start])
        if len(words) == 1:
            words = next(filter(None, map(_words, rows[start + 1 : start + 3])), [])
        if len(words) < 2 or words == own or any(map(is_figure, words)):
            continue
        known = [word for word in words if any(each.heading(word) for each in (PLAN, RESOURCES, LINKS))]
        hinted = [word for word in words if word in known or hint_of(word)]
        if len(known) > 1 or len(hinted) > max(1, len(words) / 2):
            yield start


def _words(row: Sequence[object]) -> list[str]:
    return [text for text in map(text_of, row) if text]


def _table(sheet: Sheet, number: int, titles: Sequence[object], vocabulary: Vocabulary) -> Table:
    found = headings_in(titles, vocabulary)
    found.pop(IGNORED, None)
    units = {field: heading.unit for field, (heading, _) in found.items() if heading.unit}
    return Table(sheet, number, titles, {field: column for field, (_, column) in found.items()}, units)


def _repeats(above: dict[str, int], columns: dict[str, int]) -> bool:
    """A row of data, such as "started, job, crew", may also consist of headings, but not of the same ones."""
    fields = {column: field for field, column in above.items()}
    agrees = all(fields.get(column, field) == field for field, column in columns.items())
    return agrees and len(columns) >= max(3, len(above) - 1)


def _continues(upper: Sequence[object], lower: Sequence[object], vocabulary: Vocabulary) -> bool:
    """The lower row has no figures, and gives a unit, completes a heading or has two of its own."""
    if any(map(is_figure, lower)):
        return False
    pairs = [(text_of(top), text) for top, cell in zip_longest(upper, lower, fillvalue="") if (text := text_of(cell))]
    own = sum(bool(vocabulary.heading(text)) for _, text in pairs)
    if len(pairs) == 1 and (top := vocabulary.heading(pairs[0][0])) and top.field in ("id", "name"):
        return False  # the name of a section
    return own >= min(2, len(pairs) or 2) or any(
        _is_unit(text) or (top and vocabulary.heading(f"{top} {text}")) for top, text in pairs
    )


def _joined(
    table: Table, upper: Sequence[object], lower: Sequence[object], number: int, vocabulary: Vocabulary
) -> Table:
    titles, spanning = [], ""
    for top, bottom in zip_longest(map(text_of, upper), map(text_of, lower), fillvalue=""):
        spanning = top or spanning  # a merged cell has its text in the first column only
        both = f"{spanning} {bottom}".strip() if bottom else top
        known = [(text, heading) for text in (both, bottom, top) if (heading := vocabulary.heading(text))]
        named = [text for text, heading in known if heading.rank == NAMED_BY_USER]
        is_other_plan = bottom and OTHER_PLAN.search(folded(spanning))
        titles.append(named[0] if named else known[0][0] if known and not is_other_plan else both)
    return _table(table.sheet, number, titles, vocabulary)


def _is_unit(text: str) -> bool:
    name, unit = name_and_unit(text)
    return text in ("h", "d", "ч") or (bool(unit) and name in ("", "in", "в", "en") and len(text) > 1)


def is_figure(cell: object) -> bool:
    return bool(FIGURE.match(cell)) if isinstance(cell, str) else cell is not None
