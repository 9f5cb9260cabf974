"""Which of a file's tables holds the plan, and which others stand beside it."""

from collections.abc import Sequence

from majorant.errors import listed
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions, flag
from majorant.formats.recognition import WE_READ
from majorant.formats.source import refusal
from majorant.formats.tables.headers import Vocabulary
from majorant.formats.tables.heading_rows import (
    check_named_columns,
    choose_table,
    find_table,
    is_figure,
    split_below,
    with_both_heading_rows,
)
from majorant.formats.tables.hints import hint_of
from majorant.formats.tables.rule_tables import holds_work
from majorant.formats.tables.sheets import Sheet, Table, text_of

MOST_HINTS = 100


def plan_tables(
    sheets: list[Sheet], vocabulary: Vocabulary, options: ReadOptions, notes: Notes
) -> tuple[Table, list[Sheet]]:
    found = (find_table(sheet, vocabulary, _weight) for sheet in (sheets[:1] if options.sheet else sheets))
    tables = [with_both_heading_rows(table, vocabulary) for table in found if table]
    tables = [table for table in tables if _weight(table) > 1 and sum(map(bool, table.titles)) > 1]
    if not (tables := [table for table in tables if _weight(table) > 2] or tables):
        top = next((row for sheet in sheets for row in sheet.rows if any(row)), ())
        seen = f" Its first row has {listed([text for text in map(text_of, top) if text])}." if len(top) > 1 else ""
        raise refusal(
            'No plan was found in this file. A table needs a row of headings with "id" or "name", and "duration".'
            f"{seen} Name other headings with {flag('column', 'duration=HEADING')}. {WE_READ}"
        )
    best = choose_table(tables, _likeness_to_a_plan, notes)
    check_named_columns(best, vocabulary)
    table, below = split_below(best)
    others = [sheet for sheet in sheets if sheet is not best.sheet]
    for sheet in below:
        more = find_table(sheet, vocabulary, _weight)
        if more and more.columns.keys() & table.columns.keys() >= _essentials(table):
            table = _continued(table, more)
        else:
            others.append(sheet)
            first = next(number for number, row in enumerate(sheet.rows) if row)
            message = f"Another table begins at {table.place(first)}. Its rows are not activities."
            notes.add("table_below", message)
    return table, others


def _weight(table: Table) -> int:
    """A known heading counts twice as much as one that only hints, and durations beside any other count most."""
    known = table.columns.values()
    if "duration" in table.columns and len(known) > 1:
        return 100 + len(known)
    if len(known) < 2 and any(map(is_figure, table.titles)):
        return 2 * len(known)
    others = (text_of(title) for at, title in enumerate(table.titles[:MOST_HINTS]) if title and at not in known)
    return min(100, 2 * len(known) + sum(map(bool, map(hint_of, others))))


def _likeness_to_a_plan(table: Table) -> int:
    fields = table.columns.keys()
    return (
        5 * ("duration" in fields)
        + ({"start", "finish"} <= fields or holds_work(table)) * ("duration" not in fields)
        + len(fields & {"id", "name", "after", "uses"})
    )


def _essentials(table: Table) -> set[str]:
    return table.columns.keys() & {"id", "name", "duration", "after"} | {"duration"}


def _continued(table: Table, more: Table) -> Table:
    """More activities, under headings that are spelt or ordered differently."""
    titles = [*map(text_of, table.titles)]
    places = {at: table.columns[field] for field, at in more.columns.items() if field in table.columns}
    for at, title in enumerate(map(text_of, more.titles)):
        if at not in places:
            titles += [] if title and title in titles else [title]
            places[at] = titles.index(title) if title else len(titles) - 1

    def moved(row: Sequence[object]) -> list[object]:
        cells = {places.get(at, len(titles)): cell for at, cell in enumerate(row) if cell != ""}
        return [cells.get(at, "") for at in range(max(cells, default=-1) + 1)]

    gap = [()] * (more.heading_row + 1 - len(table.sheet.rows))
    rows = [*table.sheet.rows, *gap, *map(moved, more.sheet.rows[more.heading_row + 1 :])]
    columns = {field: places[at] for field, at in more.columns.items()} | table.columns
    if more.units.get("duration") != table.units.get("duration"):
        raise refusal(f"{more.place(more.heading_row)}: the durations change their unit here. Write them all in one.")
    return table._replace(sheet=table.sheet._replace(rows=rows), titles=titles, columns=columns)
