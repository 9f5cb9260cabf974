"""From a table with a row for each activity to a plan."""

from collections.abc import Sequence

from majorant.errors import listed
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.outline import Outline
from majorant.formats.recognition import WE_READ
from majorant.formats.source import Document, Source, check_count, refusal
from majorant.formats.tables.cells import Cells, text_of, unit_of_plan
from majorant.formats.tables.columns import Parser, activity_parsers, misspelt_columns, unknown_columns
from majorant.formats.tables.dating import time_settings
from majorant.formats.tables.headers import PLAN, SETTINGS, WORDS_FOR_WORK
from majorant.formats.tables.layout import drop_remarks, outline_of, row_ids
from majorant.formats.tables.links import resolve_percent_lags, table_links, through_summaries
from majorant.formats.tables.lists import Names
from majorant.formats.tables.resources import note_materials, read_capacities, settle_amounts
from majorant.formats.tables.settings import SCHEDULE_COLUMNS, read_settings
from majorant.formats.tables.sheets import Sheet, Table, choose_table, find_table, open_sheets
from majorant.formats.tables.units import PLAN_UNITS

BOOKS_CONTOUR = "I"


def read_plan_table(content: str | bytes, options: ReadOptions) -> Source:
    sheets = open_sheets(content, PLAN, options.sheet)
    notes = Notes()
    table = _plans_table(sheets, options, notes)
    return _Reader(table, [sheet for sheet in sheets if sheet is not table.sheet], options, notes).source()


def _plans_table(sheets: Sequence[Sheet], options: ReadOptions, notes: Notes) -> Table:
    found = (find_table(sheet, PLAN) for sheet in (sheets[:1] if options.sheet else sheets))
    tables = [table for table in found if table and len(table.columns) > 1]
    if not tables:
        top = next((row for sheet in sheets for row in sheet.rows if any(row)), ())
        seen = f" Its first row has {listed([text for text in map(text_of, top) if text])}." if len(top) > 1 else ""
        raise refusal(
            f'No plan was found in this file. A table needs a row of headings with "id" or "name", and "duration".'
            f"{seen} {WE_READ}"
        )
    return _with_ids(
        choose_table(tables, lambda table: len(table.columns.keys() & {"id", "name", "after", "uses"}), notes)
    )


def _with_ids(table: Table) -> Table:
    """Beside a column of names, one headed "activity" or "task" holds the ids."""
    names = [
        column for column, heading in enumerate(map(PLAN.heading, table.titles)) if heading and heading[0] == "name"
    ]
    ids = next((column for column in names if text_of(table.titles[column]).casefold() in WORDS_FOR_WORK), None)
    if "id" in table.columns or ids is None or len(names) < 2:
        return table
    names.remove(ids)
    return table._replace(columns=table.columns | {"id": ids, "name": names[0]})


class _Reader:
    def __init__(self, table: Table, other_sheets: list[Sheet], options: ReadOptions, notes: Notes) -> None:
        self.table, self.options, self.notes = table, options, notes
        self.cells = Cells(table, options)
        self.settings = self._settings(other_sheets)
        self.other_sheets = other_sheets if self.settings is None else []
        self.capacities = read_capacities(self.other_sheets, options)
        self.resources = Names([*self.capacities, *self._exported_resources()])
        self.materials: dict[str, None] = {}
        self.unit = unit_of_plan(table, options)

    def source(self) -> Source:
        cells = self.cells
        if self.settings is None:
            drop_remarks(cells, self.notes)
        if not cells.rows:
            cells.raise_any()
            raise refusal(f"{self.table.place(self.table.heading_row)}: no activities follow the headings.")
        check_count(len(cells.rows))
        ids = (
            cells.column("id")
            if self.settings is not None and "id" in self.table.columns
            else row_ids(cells, self.notes)
        )
        outline = outline_of(cells) if self.settings is None else Outline([0] * len(ids), ids)
        parsers = self._parsers()
        rows = [self._fields(row, parsers) for row in cells.rows]
        links = table_links(cells, ids, self.other_sheets)
        resolve_percent_lags(links, ids, [fields.get("duration") for fields in rows])
        links = through_summaries(links, ids, outline)
        unknown = self._unknown_columns(parsers)
        activities: list[Document] = []
        places = {}
        for index, (row, fields) in enumerate(zip(cells.rows, rows, strict=True)):
            if outline.is_summary(index):
                message = "Summary rows became the groups of the rows under them, which take their links and dates: {}."
                self.notes.add("summary_rows", message, fields.get("name") or ids[index])
                if fields.get("uses"):
                    message = "Resources assigned to the summary rows {} are not levelled there."
                    self.notes.add("assignment_left_out", message, fields.get("name") or ids[index])
                for leaf in outline.leaves(index):
                    rows[leaf] = {time: fields[time] for time in ("not_before", "due") if time in fields} | rows[leaf]
                continue
            activity = {"id": ids[index] or None, "group": outline.groups[index], **fields, "after": links[index]}
            if extra := {
                title: cells.rows[row][column] for title, column in unknown.items() if cells.rows[row][column]
            }:
                activity["meta"] = extra | activity.get("meta", {})
            places[len(activities)] = self.table.place(row)
            activities.append(activity)
        document = self._document(activities)
        cells.raise_any()
        return Source(document, places)

    def _settings(self, other_sheets: list[Sheet]) -> Document | None:
        texts = self.cells.column("plan")
        for table in (find_table(sheet, SETTINGS) for sheet in other_sheets):
            texts += Cells(table, self.options).column("plan") if table else []
        if (settings := read_settings(texts)) is not None and "plan" in self.table.columns:
            column = self.table.columns["plan"]
            self.cells.rows = {
                row: cells for row, cells in self.cells.rows.items() if any(cells[:column] + cells[column + 1 :])
            }
        return settings

    def _exported_resources(self) -> list[str]:
        names = (self.settings or {}).pop("resource_names", [])
        return list(map(str, names)) if isinstance(names, list) else []

    def _parsers(self) -> dict[str, Parser]:
        def unit(field: str) -> str | None:
            """A heading's unit matters only where it is not the plan's."""
            named = self.table.units.get(field)
            return None if PLAN_UNITS.get(named or "") == (self.unit or "hours") else named

        parsers = activity_parsers(self.cells, unit, self.resources, self.materials)
        if self.settings is not None:  # only then can the calendars that a row names be known
            parsers["calendar"] = str
        return {field: parse for field, parse in parsers.items() if field in self.table.columns}

    def _fields(self, row: int, parsers: dict[str, Parser]) -> Document:
        read = self.cells.read
        return {field: value for field, parse in parsers.items() if (value := read(row, field, parse)) is not None}

    def _unknown_columns(self, parsers: dict[str, Parser]) -> dict[str, int]:
        used = {*parsers, "id", "after", "summary", *(["plan"] if self.settings is not None else [])}
        used |= {"before"} if not any(self.cells.column("after")) else set()
        used |= {"level"} if self.table.title("level").casefold() != "level" else set()
        titles = unknown_columns(self.cells, used, self.notes, SCHEDULE_COLUMNS if self.settings is not None else ())
        misspelt_columns(titles, PLAN, self.notes)
        return titles

    def _document(self, activities: list[Document]) -> Document:
        options = self.options
        if self.settings is not None:
            exact = self.settings.pop("activities", None)
            for activity in activities if isinstance(exact, dict) else ():
                activity |= fields if isinstance(fields := (exact or {}).get(activity["id"]), dict) else {}
            return self.settings | {"activities": activities}
        document: Document = {"activities": activities, "unit": self.unit, "timezone": options.timezone}
        if {"not_before", "tail"} <= self.table.columns.keys() and not any(self.cells.column("uses")):
            document["contours"] = [
                {"id": BOOKS_CONTOUR, "activities": [each["id"] for each in activities if each["id"]]}
            ]
        document["resources"] = settle_amounts(activities, self.capacities, self.notes) or None
        document |= time_settings(activities, self.unit, self.cells, self.notes)
        note_materials(self.materials, self.notes)
        return document | {"warnings": self.notes.warnings()}
