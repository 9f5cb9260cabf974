"""Reading back a table that Majorant wrote."""

from majorant.formats.notes import Notes
from majorant.formats.source import Document, Source
from majorant.formats.tables.activity_rows import ActivityRows, check_rows
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.dating import put_on_open_calendar
from majorant.formats.tables.headers import SETTINGS
from majorant.formats.tables.heading_rows import find_table
from majorant.formats.tables.links import resolve_percent_lags, table_links
from majorant.formats.tables.names import Names, names_of
from majorant.formats.tables.row_ids import row_ids
from majorant.formats.tables.settings import SCHEDULE_COLUMNS, read_settings
from majorant.formats.tables.sheets import Sheet, unmarked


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


def exported_plan(cells: Cells, settings: Document, notes: Notes) -> Source:
    """Its rows as they stand, and the rest from its settings."""
    check_rows(cells)
    ids = cells.column("id") if "id" in cells.table.columns else row_ids(cells, notes)
    names = settings.pop("resource_names", [])
    rows = ActivityRows(cells, Names(map(str, names if isinstance(names, list) else [])))
    rows.parsers |= {"calendar": str} if "calendar" in cells.table.columns else {}
    fields = rows.read()
    links = table_links(cells, ids, names_of(cells, ids), [], None)
    resolve_percent_lags(links, ids, [each.get("duration") for each in fields])
    work = {
        row: each | {"id": id or None, "after": own}
        for row, id, each, own in zip(cells.rows, ids, fields, links, strict=True)
    }
    rows.keep_the_rest(work, {"plan"}, notes, SCHEDULE_COLUMNS)
    exact = settings.pop("activities", None)
    for activity in work.values() if isinstance(exact, dict) else ():
        activity |= own if isinstance(own := (exact or {}).get(activity["id"]), dict) else {}
    document = settings | {"activities": list(work.values())}
    put_on_open_calendar(document, rows.elapsed(work))
    if isinstance(document.get("warnings", []), list) and (warnings := notes.warnings()):
        document["warnings"] = document.get("warnings", []) + warnings
    return rows.source(document, work)
