"""A table that stands beside the activities, such as that of the orders, the resources or the calendars."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial

from majorant.errors import did_you_mean, shown
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.source import Document
from majorant.formats.tables.cells import NOTHING, TIME_FIELDS, Cells
from majorant.formats.tables.columns import Parser
from majorant.formats.tables.dates import from_serial
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.names import Names
from majorant.formats.tables.remarks import PLAINLY_A_TOTAL, drop_remarks
from majorant.formats.tables.rule_cells import read_quantity
from majorant.formats.tables.sheets import Table, text_of


class SideTable(Cells):
    def __init__(self, table: Table, options: ReadOptions, notes: Notes) -> None:
        super().__init__(table, options)
        self.notes = notes
        filled = {row: [text for text in texts if text] for row, texts in self.rows.items()}
        kept = {row for row, texts in filled.items() if len(texts) > 1 and not PLAINLY_A_TOTAL.fullmatch(texts[0])}
        drop_remarks(self, notes, kept)
        for (top, column), (bottom, _) in table.sheet.merged:
            for row in (row for row in self.rows if top in self.rows and top < row <= bottom):
                if column < len(self.rows[top]):
                    self.rows[row][column] = self.rows[row][column] or self.rows[top][column]
        self.quantity: Parser = partial(read_quantity, cells=self)

    def values(self, row: int, parsers: Mapping[str, Parser]) -> Document:
        """A cell such as "-" or "n/a" is empty."""
        filled = (field for field in parsers if self.text(row, field).lower() not in NOTHING)
        return {field: value for field in filled if (value := self.read(row, field, parsers[field])) is not None}

    def has(self, row: int, *fields: str) -> bool:
        """Each that is empty is a fault."""
        for field in (missing := [field for field in fields if not self.text(row, field)]):
            place = self.table.place(row, self.table.columns.get(field))
            self.fault("missing_field", f"{place}: {shown(self.table.title(field) or field)} is empty. Fill it in.")
        return not missing

    def ids(self) -> dict[int, str]:
        """By row, from the column of ids or else that of names."""
        field, names = "id" if "id" in self.table.columns else "name", Names(())
        ids: dict[str, int] = {}
        for row in (row for row in self.rows if self.has(row, field)):
            if (id := self.read(row, field, names.find_or_add)) and ids.setdefault(id, row) != row:
                self.refuse(row, field, BadCell(f"is also in row {ids[id] + 1}. Keep one.", "duplicate_id"))
        return {row: id for id, row in ids.items()}

    def fill_down(self, field: str) -> None:
        """A name that is written only on its first row holds for those under it."""
        column, above = self.table.columns[field], ""
        for texts in self.rows.values():
            above = texts[column] = texts[column] or above

    def time(self, field: str) -> Parser:
        read = self.deadline if field in ("due", "to", "closed_to") else self.moment

        def parse(text: str) -> object:
            time = read(text, self.table.units.get(field))
            return from_serial(time, is_deadline=read == self.deadline) if self._has_dates else time

        return parse

    @cached_property
    def _has_dates(self) -> bool:
        """If so, a time such as 46401 is Excel's day number."""
        return bool(self.options.start) or self.show_dates(self._distinct(TIME_FIELDS))

    def mention_unread(self) -> None:
        for column, title in enumerate(map(text_of, self.table.titles)):
            if column not in self.table.columns.values() and any(self.texts_in(column)):
                message = f"These columns of the sheet {shown(self.table.sheet.name)} are not read: {{}}."
                self.notes.add("unknown_columns", message, title or self.table.place(self.table.heading_row, column))


def listed_in(names: Names, sheet: str) -> Callable[[str], str]:
    """Reads a name that another sheet must list."""

    def find(text: str) -> str:
        if found := names.find(text):
            return found
        hint = did_you_mean(text, sorted(names.exact)) or " Add it there."
        raise BadCell(f"is not on the sheet of {sheet}s.{hint}", f"unknown_{sheet}")

    return find
