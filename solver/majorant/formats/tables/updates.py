"""From a table to updates: a row for each update, or a status sheet with a row for each activity."""

import re

from majorant import limits
from majorant.document import check_updates
from majorant.errors import InputError, Problem
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.source import Document, check_count, refusal
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.headers import PLAN, UPDATES
from majorant.formats.tables.heading_rows import check_named_columns, choose_table, find_table
from majorant.formats.tables.remarks import TOTAL, drop_remarks
from majorant.formats.tables.resources import note_materials
from majorant.formats.tables.sheets import Table, open_sheets
from majorant.formats.tables.units import is_elapsed
from majorant.formats.tables.update_cells import UpdateCells
from majorant.formats.tables.update_links import with_links_settled
from majorant.formats.tables.update_row import Columns, Row
from majorant.formats.tables.update_types import TYPES, row_update, status_updates, type_named

STATUS_COLUMNS = frozenset(["started", "finished", "remaining"])
UPDATE_NUMBER = re.compile(r"(?:update (\d+)|the update)")


def read_update_table(content: str | bytes, options: ReadOptions, notes: Notes) -> list[Document]:
    """The updates, checked for shape. A fault names its row."""
    placed = table_updates(content, options, notes)

    def by_row(problem: Problem) -> Problem:
        if not (number := UPDATE_NUMBER.match(problem.message)):
            return problem
        place, _ = placed[int(number[1] or 1) - 1]
        return Problem(problem.code, place + problem.message[number.end() :], problem.activities)

    try:
        return check_updates([update for _, update in placed])
    except InputError as error:
        raise InputError(*map(by_row, error.problems)) from None


def table_updates(content: str | bytes, options: ReadOptions, notes: Notes) -> list[tuple[str, Document]]:
    """Each update after the place of its row, not yet checked for shape."""
    cells = Cells(_updates_table(content, options, notes), options)
    drop_remarks(cells, notes, {row for row in cells.rows if _is_update(cells, row)})
    check_count(len(cells.rows), "updates", limits.UPDATES_PER_LIST)
    types = {row: type_named(cells.text(row, "type")) for row in cells.rows}
    columns, values = Columns(cells, notes), UpdateCells(cells, types)
    rows = (Row(columns, number) for number in cells.rows)
    if "type" in cells.table.columns:
        placed = with_links_settled([(row.number, row_update(types[row.number], row, values)) for row in rows], cells)
    else:
        placed = [(row.number, update) for row in rows for update in status_updates(row, values)]
    cells.raise_any()
    note_materials(values.materials, notes)
    for row in (row for row in cells.rows if is_elapsed(cells.text(row, "duration"))):
        message = "An update cannot make a duration elapsed. Unless their calendar is always open, {} take longer."
        notes.add("elapsed_as_working", message, cells.text(row, "activity") or cells.text(row, "name"))
    return [(cells.place(row), update) for row, update in placed]


def _updates_table(content: str | bytes, options: ReadOptions, notes: Notes) -> Table:
    vocabulary = UPDATES.with_columns(options.columns())
    sheets = open_sheets(content, vocabulary, options.sheet)
    found = (find_table(sheet, vocabulary) for sheet in (sheets[:1] if options.sheet else sheets))
    tables = [table for table in found if table and table.columns.keys() & {"type", "activity", "name"}]
    if not tables:
        raise refusal(
            'No updates were found in this file. Give JSON, or a table with the headings "type", "activity" and "at", '
            'or with "id" and any of "actual start", "actual finish" and "remaining".'
        )
    # The workbook may hold the plan too.
    table = choose_table(tables, _likeness_to_updates, notes)
    check_named_columns(table, vocabulary)
    return _with_names(table)


def _likeness_to_updates(table: Table) -> int:
    return (
        4 * ("type" in table.columns) + 2 * bool(table.columns.keys() & STATUS_COLUMNS) + ("activity" in table.columns)
    )


def _with_names(table: Table) -> Table:
    """Beside a column of ids, one headed "task" or "job" holds the names."""
    for column, heading in enumerate(map(PLAN.heading, table.titles)):
        if heading and heading.field == "name" and column not in table.columns.values():
            return table._replace(columns={"name": column} | table.columns)
    return table


def _is_update(cells: Cells, row: int) -> bool:
    """Such a row is never skipped as a total or a remark, whatever its activity is called."""
    if "type" in cells.table.columns:
        return any(type_named(word) in TYPES for word in cells.text(row, "type").split()[:1])
    id = cells.text(row, "activity") or cells.text(row, "name")
    is_total = (total := TOTAL.fullmatch(id)) and total[1] == id.rstrip(": ")
    return bool(id) and not is_total and any(cells.text(row, field) for field in (*STATUS_COLUMNS, "duration"))
