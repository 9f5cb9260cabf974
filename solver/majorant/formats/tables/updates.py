"""From a table to updates: a row for each update or new order, or a status sheet with a row for each activity."""

from collections.abc import Callable
from copy import copy

from majorant import limits
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.source import Document, check_count, refusal
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.headers import UPDATES, Vocabulary, folded
from majorant.formats.tables.heading_rows import check_named_columns, choose_table, find_table, with_names
from majorant.formats.tables.names import Known
from majorant.formats.tables.order_sheets import read_orders
from majorant.formats.tables.remarks import TOTAL, drop_remarks
from majorant.formats.tables.resources import note_materials
from majorant.formats.tables.rule_columns import are_quantities, are_weights, is_a_pace
from majorant.formats.tables.rule_tables import orders_table
from majorant.formats.tables.sheets import Sheet, Table, open_sheets
from majorant.formats.tables.side_tables import SideTable
from majorant.formats.tables.units import is_elapsed
from majorant.formats.tables.update_cells import UpdateCells
from majorant.formats.tables.update_links import with_links_settled
from majorant.formats.tables.update_row import Columns, Row
from majorant.formats.tables.update_types import CLEAR, TYPES, row_update, status_updates, type_named

STATUS_COLUMNS = frozenset(["started", "finished", "remaining"])


def table_updates(content: str | bytes, options: ReadOptions, notes: Notes) -> list[tuple[str, Document]]:
    """Each update after the place of its row, not yet checked for shape."""
    vocabulary = UPDATES.with_columns(options.columns())
    sheets = open_sheets(content, vocabulary, options.sheet)[: 1 if options.sheet else None]
    if table := _new_orders(sheets, vocabulary, options, notes):
        return _added_orders(SideTable(table, options, notes))
    cells = Cells(_updates_table(sheets, vocabulary, notes), options)
    drop_remarks(cells, notes, {row for row in cells.rows if _is_update(cells, row)})
    check_count(len(cells.rows), "updates", limits.UPDATES_PER_LIST)
    _leave_other_meanings(cells, vocabulary, notes)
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


def _new_orders(sheets: list[Sheet], vocabulary: Vocabulary, options: ReadOptions, notes: Notes) -> Table | None:
    """A table of orders, as in a plan's workbook, unless the file holds a log or a status sheet."""
    logs = filter(None, (find_table(sheet, vocabulary) for sheet in sheets))
    if any(table.columns.keys() & STATUS_COLUMNS or _has_types(table, options) for table in logs):
        return None
    tables = list(filter(None, (orders_table(sheet, options.columns()) for sheet in sheets)))
    return choose_table(tables, lambda table: len(table.columns), notes) if tables else None


def _has_types(table: Table, options: ReadOptions) -> bool:
    """Orders may have a Type of their own, such as "rush"."""
    return "type" in table.columns and any(type_named(text) in TYPES for text in Cells(table, options).column("type"))


def _added_orders(table: SideTable) -> list[tuple[str, Document]]:
    check_count(len(table.rows), "updates", limits.UPDATES_PER_LIST)
    orders = read_orders(table, Known())
    table.raise_any()
    return [(table.place(row), {"type": "added", "order": order}) for row, order in orders.items()]


def _leave_other_meanings(cells: Cells, vocabulary: Vocabulary, notes: Notes) -> None:
    """As in a plan's table, a column under a rule's heading stays in `meta` if its cells show that it is none."""
    plain = copy(cells)
    plain.rows = {row: ["" if text.lower() in CLEAR else text for text in texts] for row, texts in cells.rows.items()}
    is_log = "type" in cells.table.columns
    edits = {type_named(text) for text in cells.column("type")} & {"added", "changed"}
    is_meant: dict[str, Callable[[], object]] = {
        "priority": lambda: edits and are_weights(plain, notes),
        "rate": lambda: is_a_pace(plain) or not any(plain.column("rate")),
        "setup": lambda: "rate" in cells.table.columns or "changed" in edits,
        "quantity": lambda: are_quantities(plain, "quantity"),
        "order": lambda: "template" in cells.table.columns or not _counts_rows(plain),
        # On a status sheet, a plain "Done" may be a tick or a percentage.
        "done": lambda: is_log or (are_quantities(plain, "done") and not _may_be_ticks(plain)),
    }
    for field, test in is_meant.items():
        if field in cells.table.columns and not vocabulary.is_settled(field) and not test():
            cells.assign(field, None)


def _counts_rows(cells: Cells) -> bool:
    return cells.column("order") == [str(count) for count in range(1, max(2, len(cells.rows)) + 1)]


def _may_be_ticks(cells: Cells) -> bool:
    is_plain = folded(cells.table.title("done")) in ("done", "сделано")
    return is_plain and (bool(cells.table.columns.keys() & STATUS_COLUMNS) or {*cells.column("done")} <= {"", "0", "1"})


def _updates_table(sheets: list[Sheet], vocabulary: Vocabulary, notes: Notes) -> Table:
    found = (find_table(sheet, vocabulary) for sheet in sheets)
    tables = [table for table in found if table and table.columns.keys() & {"type", "activity", "name"}]
    if not tables:
        raise refusal(
            'No updates were found in this file. Give JSON, or a table with the headings "type", "activity" and "at", '
            'or with "id" and any of "actual start", "actual finish" and "remaining", or with "order" and "template".'
        )
    # The workbook may hold the plan too.
    table = choose_table(tables, _likeness_to_updates, notes)
    check_named_columns(table, vocabulary)
    return with_names(table)


def _likeness_to_updates(table: Table) -> int:
    return (
        4 * ("type" in table.columns) + 2 * bool(table.columns.keys() & STATUS_COLUMNS) + ("activity" in table.columns)
    )


def _is_update(cells: Cells, row: int) -> bool:
    """Such a row is never skipped as a total or a remark, whatever its activity is called."""
    if "type" in cells.table.columns:
        return any(type_named(word) in TYPES for word in cells.text(row, "type").split()[:1])
    id = cells.text(row, "activity") or cells.text(row, "name")
    is_total = (total := TOTAL.fullmatch(id)) and total[1] == id.rstrip(": ")
    return bool(id) and not is_total and any(cells.text(row, field) for field in (*STATUS_COLUMNS, "duration", "done"))
