"""The sheets that say more of resources than their capacities: skills, calendars, changeovers and travel."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from majorant.formats.source import Document
from majorant.formats.tables.columns import Parser
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.names import Known
from majorant.formats.tables.resources import amount_of, names_in, read_units
from majorant.formats.tables.rule_cells import read_names
from majorant.formats.tables.sheets import text_of
from majorant.formats.tables.side_tables import SideTable, listed_in

ANY = ("*", "any", "any other", "other", "любое", "любой", "любая", "другое", "прочие")


class ResourceSheets:
    """Adds the resources and skills that they list to `known`."""

    def __init__(self, tables: Mapping[str, SideTable], known: Known) -> None:
        self._known, self._are_listed = known, "resources" in tables
        self._resources: dict[str, Document] = {}
        if table := tables.get("resources"):
            self._list(table)
        if table := tables.get("capacities"):
            self._add_capacities(table)
        if table := tables.get("changeovers"):
            self._add_times(table, "changeover", lambda text: "*" if text.lower() in ANY else known.family(text))
        if table := tables.get("travel"):
            self._add_times(table, "travel", known.locations.find_or_add)

    def all_for(self, activities: Iterable[Document], capacities: Mapping[str, float | None]) -> list[Document]:
        """With no sheet of resources, also those that the activities name, each as large as any of them needs."""
        resources = dict(self._resources)
        for activity in () if self._are_listed else activities:
            rated = rate if isinstance(rate := activity.get("rate"), dict) else ()
            for use in (*activity.get("uses", ()), *rated):
                for name in names_in(use):
                    resource = resources.setdefault(name, {"id": name})
                    resource["capacity"] = capacities.get(name) or max(resource.get("capacity", 1), amount_of(use))
        return list(resources.values())

    def _list(self, table: SideTable) -> None:
        known = self._known
        parsers: dict[str, Parser] = {
            "capacity": partial(read_units, cells=table),
            "skills": lambda text: [*map(known.skills.find_or_add, read_names(text, known.skills))],
        }
        parsers |= {"name": str} if "id" in table.table.columns else {}
        if known.calendars.exact:
            parsers["calendar"] = listed_in(known.calendars, "calendar")
        else:
            table.assign("calendar", None)
        for row, id in table.ids().items():
            self._resources[known.resources.find_or_add(id)] = {"id": id, **table.values(row, parsers)}
        known.resources.add_aliases((each["name"], id) for id, each in self._resources.items() if "name" in each)

    def _rows(self, table: SideTable) -> Iterator[tuple[int, list[Document]]]:
        """Each row with the resources that it names."""
        names = self._known.resources
        find = listed_in(names, "resource") if self._are_listed else names.find_or_add
        table.fill_down("resource")
        for row in (row for row in table.rows if table.has(row, "resource")):
            ids = table.read(row, "resource", lambda text: [*map(find, read_names(text, names))]) or ()
            yield row, [self._resources.setdefault(id, {"id": id}) for id in ids]

    def _add_capacities(self, table: SideTable) -> None:
        parsers: dict[str, Parser] = {field: table.time(field) for field in ("from", "to")}
        parsers["calendar"] = listed_in(self._known.calendars, "calendar")
        parsers["capacity"] = partial(read_units, cells=table)
        for row, resources in self._rows(table):
            period = table.values(row, parsers)
            for resource in resources if table.has(row, "capacity") else ():
                resource.setdefault("capacities", []).append(period)

    def _add_times(self, table: SideTable, field: str, name: Parser) -> None:
        """A row for each pair, or else a matrix with a column for each place or family that comes next."""
        titles = {at: text for at, title in enumerate(table.table.titles) if (text := text_of(title))}
        targets = {} if "to" in table.table.columns else titles
        for at in (at for at in targets if at not in table.table.columns.values()):
            table.assign(f"to {at}", at)
        for row, resources in self._rows(table):
            if not table.has(row, "from", *(() if targets else ("to", "duration"))):
                continue
            ends = {each: targets[table.table.columns[each]] for each in table.table.fields_like("to") if targets}
            for column, target in (ends or {"duration": table.text(row, "to")}).items():
                unit = table.table.units.get("duration")
                time = table.values(row, {column: partial(table.length, unit=unit)}).get(column)
                for resource in resources if time is not None else ():
                    times = resource.setdefault(field, {}).setdefault(name(table.text(row, "from")), {})
                    if times.setdefault(name(target), time) != time:
                        table.refuse(row, column, BadCell("differs from an earlier row for that pair. Keep one."))
