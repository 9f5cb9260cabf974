"""The cells of a table of updates as values. They are read without the plan, so its ids and unit are unknown."""

from collections.abc import Mapping
from functools import partial

from majorant.document import kinds
from majorant.document.fields import UPDATES
from majorant.document.records import Field
from majorant.errors import InputError
from majorant.formats.source import Document
from majorant.formats.tables.cells import TIME_FIELDS, Cells, read_flag, unit_of_plan
from majorant.formats.tables.columns import Parser, activity_parsers, read_meta
from majorant.formats.tables.dates import from_serial, is_serial
from majorant.formats.tables.dating import TIMES, read_week
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.links import read_link_type, with_max_lags
from majorant.formats.tables.lists import json_in, read_links, read_uses, split_list
from majorant.formats.tables.names import Known, Names, tidy_ids
from majorant.formats.tables.resources import read_units
from majorant.formats.tables.rule_cells import read_names, read_quantity, read_rate

ID_COLUMNS = ("activity", "from", "to", "after", "before")
OTHER_IDS = ("location", "material", "order", "template")


class UpdateCells:
    """`types` gives each row's type of update."""

    def __init__(self, cells: Cells, types: Mapping[int, str]) -> None:
        self._cells = cells
        self.materials: dict[str, None] = {}
        self._known = Known()
        self._resources = self._known.resources
        ids = {row: cells.text(row, "activity") for row in cells.rows}
        self._tidied = tidy_ids(
            {id for field in ID_COLUMNS for text in cells.column(field) for id in split_list(text, self._resources)}
        )
        self._tidied_in = {field: tidy_ids(set(cells.column(field))) for field in OTHER_IDS}
        self._ids = Names(map(self.id, filter(None, ids.values())), are_all=False)
        added = [(cells.text(row, "name"), self.id(id)) for row, id in ids.items() if types.get(row) == "added"]
        self._ids.add_aliases(filter(all, added))
        self._has_dates = _has_dates(cells, types)
        self.activity = self._activity_parsers()

    def id(self, text: str) -> str:
        return self._tidied.get(text, text)

    def own_id(self, text: str, column: str) -> str:
        """Of something other than an activity."""
        return self._tidied_in[column].get(text, text)

    def parser(self, field: Field) -> Parser:
        """For a field of an update, or of anything but an activity."""
        unit = self._unit(field.name, self._cells.options.unit)
        by_name: dict[str, Parser] = {
            "resource": self.resource,
            "uses": self._used,
            "week": _week,
            "skills": partial(read_names, names=self._known.skills),
            "after": self.activity["after"],
            "due": self.activity["due"],
            **{name: partial(self.own_id, column=name) for name in OTHER_IDS},
            **dict.fromkeys(("quantity", "done", "stock", "limit"), partial(read_quantity, cells=self._cells)),
        }
        by_kind: list[tuple[kinds.Kind, Parser]] = [
            (kinds.ID, self.id),
            (kinds.TEXT, str),
            (kinds.FLAG, read_flag),
            (kinds.META, read_meta),
            (kinds.LINK_TYPE, read_link_type),
            (kinds.TIME, partial(self._moment, unit=unit)),
            (kinds.DURATION, partial(self._cells.length, unit=unit)),
            (kinds.LAG, partial(self._cells.length, unit=unit)),
        ]
        plain = self._number if field.kind.schema.get("type") in ("integer", "number") else _text_or_json
        return by_name.get(field.name) or next((parse for kind, parse in by_kind if kind == field.kind), plain)

    def resource(self, text: str) -> str:
        return self._resources.find_or_add(text)

    def _activity_parsers(self) -> dict[str, Parser]:
        # As in a plan's table, a unit in the heading of the durations is that of the activity's other numbers.
        unit = partial(self._unit, default=unit_of_plan(self._cells.table, self._cells.options))
        parsers = activity_parsers(self._cells, unit, self._known, self.materials)
        uses = parsers["uses"]
        return parsers | {
            **{field: partial(self._moment, unit=unit(field)) for field in TIMES},
            "due": partial(self._deadline, unit=unit("due")),
            **{field: partial(self._links, unit=unit(field)) for field in ("after", "before")},
            "uses": lambda text: _in_whole_amounts(uses(text)),
            "calendar": self.id,
            "order": partial(self.own_id, column="order"),
            "rate": partial(read_rate, cells=self._cells, machine=self.resource, unit=self._cells.options.unit),
            "baseline_start": partial(self._moment, unit=unit("baseline_start")),
            "baseline_finish": partial(self._deadline, unit=unit("baseline_finish")),
        }

    def with_max_lags(self, text: str, links: list[str | Document]) -> list[str | Document]:
        unit = unit_of_plan(self._cells.table, self._cells.options)
        return with_max_lags(text, links, self._cells, unit and unit[0])

    def _unit(self, field: str, default: str | None) -> str | None:
        return self._cells.table.units.get(field, default and default[0])

    def _moment(self, text: str, unit: str | None) -> object:
        if self._has_dates and is_serial(plain := self._cells.moment(text)):
            return from_serial(plain)
        return self._cells.moment(text, unit)

    def _deadline(self, text: str, unit: str | None) -> object:
        if self._has_dates and is_serial(plain := self._cells.moment(text)):
            return from_serial(plain, is_deadline=True)
        return self._cells.deadline(text, unit)

    def _number(self, text: str) -> float:
        number = read_units(text, self._cells)
        return int(number) if number.is_integer() else number

    def _links(self, text: str, unit: str | None) -> list[str | Document]:
        links = read_links(text, self._ids, self._cells, unit)
        return [self.id(link) if isinstance(link, str) else link for link in links]

    def _used(self, text: str) -> list[str]:
        """The resources that reported work ran on. Their amounts are the plan's."""
        uses = read_uses(text, self._resources, self._cells, self.materials)
        if any(isinstance(use, dict) and "one_of" in use for use in uses):
            raise BadCell("is a choice. Name the resource that the work ran on.")
        return [use.get("resource", use) if isinstance(use, dict) else use for use in uses]


def _has_dates(cells: Cells, types: Mapping[int, str]) -> bool:
    """If so, a time such as 46401 is Excel's day number, and no count of the plan's unit."""
    times = {
        cells.text(row, field)
        for row in cells.rows
        for field in TIME_FIELDS
        if field != "from" or _is_from_a_time(types.get(row, ""))
    }
    return cells.show_dates(times)


def _is_from_a_time(type: str) -> bool:
    field = UPDATES[type].record.fields.get("from") if type in UPDATES else None
    return field is not None and field.kind == kinds.TIME


def _in_whole_amounts(uses: object) -> list[object]:
    """A plan's table rescales a capacity to suit its shares, which an update cannot do."""
    assert isinstance(uses, list)
    whole = []
    for use in uses:
        if isinstance(use, dict) and isinstance(amount := use.get("amount"), float):
            if amount < 1 or not amount.is_integer():
                raise BadCell(
                    f"asks for {amount:g} of a resource. Write a whole amount, counted as its capacity is in the plan."
                )
            use["amount"] = int(amount)
        whole.append(use)
    return whole


def _week(text: str) -> object:
    try:
        return json_in(text) if text.startswith("{") else read_week(text)
    except InputError:
        raise BadCell('is not days and shifts. Write it as "mon-fri 08:00-12:00 13:00-17:00".') from None


def _text_or_json(text: str) -> object:
    return json_in(text) if text.startswith(("[", "{")) else text
