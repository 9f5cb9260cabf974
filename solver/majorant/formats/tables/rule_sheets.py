"""From the sheets beside a plan's activities to its settings, calendars, resources, places, materials and orders."""

from collections.abc import Collection, Iterator, Mapping

from msgspec.structs import replace

from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.source import Document
from majorant.formats.tables.calendar_sheet import read_calendars
from majorant.formats.tables.cells import Cells, unit_of_plan
from majorant.formats.tables.columns import Parser
from majorant.formats.tables.dates import readings_of
from majorant.formats.tables.headers import RULES
from majorant.formats.tables.lists import SKILL
from majorant.formats.tables.names import Known, Names
from majorant.formats.tables.order_sheets import read_orders, read_templates
from majorant.formats.tables.resource_sheets import ResourceSheets
from majorant.formats.tables.rule_cells import time_in_heading
from majorant.formats.tables.rule_columns import take_orders
from majorant.formats.tables.rule_tables import RuleTables, holds_work
from majorant.formats.tables.settings_sheet import UNITS, read_plan_settings
from majorant.formats.tables.sheets import Table, headings_in, text_of
from majorant.formats.tables.side_tables import SideTable, listed_in
from majorant.formats.tables.units import unit_named

# Beside any of these, a resource is as its row says. Otherwise its capacity is rescaled to suit shares such as 50%.
OF_RESOURCES = {"templates", "capacities", "changeovers", "travel", "calendars"}


class RuleSheets:
    """`work` is the table of the activities, if there is one. `options` then has what the settings say too."""

    def __init__(self, found: RuleTables, work: Table | None, options: ReadOptions, notes: Notes) -> None:
        self.known, self._notes = Known(), notes
        options = _with_date_order(options, found, work)
        self.fields = read_plan_settings(found.settings, options, notes) if found.settings else {}
        stated = {name: self.fields.pop(name, None) for name in ("unit", "start", "timezone")}
        options = replace(options, **{name: getattr(options, name) or value for name, value in stated.items()})
        steps = found.tables.get("templates")
        options = self.options = replace(options, unit=options.unit or _common_unit(steps, work, options))
        self.tables = {kind: SideTable(found.tables[kind], options, notes) for kind in _in_use(found, work, options)}
        self.calendars = self._calendars()
        self._read_places_and_materials()
        lists_resources = not self.tables.keys().isdisjoint({"resources", *OF_RESOURCES})
        self.resources = ResourceSheets(self.tables, self.known) if lists_resources else None
        self.templates = read_templates(self.tables["templates"], self.known, self.calendars) if steps else []
        orders = self.tables.get("orders")
        self.orders = [*read_orders(orders, self.known, has_activities=bool(work)).values()] if orders else []
        for kind, table in self.tables.items():
            if kind not in ("templates", "orders"):
                table.mention_unread()
        if faulty := [table for table in self.tables.values() if table.problems]:
            faulty[0].problems += [problem for table in faulty[1:] for problem in table.problems]
            faulty[0].raise_any()

    def steps(self) -> list[Document]:
        return [step for template in self.templates for step in template["activities"]]

    def added_to(self, document: Document, capacities: Mapping[str, float | None]) -> Document:
        """The plan's document, with all that these sheets hold, and the orders and materials that it only names."""
        work = [*document.get("activities", ()), *self.steps()]
        calendars = {each["id"]: each for source in (self.calendars, document) for each in source.get("calendars", ())}
        with_work = dict.fromkeys(each["order"] for each in work if "order" in each)
        self._mention_idle_cells(work, with_work)
        more = {
            "calendars": list(calendars.values()),
            "templates": self.templates,
            "orders": self.orders or [{"id": id} for id in with_work],
            "materials": self.fields.get("materials") or [{"id": id} for id in sorted(self.known.materials.exact)],
            "resources": self.resources and self.resources.all_for(work, capacities),
        }
        return document | self.fields | {field: value for field, value in more.items() if value}

    def _calendars(self) -> Document:
        """The plan's `calendar` and `calendars`."""
        calendars = read_calendars(self.tables["calendars"]) if "calendars" in self.tables else []
        ids = [self.known.calendars.find_or_add(each["id"]) for each in calendars]
        if ids and "calendar" not in self.fields and not self.options.week:
            message = 'The first calendar, {}, was taken for the plan\'s. Name another, or "none", under Settings.'
            self._notes.add("calendar_assumed", message, ids[0])
        own = self.fields.pop("calendar", ids[0] if ids else None)
        if own and not ids:
            self._notes.add("unknown_settings", "No sheet lists calendars, so the plan does not follow {}.", own)
        stated = {"calendar": own and (self.known.calendars.find(own) or own), "calendars": calendars}
        return {field: value for field, value in stated.items() if value and ids}

    def _read_places_and_materials(self) -> None:
        known = self.known
        if table := self.tables.get("locations"):
            parsers: dict[str, Parser] = {"name": str, "capacity": table.quantity}
            parsers["calendar"] = listed_in(known.calendars, "calendar")
            rows = table.ids().items()
            self.fields["locations"] = [{"id": id, **table.values(row, parsers)} for row, id in rows]
            known.list_places(self.fields["locations"])
        materials: dict[str, Document] = {}
        if table := self.tables.get("materials"):
            parsers = {"name": str, "stock": table.quantity, "limit": table.quantity}
            rows = table.ids().items()
            materials = {known.materials.find_or_add(id): {"id": id, **table.values(row, parsers)} for row, id in rows}
            known.materials.add_aliases((each["name"], id) for id, each in materials.items() if "name" in each)
        if table := self.tables.get("deliveries"):
            find = listed_in(known.materials, "material") if materials else known.materials.find_or_add
            table.fill_down("material")
            for row in (row for row in table.rows if table.has(row, "material", "at", "amount")):
                delivery = table.values(row, {"at": table.time("at"), "amount": table.quantity})
                if id := table.read(row, "material", find):
                    materials.setdefault(id, {"id": id}).setdefault("deliveries", []).append(delivery)
        if materials:
            self.fields["materials"], known.lists_materials = list(materials.values()), True

    def _mention_idle_cells(self, work: list[Document], with_work: Collection[str]) -> None:
        for order in (each for each in self.orders if "template" not in each and each["id"] not in with_work):
            message = "These orders have no template, and no activity names them: {}."
            self._notes.add("order_empty", message, order["id"])
        places = (each["location"] for each in (*self.orders, *work) if "location" in each)
        for place in places if "locations" in self.tables else ():
            if place not in self.known.locations.exact:
                message = "The sheet of locations does not list {}, so any amount of work may go on there at once."
                self._notes.add("location_not_listed", message, place)
        rated = {each["id"] for each in self.templates if any("rate" in step for step in each["activities"])}
        for order in (each for each in self.orders if "quantity" in each and each.get("template") not in rated):
            message = 'The quantities of {} do not change any duration, since no step of their templates has a "rate".'
            self._notes.add("quantity_unused", message, order["id"])


def _common_unit(steps: Table | None, work: Table | None, options: ReadOptions) -> str | None:
    """That in a heading of the durations, where templates need to share it. With no durations, that of the rates."""
    tables = [table for table in (steps, work) if table]
    if any(table.columns.keys() & {"duration", "finish"} for table in tables):
        return next(filter(None, (unit_of_plan(table, options) for table in tables)), None) if steps else None
    rates = (table.titles[found[1]] for table in tables if (found := headings_in(table.titles, RULES).get("rate")))
    unit = unit_named(time_in_heading(str(next(rates, "")))) if holds_work(tables[0]) else None
    return UNITS.get(unit or "")


def _with_date_order(options: ReadOptions, found: RuleTables, work: Table | None) -> ReadOptions:
    """A date that can be read only one way settles those of the other sheets too."""
    if not found.settings and found.tables.keys() <= {"resources"}:
        return options
    tables = filter(None, (work, *found.tables.values()))
    orders = {Cells(table, options).date_order for table in tables}
    dates = (readings_of(text_of(cell)) for row in (found.settings.rows if found.settings else ()) for cell in row)
    orders = (orders | {each.order() for each in dates if each}) - {None}
    return replace(options, date_order=options.date_order or (orders.pop() if len(orders) == 1 else None))


def _in_use(found: RuleTables, work: Table | None, options: ReadOptions) -> Iterator[str]:
    """An ordinary workbook may list its materials, orders or skills too. They count only if the work names them."""
    tables = [table for table in (work, found.tables.get("templates")) if table]
    rules = {field for table in tables for field in (*headings_in(table.titles, RULES), *table.columns)}
    for kind in found.tables:
        if kind in ("materials", "deliveries"):
            is_used = not rules.isdisjoint(("consumes", "produces"))
        elif kind == "resources":
            is_used = not OF_RESOURCES.isdisjoint(found.tables) or _needs_skills(found.tables[kind], work, rules)
        else:
            is_used = kind != "orders" or "templates" in found.tables or _names_orders(found, work, options)
        if is_used:
            yield kind


def _needs_skills(resources: Table, work: Table | None, rules: set[str]) -> bool:
    cells = (text_of(cell) for row in (work.sheet.rows if work else ()) for cell in row)
    return "skills" in resources.columns and ("skill" in rules or any(map(SKILL.search, cells)))


def _names_orders(found: RuleTables, work: Table | None, options: ReadOptions) -> bool:
    if work is None or "order" in work.columns:
        return work is not None
    cells = Cells(work, options)
    take_orders(cells, RULES, Names(Cells(found.tables["orders"], options).column("id")))
    return "order" in cells.table.columns
