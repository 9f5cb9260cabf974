"""A sheet of the plan's own settings, each with its value beside it or under it."""

from functools import partial

from majorant.document.fields import REPLANNING
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.source import Document
from majorant.formats.tables.cells import NOTHING, Cells
from majorant.formats.tables.columns import Parser
from majorant.formats.tables.dates import from_serial, is_date
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.headers import PLAN_SETTINGS, folded
from majorant.formats.tables.rule_cells import read_quantity
from majorant.formats.tables.sheets import Sheet, Table, headings_in, text_of
from majorant.formats.tables.units import unit_named

UNITS = {"m": "minutes", "h": "hours", "d": "days"}
HEADINGS = ("setting", "parameter", "параметр", "настройка")


def read_plan_settings(sheet: Sheet, options: ReadOptions, notes: Notes) -> Document:
    """The plan's fields. A `calendar` of None says that it has none."""
    settings: Document = {}
    for label, row, column in _labels(sheet):
        if not (heading := PLAN_SETTINGS.heading(label)):
            if folded(label) not in HEADINGS:
                notes.add("unknown_settings", "These settings are not known, and were not read: {}.", label)
            continue
        cells = _one_cell(sheet, label, heading.field, row, column, options)
        if cells.text(row, heading.field).lower() in NOTHING:
            settings |= {"calendar": None} if heading.field == "calendar" else {}
        elif (value := cells.read(row, heading.field, _parser(heading.field, heading.unit, cells))) is not None:
            owner = settings.setdefault("replanning", {}) if heading.field in REPLANNING.names else settings
            owner[heading.field] = value
        cells.raise_any()
    return settings


def _labels(sheet: Sheet) -> list[tuple[str, int, int]]:
    """Each with the row and the column of its value."""
    rows = {number: [at for at, cell in enumerate(row) if text_of(cell)] for number, row in enumerate(sheet.rows)}
    rows = {number: filled for number, filled in rows.items() if len(filled) > 1}
    if len(rows) == 2 and len(headings_in(sheet.rows[min(rows)], PLAN_SETTINGS)) > 1:
        return [(text_of(sheet.rows[min(rows)][at]), max(rows), at) for at in rows[max(rows)]]
    return [(text_of(sheet.rows[number][filled[0]]), number, filled[0] + 1) for number, filled in rows.items()]


def _one_cell(sheet: Sheet, label: str, field: str, row: int, column: int, options: ReadOptions) -> Cells:
    """As a table of its own, so that it is read and its faults are named as any other cell's."""
    cells = Cells(Table(sheet._replace(rows=[[label]]), 0, [label] * (column + 1), {field: column}, {}), options)
    cells.rows = {row: list(map(text_of, sheet.rows[row]))}
    return cells


def _parser(field: str, unit: str | None, cells: Cells) -> Parser:
    def start(text: str) -> object:
        if not is_date(moment := from_serial(cells.moment(text))):
            raise BadCell("is not a date. Write it as 2027-03-04 06:00.")
        return moment

    def unit_of_time(text: str) -> str:
        if (named := unit_named(text)) not in UNITS:
            raise BadCell("is not a unit of a plan. Write minutes, hours or days.")
        return UNITS[named]

    parsers: dict[str, Parser] = {
        "start": start,
        "unit": unit_of_time,
        "finish_by": cells.deadline,
        "min_gain_percent": lambda text: read_quantity(text.rstrip("% "), cells),
        **dict.fromkeys(("freeze", "assumed_downtime"), partial(cells.length, unit=unit)),
        **dict.fromkeys(("clock", "out_of_sequence", "missing_reports"), str.lower),
    }
    return parsers.get(field, str)
