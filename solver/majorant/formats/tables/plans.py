"""From a table with a row for each activity to a plan."""

import re
from functools import partial

from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions, flag
from majorant.formats.outline import Outline
from majorant.formats.source import Document, Source, refusal, warning
from majorant.formats.tables import planned_dates, progress
from majorant.formats.tables.activity_rows import ActivityRows, check_rows
from majorant.formats.tables.cells import NO, Cells
from majorant.formats.tables.constraints import apply_constraint
from majorant.formats.tables.contents import Contents
from majorant.formats.tables.dates import is_date
from majorant.formats.tables.dating import TIMES, mixes_days_and_hours, put_on_open_calendar, time_settings
from majorant.formats.tables.events import read_events
from majorant.formats.tables.exported import exported_plan, holds_settings, settings_of
from majorant.formats.tables.headers import PLAN
from majorant.formats.tables.heading_rows import find_table
from majorant.formats.tables.late_starts import LateStarts
from majorant.formats.tables.layout import outline_of
from majorant.formats.tables.links import Links, cycles_by_row, join_rows_of_links, resolve_percent_lags, table_links
from majorant.formats.tables.lists import linked_id
from majorant.formats.tables.names import Names, names_of
from majorant.formats.tables.plan_sheets import plan_tables
from majorant.formats.tables.planned_dates import PlannedDates
from majorant.formats.tables.progress import Progress
from majorant.formats.tables.references import References
from majorant.formats.tables.remarks import drop_remarks
from majorant.formats.tables.resource_columns import find_amounts, find_resources
from majorant.formats.tables.resources import assigned_uses, note_materials, read_capacities, settle_amounts
from majorant.formats.tables.routings import ImpliedLinks, read_routings
from majorant.formats.tables.row_ids import row_ids, row_numbers
from majorant.formats.tables.rule_columns import add_baselines, take_orders, take_other_rules, take_rates
from majorant.formats.tables.rule_sheets import RuleSheets
from majorant.formats.tables.rule_tables import holds_work, mention_other_sheets, rule_tables
from majorant.formats.tables.settings import SCHEDULE_COLUMNS
from majorant.formats.tables.sheets import Sheet, open_sheets
from majorant.formats.tables.summaries import Summaries
from majorant.formats.tables.units import PLAN_UNITS, seconds_in

BOOKS_CONTOUR = "I"
SPANNING = re.compile(r"level of effort|wbs summary|tt_loe|tt_wbs", re.IGNORECASE)
NO_LINKS = (
    "This plan has NO LINKS: no activity waits for another. "
    f"If a column lists predecessors, name it with {flag('column', 'after=HEADING')}."
)


def read_plan_table(content: str | bytes, options: ReadOptions) -> Source:
    notes, vocabulary = Notes(), PLAN.with_columns(options.columns())
    sheets = open_sheets(content, vocabulary, options.sheet)
    is_ours = any(map(holds_settings, sheets))
    found = rule_tables([] if is_ours else sheets, options, notes)
    rest = sheets if is_ours else found.others
    if "templates" in found.tables and not any(holds_work(find_table(sheet, vocabulary)) for sheet in rest):
        mention_other_sheets(found, notes)
        return _orders_alone(RuleSheets(found, None, options, notes), notes)
    table, others = plan_tables(rest or sheets, vocabulary, options, notes)
    rules = RuleSheets(found, table, options, notes)
    cells = Cells(table, rules.options)
    settings = settings_of(cells, others)
    if settings is not None:
        return exported_plan(cells, settings, others, notes)
    return _PlannersTable(Contents(cells, vocabulary, notes), others, rules).source()


def _orders_alone(rules: RuleSheets, notes: Notes) -> Source:
    options, orders = rules.options, rules.tables["orders"]
    if not rules.orders:
        raise refusal(f"{orders.table.place(orders.table.heading_row)}: no orders follow the headings.")
    times = time_settings([*rules.orders, *rules.steps()], options.unit, orders, notes, rules.calendars)
    document = rules.added_to(times | {"unit": options.unit, "timezone": options.timezone}, {})
    return Source(document | {"warnings": notes.warnings()})


class _PlannersTable:
    def __init__(self, contents: Contents, others: list[Sheet], rules: RuleSheets) -> None:
        self.cells, self.notes, self.others, self.rules = contents.cells, contents.notes, others, rules
        self.capacities = read_capacities(others, self.cells.options)
        if "resources" not in rules.tables:
            rules.known.resources = Names([*self.capacities, *rules.known.resources.exact])
        self.implied = self._settle_columns(contents)
        self.dates = PlannedDates(self.cells)
        if self.dates.unit:
            self.cells.assign("duration", self.cells.table.columns["duration"], self.dates.unit)
        self.resources = rules.known.resources
        self.rows = ActivityRows(self.cells, rules.known)
        self.unit = self.rows.unit
        if not self.unit and "duration" not in self.cells.table.columns and self.dates.has_whole_days:
            self.unit = PLAN_UNITS["d"]
        self.measure = partial(seconds_in, unit=self.unit, day=self.dates.working_time.day)
        self.needs_dates = bool(self.cells.options.start or self.cells.options.week)

    def source(self) -> Source:
        cells, notes = self.cells, self.notes
        ids = self.implied.ids if self.implied else row_ids(cells, notes)
        outline = outline_of(cells, ids, () if "id" in cells.table.columns else self.dates.spans())
        fields = self._fields(ids, outline)
        summaries = Summaries(outline, ids, fields, self.measure)
        links = summaries.links_between_leaves(self._links(ids, fields), notes)
        summaries.mention(notes)
        work = self._work(ids, outline, fields, links)
        document = self._times(work, fields)
        summaries.bind_dates()
        activities = document["activities"] = list(work.values())
        put_on_open_calendar(document, activities, self.rows.elapsed(work))
        if {"not_before", "tail"} <= cells.table.columns.keys() and not any(cells.column("uses")):
            document["contours"] = [
                {"id": BOOKS_CONTOUR, "activities": [each["id"] for each in activities if each["id"]]}
            ]
        if not self.rules.resources:
            document["resources"] = settle_amounts(activities, self.capacities, notes) or None
        document = self.rules.added_to(document, self.capacities)
        note_materials(self.rows.materials, notes)
        is_unlinked = len(activities) > 1 and "contours" not in document and not any(links)
        is_unlinked = is_unlinked and not self.rules.templates and "materials" not in document
        document["warnings"] = [*[warning("no_links", NO_LINKS)] * is_unlinked, *notes.warnings()]
        if "name" in cells.table.columns and len(set(ids)) == len(ids):
            cells.problems += cycles_by_row(cells, ids, links)
        return self.rows.source(document, work)

    def _settle_columns(self, contents: Contents) -> ImpliedLinks | None:
        cells = self.cells
        if set(SCHEDULE_COLUMNS) <= set(cells.table.titles):  # our own schedule, without its settings
            cells.assign("start", None)
            cells.assign("finish", None)
        if cells.rows:
            take_rates(cells, contents.vocabulary)
            contents.settle_headings()
            drop_remarks(cells, self.notes)
            join_rows_of_links(cells)
        check_rows(cells)
        cells.fill_merged()
        if not (implied := read_events(contents)):
            References(contents).settle()
        implied = implied or read_routings(contents)
        find_amounts(contents, self.capacities)
        take_orders(cells, contents.vocabulary, self.rules.known.orders)
        take_other_rules(cells, contents.vocabulary, self.rules.known, self.notes)
        find_resources(contents, has_other_links=bool(implied or self.others))
        return implied

    def _fields(self, ids: list[str], outline: Outline) -> list[Document]:
        cells, rows = self.cells, self.rows.read()
        assigned = {} if any(cells.column("uses")) else assigned_uses(self.others, cells, ids, self.resources)
        has_constraints = "constraint" in cells.table.columns
        for place, (row, fields) in enumerate(zip(cells.rows, rows, strict=True)):
            if assigned:
                fields["uses"] = assigned.get(ids[place], [])
            is_missing = "duration" not in fields and not outline.is_summary(place) and not cells.text(row, "duration")
            if is_missing and "rate" not in fields and (duration := self.dates.duration(row)) is not None:
                fields["duration"] = duration
                self.needs_dates |= duration != "0d"
            if has_constraints:
                apply_constraint(row, fields, cells, self.dates, self.measure)
        return rows

    def _links(self, ids: list[str], fields: list[Document]) -> Links:
        cells, names = self.cells, names_of(self.cells, ids)
        # Smartsheet's links count the rows, whatever ids its columns hold.
        has_text_ids = "id" in cells.table.columns and not any(id[:1].isdecimal() for id in ids)
        if has_text_ids and {text[0].isdecimal() for text in cells.column("after") if text} == {True}:
            names.add_aliases(zip(row_numbers(cells, self.notes), ids, strict=True))
            self.notes.add("links_count_rows", "The links are numbers and the ids are not, so they count the rows.")
        links = table_links(cells, ids, names, self.others, self.rows.lag_unit(fields))
        if self.implied and not any(links):
            links = [[*self.implied.before.get(id, ())] for id in ids]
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
        LateStarts(work, cells, dates, self.measure).keep(begun, notes)
        is_dated = bool(dates) and (
            self.needs_dates
            or bool(begun)
            or any(is_date(each[field]) for field in TIMES for each in fields if field in each)
            or (not dates.disagree and mixes_days_and_hours(fields))
        )
        used = {"constraint", *(planned_dates.FIELDS if is_dated else ()), *(progress.FIELDS if begun else ())}
        used |= add_baselines(work, cells, has_dates=is_dated or bool(cells.options.start))
        self.rows.keep_the_rest(work, used, notes)
        dates.mention_unit(notes)
        if is_dated:
            dates.check(list(work))
        own = self.rules.calendars
        implied = dates.settings(notes, with_week="calendar" not in own) if is_dated else {}
        settings = time_settings([*fields, *self.rules.orders], self.unit, cells, notes, own | implied)
        updates = reported.updates(notes, settings["start"])
        return settings | {"unit": self.unit, "timezone": cells.options.timezone, "updates": updates}
