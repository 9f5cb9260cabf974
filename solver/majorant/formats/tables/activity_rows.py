"""The cells of a plan's table that are each activity's own fields."""

from functools import partial

from majorant.errors import shown
from majorant.formats.notes import Notes
from majorant.formats.source import Document, Source, check_count, refusal
from majorant.formats.tables.cells import NOTHING, Cells, unit_of_plan
from majorant.formats.tables.columns import Parser, activity_parsers, misspelt_columns, unknown_columns
from majorant.formats.tables.faults import BadCell, check_value
from majorant.formats.tables.headers import PLAN
from majorant.formats.tables.names import Known
from majorant.formats.tables.units import is_elapsed


def check_rows(cells: Cells) -> None:
    if not cells.rows:
        cells.raise_any()
        raise refusal(f"{cells.table.place(cells.table.heading_row)}: no activities follow the headings.")
    check_count(len(cells.rows))
    for field in filter(cells.table.columns.__contains__, ("id", "wbs", "parent", "summary")):
        for row in [row for row, text in zip(cells.rows, cells.column(field), strict=True) if text[:1] == "#"]:
            cells.read(row, field, check_value)


class ActivityRows:
    def __init__(self, cells: Cells, known: Known) -> None:
        self._cells = cells
        self.materials: dict[str, None] = {}
        self.unit = unit_of_plan(cells.table, cells.options)
        # Under "Duration (weeks)", every plain number of the table is in weeks.
        own = None if cells.options.unit else cells.table.units.get("duration")
        self.plain_unit = own if own in ("w", "mo") else None
        parsers = activity_parsers(cells, self._unit_of, known, self.materials)
        if known.calendars.exact:
            parsers["calendar"] = lambda text: None if text.lower() in NOTHING else known.calendars.find(text) or text
        self.parsers: dict[str, Parser] = {
            field: parsers[kind] for field in cells.table.columns if (kind := field.partition(" ")[0]) in parsers
        }

    def read(self) -> list[Document]:
        cells, read = self._cells, self._cells.read
        parsers = list(self.parsers.items())
        if "rate" in cells.table.columns and "duration" in self.parsers:  # a dash then stands for the unused one
            length = self.parsers["duration"]
            parsers = list(
                (self.parsers | {"duration": lambda text: None if text in NOTHING else length(text)}).items()
            )
        rows: list[Document] = [{} for _ in cells.rows]
        for row, fields in zip(cells.rows, rows, strict=True):
            for field, parse in parsers:
                if (value := read(row, field, parse)) is not None:
                    fields[field] = value
        for row, fields in zip(cells.rows, rows, strict=True) if "rate" in cells.table.columns else ():
            if "rate" in fields and "duration" in fields:
                cells.refuse(row, "rate", BadCell("stands beside a duration. Keep one of the two."))
        for field in [*cells.table.fields_like("uses")[1:], *cells.table.fields_like("skill")]:
            for fields in rows:
                fields["uses"] = [*fields.get("uses", ()), *fields.pop(field, ())]
        for row, fields in zip(cells.rows, rows, strict=True) if "unit" in cells.table.columns else ():
            if "duration" in fields and (unit := cells.unit_in(row)):
                fields["duration"] = read(row, "duration", partial(cells.length, unit=unit))
        return rows

    def source(self, document: Document, work: dict[int, Document]) -> Source:
        """`work` has the activities by row."""
        self._cells.raise_any()
        place = self._cells.table.place
        places = [
            f"{place(row)} ({shown(name)})" if (name := each.get("name")) and name != each["id"] else place(row)
            for row, each in work.items()
        ]
        return Source(document, dict(enumerate(places)))

    def lag_unit(self, rows: list[Document]) -> str | None:
        """Beside durations such as "5 days", a plain lag is in days too."""
        lengths = filter(None, {each.get("duration") for each in rows})
        in_days = not self.unit and all(str(length)[-1] == "d" for length in lengths)
        in_days = in_days and "rate" not in self._cells.table.columns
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
        links = (
            each
            for field in ("after", "before", "link", "lag", "max_lag", "implies")
            for each in cells.table.fields_like(field)
        )
        used = {*used, *self.parsers, *links, "id", "summary", "unit"}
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
