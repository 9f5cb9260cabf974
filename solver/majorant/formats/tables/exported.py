"""Reading back a table that Majorant wrote."""

from functools import partial

from msgspec.structs import replace

from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.source import Document, Source
from majorant.formats.tables.activity_rows import ActivityRows, check_rows
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.dating import put_on_open_calendar
from majorant.formats.tables.headers import ORDERS, PLAN, SETTINGS
from majorant.formats.tables.heading_rows import find_table
from majorant.formats.tables.links import resolve_percent_lags, table_links
from majorant.formats.tables.names import Known, names_of
from majorant.formats.tables.row_ids import row_ids
from majorant.formats.tables.rule_cells import read_flows
from majorant.formats.tables.rule_columns import add_baselines, offered_columns
from majorant.formats.tables.settings import ORDER_ANSWERS, ORDERS_SHEET, PART, SCHEDULE_COLUMNS, read_settings
from majorant.formats.tables.sheets import Sheet, unmarked
from majorant.formats.tables.side_tables import SideTable
from majorant.formats.tables.units import PLAN_UNITS

FLOWS, IDS = ("consumes", "produces"), ("family", "kind", "order")


def holds_settings(sheet: Sheet) -> bool:
    """Whether it is the hidden sheet of one of our workbooks."""
    return any(row and isinstance(row[0], str) and PART.fullmatch(row[0]) for row in sheet.rows[:2])


def settings_of(cells: Cells, others: list[Sheet]) -> Document | None:
    """None for a table that is not one of ours."""
    texts = cells.column("plan")
    for table in (find_table(sheet, SETTINGS) for sheet in others):
        texts += Cells(table, cells.options).column("plan") if table else []
    if (settings := read_settings(texts)) is not None and "plan" in cells.table.columns:
        column = cells.table.columns["plan"]
        cells.rows = {row: texts for row, texts in cells.rows.items() if any(texts[:column] + texts[column + 1 :])}
        if cells.table.sheet.delimiter is None:  # our CSV, saved as a workbook
            cells.rows = {row: list(map(unmarked, texts)) for row, texts in cells.rows.items()}
    return settings


def exported_plan(cells: Cells, settings: Document, others: list[Sheet], notes: Notes) -> Source:
    """Its rows as they stand, and the rest from its settings."""
    check_rows(cells)
    ids = cells.column("id") if "id" in cells.table.columns else row_ids(cells, notes)
    names = settings.pop("resource_names", [])
    for field, place in offered_columns(cells.table, PLAN).items():
        cells.assign(field, *place)
    unit = settings.get("unit")
    cells.options = replace(cells.options, unit=unit if unit in PLAN_UNITS.values() else None)
    rows = ActivityRows(cells, Known(map(str, names if isinstance(names, list) else [])))
    exactly = partial(read_flows, cells=cells, material=str)  # names may differ only in their letter case
    rows.parsers |= {field: exactly if field in FLOWS else str for field in (*FLOWS, *IDS) if field in rows.parsers}
    rows.parsers |= {"calendar": str} if "calendar" in cells.table.columns else {}
    fields = rows.read()
    links = table_links(cells, ids, names_of(cells, ids), [], None)
    resolve_percent_lags(links, ids, [each.get("duration") for each in fields])
    work = {
        row: each | {"id": id or None, "after": own}
        for row, id, each, own in zip(cells.rows, ids, fields, links, strict=True)
    }
    baseline = add_baselines(work, cells, has_dates="start" in settings)
    rows.keep_the_rest(work, {"plan", *baseline}, notes, (*SCHEDULE_COLUMNS, *ORDER_ANSWERS))
    _edit_orders(settings, others, cells.options, notes)
    exact = settings.pop("activities", None)
    for activity in work.values() if isinstance(exact, dict) else ():
        activity |= own if isinstance(own := (exact or {}).get(activity["id"]), dict) else {}
    document = settings | {"activities": list(work.values())}
    put_on_open_calendar(document, document["activities"], rows.elapsed(work))
    if isinstance(document.get("warnings", []), list) and (warnings := notes.warnings()):
        document["warnings"] = document.get("warnings", []) + warnings
    return rows.source(document, work)


def _edit_orders(settings: Document, sheets: list[Sheet], options: ReadOptions, notes: Notes) -> None:
    """Their due dates and priorities are as the workbook's sheet of orders now has them."""
    listed = orders if isinstance(orders := settings.get("orders"), list) else []
    by_id = {str(order.get("id")): order for order in listed if isinstance(order, dict)}
    found = (find_table(sheet, ORDERS) for sheet in sheets if by_id and sheet.name == ORDERS_SHEET)
    for table in filter(None, found):
        cells = SideTable(table, options, Notes())
        parsers = {"due": cells.time("due"), "priority": cells.quantity}
        for row in cells.rows:
            if order := by_id.get(cells.text(row, "id")):
                order |= dict.fromkeys(parsers.keys() & table.columns.keys()) | cells.values(row, parsers)
            else:
                message = "An exported workbook takes no new orders, so {} were not read. Send them as updates."
                notes.add("rows_skipped", message, cells.text(row, "id") or table.place(row))
        cells.raise_any()
