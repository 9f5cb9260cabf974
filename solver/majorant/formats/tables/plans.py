"""From a table with a row for each activity to a plan."""

import re
from functools import partial

from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions, flag
from majorant.formats.outline import Outline
from majorant.formats.source import Document, Source, check_count, refusal, warning
from majorant.formats.tables import planned_dates, progress
from majorant.formats.tables.cells import NO, Cells, check_value, unit_of_plan
from majorant.formats.tables.columns import Parser, activity_parsers, misspelt_columns, unknown_columns
from majorant.formats.tables.constraints import apply_constraint
from majorant.formats.tables.contents import Contents
from majorant.formats.tables.dates import is_date
from majorant.formats.tables.dating import TIMES, mixes_days_and_hours, put_on_open_calendar, time_settings
from majorant.formats.tables.headers import PLAN, SETTINGS
from majorant.formats.tables.heading_rows import find_table
from majorant.formats.tables.late_starts import late_starts
from majorant.formats.tables.layout import outline_of, row_ids, row_numbers
from majorant.formats.tables.links import Links, cycles_by_row, resolve_percent_lags, table_links
from majorant.formats.tables.lists import Names, linked_id, names_of
from majorant.formats.tables.plan_sheets import plan_tables
from majorant.formats.tables.planned_dates import PlannedDates
from majorant.formats.tables.progress import Progress
from majorant.formats.tables.references import References
from majorant.formats.tables.remarks import drop_remarks
from majorant.formats.tables.resources import assigned_uses, note_materials, read_capacities, settle_amounts
from majorant.formats.tables.routings import read_routings
from majorant.formats.tables.settings import SCHEDULE_COLUMNS, read_settings
from majorant.formats.tables.sheets import Sheet
from majorant.formats.tables.summaries import Summaries
from majorant.formats.tables.units import PLAN_UNITS, is_elapsed, seconds_in

BOOKS_CONTOUR = "I"
SPANNING = re.compile(r"level of effort|wbs summary|tt_loe|tt_wbs", re.IGNORECASE)
NO_LINKS = (
    "This plan has NO LINKS: no activity waits for another. "
    f"If a column lists predecessors, name it with {flag('column', 'after=HEADING')}."
)


def read_plan_table(content: str | bytes, options: ReadOptions) -> Source:
    notes, vocabulary = Notes(), PLAN.with_columns(options.columns())
    table, others = plan_tables(content, vocabulary, options, notes)
    cells = Cells(table, options)
    settings = _settings(cells, others)
    if settings is not None:
        return _exported_plan(cells, settings, notes)
    return _PlannersTable(Contents(cells, vocabulary, notes), others).source()


def _settings(cells: Cells, others: list[Sheet]) -> Document | None:
    texts = cells.column("plan")
    for table in (find_table(sheet, SETTINGS) for sheet in others):
        texts += Cells(table, cells.options).column("plan") if table else []
    if (settings := read_settings(texts)) is not None and "plan" in cells.table.columns:
        column = cells.table.columns["plan"]
        cells.rows = {row: texts for row, texts in cells.rows.items() if any(texts[:column] + texts[column + 1 :])}
    return settings


def _exported_plan(cells: Cells, settings: Document, notes: Notes) -> Source:
    """One of our own tables: its rows as they stand, and the rest from its settings."""
    _check_rows(cells)
    ids = cells.column("id") if "id" in cells.table.columns else row_ids(cells, notes)
    names = settings.pop("resource_names", [])
    rows = _Rows(cells, Names(map(str, names if isinstance(names, list) else [])))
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
    cells.raise_any()
    return Source(document, dict(enumerate(map(cells.place, work))))


def _check_rows(cells: Cells) -> None:
    if not cells.rows:
        cells.raise_any()
        raise refusal(f"{cells.table.place(cells.table.heading_row)}: no activities follow the headings.")
    check_count(len(cells.rows))
    for field in cells.table.columns.keys() & {"id", "wbs", "parent", "summary"}:
        for row in [row for row, text in zip(cells.rows, cells.column(field), strict=True) if text[:1] == "#"]:
            cells.read(row, field, check_value)


class _Rows:
    """Reads the cells that are an activity's own fields."""

    def __init__(self, cells: Cells, resources: Names) -> None:
        self._cells = cells
        self.materials: dict[str, None] = {}
        self.unit = unit_of_plan(cells.table, cells.options)
        # Under "Duration (weeks)", every plain number of the table is in weeks.
        own = None if cells.options.unit else cells.table.units.get("duration")
        self.plain_unit = own if own in ("w", "mo") else None
        parsers = activity_parsers(cells, self._unit_of, resources, self.materials)
        self.parsers: dict[str, Parser] = {
            field: parsers[kind] for field in cells.table.columns if (kind := field.partition(" ")[0]) in parsers
        }

    def read(self) -> list[Document]:
        cells, read = self._cells, self._cells.read
        parsers = self.parsers.items()
        rows = [
            {field: value for field, parse in parsers if (value := read(row, field, parse)) is not None}
            for row in cells.rows
        ]
        for field in cells.table.fields_like("uses")[1:]:
            for fields in rows:
                fields["uses"] = [*fields.get("uses", ()), *fields.pop(field, ())]
        for row, fields in zip(cells.rows, rows, strict=True) if "unit" in cells.table.columns else ():
            if "duration" in fields and (unit := cells.unit_in(row)):
                fields["duration"] = read(row, "duration", partial(cells.length, unit=unit))
        return rows

    def lag_unit(self, rows: list[Document]) -> str | None:
        """Beside durations such as "5 days", a plain lag is in days too."""
        lengths = (each["duration"] for each in rows if each.get("duration"))
        in_days = not self.unit and all(str(length)[-1] == "d" for length in lengths)
        return self.plain_unit or ("d" if in_days else None)

    def elapsed(self, work: dict[int, Document]) -> set[str]:
        cells = self._cells
        if (cells.table.units.get("duration") or "").startswith("e"):
            return {each["id"] for each in work.values()}
        texts = set(filter(is_elapsed, set(cells.column("duration"))))
        return {each["id"] for row, each in work.items() if cells.text(row, "duration") in texts} if texts else set()

    def keep_the_rest(
        self, work: dict[int, Document], used: set[str], notes: Notes, ignored: tuple[str, ...] = ()
    ) -> None:
        """The other columns go into `meta`."""
        cells = self._cells
        links = (each for field in ("after", "before", "link", "lag") for each in cells.table.fields_like(field))
        used = {*used, *self.parsers, *links, "id", "summary", "unit", "step", "job"}
        used |= {"level"} if cells.table.title("level").casefold() != "level" else set()
        titles = unknown_columns(cells, used, notes, ignored)
        misspelt_columns(titles, PLAN, notes)
        for row, activity in work.items() if titles else ():
            if extra := {title: cells.rows[row][at] for title, at in titles.items() if cells.rows[row][at]}:
                activity["meta"] = extra | activity.get("meta", {})

    def _unit_of(self, field: str) -> str | None:
        """A heading's unit matters only where it is not the plan's."""
        named = self._cells.table.units.get(field, self.plain_unit)
        return None if named == (self.unit or "hours")[0] else named


class _PlannersTable:
    def __init__(self, contents: Contents, others: list[Sheet]) -> None:
        self.cells, self.notes, self.others = contents.cells, contents.notes, others
        self.routings = self._settle_columns(contents)
        self.dates = PlannedDates(self.cells)
        if self.dates.unit:
            self.cells.assign("duration", self.cells.table.columns["duration"], self.dates.unit)
        self.capacities = read_capacities(others, self.cells.options)
        self.resources = Names(self.capacities)
        self.rows = _Rows(self.cells, self.resources)
        self.unit = self.rows.unit
        if not self.unit and "duration" not in self.cells.table.columns and self.dates.has_whole_days:
            self.unit = PLAN_UNITS["d"]
        self.measure = partial(seconds_in, unit=self.unit, day=self.dates.working_time.day)
        self.needs_dates = bool(self.cells.options.start or self.cells.options.week)

    def source(self) -> Source:
        cells, notes = self.cells, self.notes
        ids = self.routings[0] if self.routings else row_ids(cells, notes)
        outline = outline_of(cells, ids)
        fields = self._fields(ids, outline)
        summaries = Summaries(outline, ids, fields, self.measure)
        links = summaries.links_between_leaves(self._links(ids, fields), notes)
        summaries.mention(notes)
        work = self._work(ids, outline, fields, links)
        document = self._times(work, fields)
        summaries.bind_dates()
        activities = document["activities"] = list(work.values())
        put_on_open_calendar(document, self.rows.elapsed(work))
        if {"not_before", "tail"} <= cells.table.columns.keys() and not any(cells.column("uses")):
            document["contours"] = [
                {"id": BOOKS_CONTOUR, "activities": [each["id"] for each in activities if each["id"]]}
            ]
        document["resources"] = settle_amounts(activities, self.capacities, notes) or None
        note_materials(self.rows.materials, notes)
        is_unlinked = len(activities) > 1 and "contours" not in document and not any(links)
        document["warnings"] = [*[warning("no_links", NO_LINKS)] * is_unlinked, *notes.warnings()]
        if "name" in cells.table.columns and len(set(ids)) == len(ids):
            cells.problems += cycles_by_row(cells, ids, links)
        cells.raise_any()
        return Source(document, dict(enumerate(map(cells.place, work))))

    def _settle_columns(self, contents: Contents) -> tuple[list[str], dict[str, str]] | None:
        cells = self.cells
        if set(SCHEDULE_COLUMNS) <= set(cells.table.titles):  # our own schedule, without its settings
            cells.assign("start", None)
            cells.assign("finish", None)
        if cells.rows:
            contents.settle_headings()
            drop_remarks(cells, self.notes)
        _check_rows(cells)
        cells.fill_merged()
        References(contents).settle()
        routings = read_routings(contents)
        contents.find_resources()
        return routings

    def _fields(self, ids: list[str], outline: Outline) -> list[Document]:
        cells, rows = self.cells, self.rows.read()
        assigned = {} if any(cells.column("uses")) else assigned_uses(self.others, cells, ids, self.resources)
        has_constraints = "constraint" in cells.table.columns
        for place, (row, fields) in enumerate(zip(cells.rows, rows, strict=True)):
            if assigned:
                fields["uses"] = assigned.get(ids[place], [])
            is_missing = "duration" not in fields and not outline.is_summary(place) and not cells.text(row, "duration")
            if is_missing and (duration := self.dates.duration(row)) is not None:
                fields["duration"] = duration
                self.needs_dates |= duration != "0d"
            if has_constraints:
                apply_constraint(row, fields, cells, self.dates, self.measure)
        return rows

    def _links(self, ids: list[str], fields: list[Document]) -> Links:
        cells, names = self.cells, names_of(self.cells, ids)
        if "id" in cells.table.columns and not any(id[:1].isdecimal() for id in ids):
            # Smartsheet's links count the rows, whatever ids its columns hold.
            if (texts := [*filter(None, cells.column("after"))]) and all(text[0].isdecimal() for text in texts):
                names.add_aliases(zip(row_numbers(cells, self.notes), ids, strict=True))
                self.notes.add("links_count_rows", "The links are numbers and the ids are not, so they count the rows.")
        links = table_links(cells, ids, names, self.others, self.rows.lag_unit(fields))
        if self.routings and not any(links):
            links = [[before] if (before := self.routings[1].get(id)) else [] for id in ids]
        resolve_percent_lags(links, ids, [each.get("duration") for each in fields])
        return links

    def _work(self, ids: list[str], outline: Outline, fields: list[Document], links: Links) -> dict[int, Document]:
        """The activities, by their rows."""
        cells, work = self.cells, {}
        for place, (row, activity) in enumerate(zip(cells.rows, fields, strict=True)):
            if not outline.is_summary(place):
                activity["id"], activity["after"] = ids[place] or None, links[place]
                activity.setdefault("group", outline.groups[place])
                work[row] = activity
        if not cells.table.columns.keys() & {"active", "activity_type"}:
            return work
        idle = [
            row
            for row in work
            if cells.text(row, "active").lower() in NO or SPANNING.fullmatch(cells.text(row, "activity_type"))
        ]
        left_out = {work[row]["id"] for row in idle}
        for row in idle:
            message = "Inactive, level-of-effort and WBS summary rows were left out, with their links: {}."
            self.notes.add("inactive_left_out", message, work.pop(row).get("name") or cells.place(row))
        for activity in work.values() if idle else ():
            activity["after"] = [link for link in activity["after"] if linked_id(link) not in left_out]
        return work

    def _times(self, work: dict[int, Document], fields: list[Document]) -> Document:
        """The plan's start, calendar and reports. It takes the table's dates only if they say more than its links."""
        cells, dates, notes = self.cells, self.dates, self.notes
        reported = Progress(work, cells, dates, self.measure, self.rows.lag_unit(fields))
        begun = {state.row for state in reported.states}
        for row, start in late_starts(work, cells, dates, self.measure):
            if row not in begun:
                work[row]["not_before"] = start.isoformat()
                message = "These start later than their links require, and are held to the table's dates: {}."
                notes.add("starts_kept", message, work[row].get("name") or work[row]["id"])
        is_dated = bool(dates) and (
            self.needs_dates
            or bool(begun)
            or any(is_date(each.get(field)) for each in fields for field in TIMES)
            or (not dates.disagree and mixes_days_and_hours(fields))
        )
        used = {"constraint", *(planned_dates.FIELDS if is_dated else ()), *(progress.FIELDS if begun else ())}
        self.rows.keep_the_rest(work, used, notes)
        dates.mention_unit(notes)
        if is_dated:
            dates.check(list(work))
        settings = time_settings(fields, self.unit, cells, notes, dates.settings(notes) if is_dated else {})
        updates = reported.updates(notes, settings["start"])
        return settings | {"unit": self.unit, "timezone": cells.options.timezone, "updates": updates}
