"""What a plan's columns hold, where their headings alone do not say."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from majorant.errors import InputError, listed, shown
from majorant.formats.notes import Notes
from majorant.formats.options import flag
from majorant.formats.source import refusal
from majorant.formats.tables.cells import NO, NO_DATE, YES, Cells
from majorant.formats.tables.dates import is_serial_text, readings_of
from majorant.formats.tables.faults import ERROR, BadCell
from majorant.formats.tables.headers import (
    IGNORED,
    NAMED_BY_USER,
    RULES,
    WITH_A_REMARK,
    Vocabulary,
    folded,
    name_and_unit,
)
from majorant.formats.tables.hints import hint_of, slip_for
from majorant.formats.tables.links import LINK_TYPE_LIST
from majorant.formats.tables.progress import PERCENT
from majorant.formats.tables.sheets import column_letters, text_of
from majorant.formats.tables.spellings import WORDS_FOR_WORK
from majorant.formats.tables.units import LENGTHS, unit_named

SAMPLE = 200
MOST_COLUMNS_JUDGED = 100
NUMBERED = re.compile(r"(.+?) ?#?\d\d?")
MAY_REPEAT = ("after", "link", "lag", "uses")
NUMBER = re.compile(r"[-+]?[\d.,\s]+%?")
EFFORT = re.compile(r"work$|effort|man |labou?r|трудо|aufwand")
# Words such as "Start" and "Type" head many things. They count only over these cells.
SIGNS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("start", "finish", "at"), lambda text: readings_of(text) or is_serial_text(text)),
    "link": LINK_TYPE_LIST.fullmatch,
    "unit": lambda text: unit_named(text) in LENGTHS and text.lower() not in ("m", "м", "t"),  # metres and tonnes
    "percent": lambda text: PERCENT.fullmatch(text) or text.lower() in YES | NO,
    **dict.fromkeys(("active", "summary"), lambda text: text.lower() in YES | NO),
}


class Contents:
    """Changes which column `cells` reads each field from."""

    def __init__(self, cells: Cells, vocabulary: Vocabulary, notes: Notes) -> None:
        self.cells, self.vocabulary, self.notes = cells, vocabulary, notes
        self._samples: dict[int, list[str]] = {}

    def title(self, column: int) -> str:
        return text_of(self.cells.table.titles[column]) or f"column {column_letters(column)}"

    def sample(self, column: int) -> list[str]:
        """The first cells that say something."""
        if column not in self._samples:
            texts = (row[column] for row in self.cells.rows.values() if row[column])
            self._samples[column] = list(islice((text for text in texts if text.lower() not in NO_DATE), SAMPLE))
        return self._samples[column]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        sample = [text for text in self.sample(column) if not ERROR.fullmatch(text)]
        return 2 * sum(map(bool, map(test, sample))) > len(sample) or (not sample and bool(self.sample(column)))

    def unread(self) -> Iterator[tuple[int, str | None]]:
        """Each filled column that no field is read from, with the field or hint that its heading suggests."""
        table = self.cells.table
        columns = (at for at in range(len(table.titles)) if at not in table.columns.values())
        for column in islice(columns, MOST_COLUMNS_JUDGED):
            title = text_of(table.titles[column])
            heading = self.vocabulary.heading(title)
            if (not heading or heading.field != IGNORED) and self.sample(column):
                yield column, heading.field if heading else hint_of(title) or slip_for(title)

    def may_find(self, field: str) -> bool:
        column = self.cells.table.columns.get(field)
        return not self.vocabulary.is_settled(field) and (column is None or not self.sample(column))

    def lacks_links(self) -> bool:
        return self.may_find("after") and self.may_find("before")

    def headings(self) -> dict[int, str]:
        """Folded, of every column but those that the user has named."""
        titles = enumerate(folded(text_of(title)) for title in self.cells.table.titles[:MOST_COLUMNS_JUDGED])
        return {column: title for column, title in titles if title not in self.vocabulary.named}

    def add(self, field: str, column: int) -> None:
        """As one more column of that field, if it has one already."""
        count = len(self.cells.table.fields_like(field))
        self.cells.assign(f"{field} {count + 1}" if count else field, column, name_and_unit(self.title(column))[1])

    def mention(self, column: int, what: str) -> None:
        title = self.title(column)
        message = f"The column {shown(title)} was read as {what}. If it is not, give {column_flag(IGNORED, title)}."
        self.notes.add("column_guessed", message)

    def doubt(self, question: str) -> InputError:
        table = self.cells.table
        return refusal(f"{table.place(table.heading_row)}: {question}", "ambiguous")

    def settle_headings(self) -> None:
        """Before anything is known of the rows."""
        self._ids_beside_names()
        for field, sign in SIGNS.items():
            if field in self.cells.table.columns and not self.vocabulary.is_settled(field):
                columns = [self.cells.table.columns[field], *(at for at, hint in self.unread() if hint == field)]
                self.cells.assign(field, next((at for at in columns if self.mostly(at, sign)), None))
        self._add_further_columns()
        self._find_earliest_starts()
        if "duration" not in self.cells.table.columns:
            self._find_durations()
        elif (own := self.vocabulary.heading(self.cells.table.title("duration"))) and own.rank >= WITH_A_REMARK:
            self._mention_unknown_unit()
        if not self._is_unit_of_the_durations():
            self.cells.assign("unit", None)
        if not self.cells.table.columns.keys() & {"id", "name"}:
            self._find_names()

    def _add_further_columns(self) -> None:
        """Such as "Predecessor 2", or the second that the user named for one field."""
        for column, _ in list(self.unread()):
            heading = self.vocabulary.heading(self.title(column))
            if not heading or heading.rank != NAMED_BY_USER:
                numbered = NUMBERED.fullmatch(folded(self.title(column)))
                heading = self.vocabulary.heading(numbered[1]) if numbered else None
            field = heading.field if heading else ""
            if field in MAY_REPEAT and (field != "link" or self.mostly(column, SIGNS["link"])):
                self.add(field, column)

    def _find_earliest_starts(self) -> None:
        """Beside an earliest finish or a latest start, they are only the results of a calculation."""
        titles = {folded(self.title(column)): column for column, _ in self.unread()}
        found = [column for title, column in titles.items() if re.match(r"(earl|lat)\w+ (start|finish)", title)]
        if (
            len(found) == 1
            and folded(self.title(found[0])).startswith("earliest start")
            and self.may_find("not_before")
        ):
            self.cells.assign("not_before", found[0], name_and_unit(self.title(found[0]))[1])

    def _ids_beside_names(self) -> None:
        """Beside a column of names, one headed "activity" or "task" holds the ids."""
        table = self.cells.table
        headings = enumerate(map(self.vocabulary.heading, table.titles))
        names = [column for column, heading in headings if heading and heading.field == "name"]
        ids = next((column for column in names if self.title(column).casefold() in WORDS_FOR_WORK), None)
        if ids is not None and len(names) > 1 and "id" not in table.columns and not self.vocabulary.is_settled("id"):
            self.cells.assign("id", ids)
            self.cells.assign("name", next(column for column in names if column != ids))

    def _find_durations(self) -> None:
        fields = self.cells.table.columns
        lengths = {at: hint for at, hint in self.unread() if hint not in SIGNS and self.mostly(at, self.is_a_length)}
        lengths = {
            at: hint for at, hint in lengths.items() if "rate" not in fields or not RULES.heading(self.title(at))
        }
        found = [at for at, hint in lengths.items() if hint == "duration"]
        found = found or [at for at, hint in lengths.items() if not hint and not self.mostly(at, NUMBER.fullmatch)]
        has_dates = {"start", "finish"} <= fields.keys()
        plain = [at for at in found if not EFFORT.search(folded(self.title(at)))]
        found = plain if plain or has_dates else found
        found = [at for at in found if re.search("dur|likely|expected", folded(self.title(at)))] or found
        if len(found) == 1 and not self.vocabulary.is_settled("duration"):
            self.add("duration", found[0])
            if name_and_unit(self.title(found[0]))[0]:
                self.mention(found[0], "the durations")
        elif "remaining" in fields and not found:
            self.cells.assign("duration", fields["remaining"], self.cells.table.units.get("remaining"))
        elif not found and {"start", "due"} <= fields.keys() and not has_dates:
            self.cells.assign("finish", fields["due"])  # as the lists of task trackers have it
        elif not has_dates and "rate" not in fields and not any(":" in text for text in self.cells.column("uses")):
            titles = [self.title(at) for at in found or lengths]
            could = f", which could be {listed(titles).replace(' and ', ' or ')}" if titles else ""
            raise self.doubt(
                f"no heading is known as that of the durations{could}. "
                f"Name it with {column_flag('duration', titles[0] if titles else 'HEADING')}."
            )

    def _is_unit_of_the_durations(self) -> bool:
        """A plain "Unit" may be that of a quantity, unless it stands just after them."""
        table = self.cells.table
        is_next = table.columns.get("unit", 0) - 1 == table.columns.get("duration")
        return is_next or self.vocabulary.is_settled("unit") or hint_of(table.title("unit")) == "duration"

    def _mention_unknown_unit(self) -> None:
        if "duration" not in self.cells.table.units and not self.cells.options.unit:
            title = shown(self.cells.table.title("duration"))
            self.notes.add("unit_assumed", f"{title} names no unit that is known. Plain numbers are hours: see --unit.")

    def _find_names(self) -> None:
        texts = [
            at for at, hint in self.unread() if hint in (None, "summary") and not self.mostly(at, NUMBER.fullmatch)
        ]
        if named := [at for at in texts if len(set(self.sample(at))) == len(self.sample(at))]:
            self.cells.assign("name", named[0])

    def is_a_length(self, text: str) -> bool:
        try:
            self.cells.length(text)
        except BadCell as bad:
            return bad.code == "ambiguous"
        return True


def column_flag(field: str, title: str) -> str:
    """How a message tells the user to name a column."""
    return flag("column", f"{field}={title}" if title.isalnum() or not title else f'{field}="{title}"')
