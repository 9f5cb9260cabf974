"""One row of a table of updates, in which every filled cell is read, kept in `meta` or refused."""

from collections.abc import Mapping

from majorant.errors import shown
from majorant.formats.notes import Notes
from majorant.formats.source import Document
from majorant.formats.tables.cells import NO, NOTHING, Cells, read_flag
from majorant.formats.tables.columns import Parser, misspelt_columns, unknown_columns
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.headers import UPDATES, UPDATES_ALONE

# A heading such as "Resource" or "Predecessor" means one field or the other, by the row's type.
STAND_INS = {"uses": "resource", "after": "from", "before": "to", "quantity": "amount"}
STAND_INS |= {other: field for field, other in STAND_INS.items()}
DESCRIPTIONS = ("name", "group", "reason", "note", "meta")


class Columns:
    """What the rows of one table share."""

    def __init__(self, cells: Cells, notes: Notes) -> None:
        self.cells, self.notes = cells, notes
        table = cells.table
        self.unknown = unknown_columns(cells, table.columns, notes)
        self.decisive = {field for field in table.columns if UPDATES_ALONE.heading(table.title(field))}
        self.slips: dict[str, tuple[str, str]] = {}  # by field, the heading and what it may be a slip for
        for title, meant in misspelt_columns(self.unknown, UPDATES, notes).items():
            heading = UPDATES.heading(meant)
            # The first letter tells a word such as "Source" from a slip for "resource".
            if heading and heading.field not in (*table.columns, *DESCRIPTIONS) and title[0].casefold() == meant[0]:
                self.slips[heading.field] = (title, meant)


class Row:
    def __init__(self, columns: Columns, number: int) -> None:
        self._columns, self._cells, self.number = columns, columns.cells, number
        texts = {field: self._cells.text(number, field) for field in self._cells.table.columns if field != "type"}
        self._unread = {field: text for field, text in texts.items() if text}

    def column_for(self, field: str, *, literal: bool = False) -> str | None:
        """The unread column that gives a field. Unless `literal`, a cell such as "-" or "n/a" is empty."""
        columns = [field, STAND_INS.get(field, "")]
        if field == "activity" and literal and field not in self._cells.table.columns:
            columns = ["name"]
        filled = [column for column in columns if column in self._unread]
        if not literal or len(filled) > 1:
            filled = [column for column in filled if self._unread[column].lower() not in NOTHING]
        return min(filled, key=lambda column: column not in self._columns.decisive, default=None)

    def text(self, column: str | None) -> str:
        return self._cells.text(self.number, column or "")

    def read(self, field: str, parse: Parser, *, literal: bool = False) -> object:
        """None for an empty cell, and after a fault."""
        literal = literal or (parse is read_flag and self.text(field).lower() in NO)
        if (column := self.column_for(field, literal=literal)) is None:
            self._refuse_slip(field)
            return None
        del self._unread[column]
        return self._cells.read(self.number, column, parse)

    def read_all(self, parsers: Mapping[str, Parser]) -> Document:
        return {field: value for field, parse in parsers.items() if (value := self.read(field, parse)) is not None}

    def refuse(self, column: str, cause: str, code: str = "cell") -> None:
        self._unread.pop(column, None)
        self._cells.refuse(self.number, column, BadCell(cause, code))

    def refuse_unread(self, type: str, *, descriptions_too: bool = False) -> None:
        for column, text in list(self._unread.items()):
            if text.lower() not in NOTHING and (descriptions_too or column in self._columns.decisive):
                cause = f"does not apply to this {shown(type)} row. Empty the cell, or move it to a row of its own."
                self.refuse(column, cause, "unknown_field")

    def rest(self) -> Document:
        """For `meta`: the cells that were not read, by their headings."""
        title, texts = self._cells.table.title, self._cells.rows[self.number]
        unread = {title(column): text for column, text in self._unread.items() if text.lower() not in NOTHING}
        for heading in unread:
            message = 'Some cells under {} do not apply to their rows, and are kept in "meta".'
            self._columns.notes.add("cells_unused", message, heading)
        return unread | {heading: texts[column] for heading, column in self._columns.unknown.items() if texts[column]}

    def _refuse_slip(self, field: str) -> None:
        """A misspelt heading would lose a value that this row can use."""
        title, meant = self._columns.slips.get(field, ("", ""))
        if title and self._cells.rows[self.number][column := self._columns.unknown[title]]:
            del self._columns.slips[field]
            self._cells.fault(
                "unknown_field",
                f"{self._cells.table.place(self.number, column)}: the column {shown(title)} is not one that is read. "
                f"Did you mean {shown(meant)}? If not, give it a heading that is less alike.",
            )
