"""A table's rows, and its cells as the values that a plan takes."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from operator import itemgetter
from typing import TypeVar

from majorant import limits
from majorant.errors import InputError, Problem, shown
from majorant.formats.options import ReadOptions, flag
from majorant.formats.source import check_count
from majorant.formats.tables.dates import end_of_day, is_day_and_time, readings_of
from majorant.formats.tables.faults import BadCell, check_value
from majorant.formats.tables.lengths import Length, read_length
from majorant.formats.tables.sheets import INVISIBLE, MOST_CELLS, NO_VALUE, Table, text_of
from majorant.formats.tables.units import PLAN_UNITS, unit_named

T = TypeVar("T")

LENGTH_FIELDS = ("duration", "remaining", "tail", "lag", "not_before", "due", "at", "capacity")
NUMBER_FIELDS = (*LENGTH_FIELDS, "quantity", "rate", "setup", "max_lag", "priority", "stock", "limit", "amount", "done")
TIME_FIELDS = (
    "not_before",
    "finish_not_before",
    "due",
    "at",
    "until",
    "start",
    "finish",
    "constraint_date",
    "resumes",
    "started",
    "finished",
    "from",
    "days",
    "closed_from",
    "closed_to",
)
NOTHING = frozenset(["", "-", "–", "—", "na", "n/a", "нд", "н/д", "none", "null", "нет"])
NOTHING |= {"/", "--", "---", "−", "―", "nil", "(none)", "keine", "aucun", "aucune", "ninguno", "ninguna"}
NO_DATE = NOTHING | {"nv", "nc", "nd", "nod"}
YES = frozenset(["true", "yes", "y", "1", "x", "да", "истина", "ja", "wahr", "oui", "vrai", "sí", "si", "verdadero"])
NO = frozenset(["false", "no", "n", "0", "нет", "ложь", "nein", "falsch", "non", "faux", "falso"])
GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
FRACTION = re.compile(r"(?<![\d.,])\d+([.,])(?:\d{1,2}|\d{4,})(?![\d.,/])|(?<![\d.,])0([.,])\d")
SPARE_ROWS = 10_000  # for summaries and remarks
# These write "s" for a week.
WEEKS_AS_S = re.compile(r"dur[ée]e|duraci[oó]n", re.IGNORECASE)


class Cells:
    """Faults are gathered, so that one reading reports them all."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table = table
        self.options = options
        self.problems: list[Problem] = []
        self.rows = dict(self._body())  # by their place in the sheet
        self._lengths: dict[tuple[str, str | None], Length] = {}

    def text(self, row: int, field: str) -> str:
        column = self.table.columns.get(field)
        return "" if column is None else self.rows[row][column]

    def column(self, field: str) -> list[str]:
        column = self.table.columns.get(field)
        return [] if column is None else self.texts_in(column)

    def read(self, row: int, field: str, parse: Callable[[str], T]) -> T | None:
        """None for an empty cell, and after a fault."""
        if (column := self.table.columns.get(field)) is None or not (text := self.rows[row][column]):
            return None
        try:
            if text[0] in "#E":
                check_value(text)
            return parse(text)
        except BadCell as bad:
            self.refuse(row, field, bad)
            return None

    def refuse(self, row: int, field: str, bad: BadCell) -> None:
        place = self.table.place(row, self.table.columns[field])
        text = "it" if self.text(row, field) == NO_VALUE else shown(self.text(row, field))
        name = self.text(row, "name") or self.text(row, "id") or self.text(row, "activity")
        about = f" of {shown(name)}" if name and name != self.text(row, field) else ""
        self.fault(bad.code, f"{place} ({self.table.title(field)}{about}): {text} {bad}")

    def place(self, row: int) -> str:
        """With the name of its activity."""
        name = self.text(row, "name")
        return f"{self.table.place(row)} ({shown(name)})" if name else self.table.place(row)

    def texts_in(self, column: int) -> list[str]:
        return list(map(itemgetter(column), self.rows.values()))

    def unit_in(self, row: int) -> str | None:
        """That of the row's duration, where a column gives it."""
        return unit_named(self.text(row, "unit")) if "unit" in self.table.columns else None

    def fill_merged(self) -> None:
        """A cell that is merged down over several activities holds for each."""
        for (top, column), (bottom, _) in self.table.sheet.merged:
            if top in self.rows and column < len(self.rows[top]) and column != self.table.columns.get("duration"):
                for row in range(top + 1, min(bottom + 1, len(self.table.sheet.rows))):
                    if row in self.rows and (self.text(row, "duration") or self.text(row, "rate")):
                        self.rows[row][column] = self.rows[row][column] or self.rows[top][column]

    def assign(self, field: str, column: int | None, unit: str | None = None) -> None:
        """Reads a field from that column, or from none."""
        columns = {
            each: at for each, at in self.table.columns.items() if each != field and (at != column or each == "wbs")
        }
        units = {each: named for each, named in self.table.units.items() if each in columns}
        self.table = self.table._replace(
            columns=columns | ({} if column is None else {field: column}), units=units | ({field: unit} if unit else {})
        )

    def fault(self, code: str, message: str) -> None:
        self.problems.append(Problem(code, message))
        if len(self.problems) >= limits.PROBLEMS_LISTED:
            self.raise_any()

    def raise_any(self) -> None:
        if self.problems:
            raise InputError(*self.problems)

    def length(self, text: str, unit: str | None = None) -> Length:
        """`unit` is that of a plain number, if not the plan's."""
        if (length := self._lengths.get((text, unit))) is None:
            s_is_a_week = bool(WEEKS_AS_S.match(self.table.title("duration")))
            length = self._lengths[text, unit] = read_length(text, unit, self.number, s_is_a_week=s_is_a_week)
        return length

    def moment(self, text: str, unit: str | None = None) -> Length | None:
        """A date in ISO 8601, or else a length of time from the plan's start."""
        if text.lower() in NO_DATE:
            return None
        if (readings := readings_of(text)) is None:
            try:
                return self.length(text, unit)
            except BadCell as bad:
                raise bad if bad.code != "cell" else BadCell("is no date or number. Write 2027-03-04 06:00.") from None
        if readings.dmy == readings.mdy or not self.date_order:
            if readings.dmy and readings.mdy and readings.dmy != readings.mdy:
                first, second = (datetime.fromisoformat(str(reading)) for reading in (readings.dmy, readings.mdy))
                raise BadCell(
                    f"could be {first.day} {first:%B} or {second.day} {second:%B}. "
                    f"Say which with {flag('date_order', 'dmy')} or --date-order mdy.",
                    "ambiguous",
                )
            chosen = readings.dmy or readings.mdy
        else:
            chosen = readings.dmy if self.date_order == "dmy" else readings.mdy
        if not chosen:
            order = {"dmy": " with the day first", "mdy": " with the month first"}.get(self.date_order or "", "")
            raise BadCell(f"is not a date{order}. Write it as 2027-03-04 06:00.")
        return chosen

    def deadline(self, text: str, unit: str | None = None) -> Length | None:
        """As `moment`, but a date with no time means the end of that day."""
        moment, readings = self.moment(text, unit), readings_of(text)
        return end_of_day(str(moment)) if readings and not readings.has_clock else moment

    def number(self, text: str) -> Decimal:
        digits = re.sub(r"[ '’]", "", text)
        marks = re.findall(r"[.,]", digits)
        if len(set(marks)) == 2:
            decimal = marks[-1]
        elif len(marks) > 1:
            decimal = "." if marks[0] == "," else ","
        elif GROUPED.fullmatch(digits):
            decimal = self.decimal_mark or self._likely_mark(marks[0])
        else:
            decimal = marks[0] if marks else "."
        whole, _, fraction = digits.partition(decimal)
        if not re.fullmatch(r"(\d*|\d{1,3}([.,]\d{3})+)\.\d*(e[+-]?\d\d?)?|\d+e[+-]?\d\d?\.", f"{whole}.{fraction}"):
            raise BadCell("is not a number. Write one such as 1.5.")
        return Decimal(re.sub(r"[.,]", "", whole) + (f".{fraction}" if fraction else "") or "0")

    @cached_property
    def decimal_mark(self) -> str | None:
        """As set, or as the cells that cannot be read both ways all have it."""
        if self.options.decimal:
            return "," if self.options.decimal == "comma" else "."
        found = (FRACTION.search(text) for text in self._distinct(NUMBER_FIELDS) if not readings_of(text))
        marks = {each[1] or each[2] for each in found if each}
        return marks.pop() if len(marks) == 1 else None

    def _likely_mark(self, mark: str) -> str:
        # Spreadsheets separate cells by semicolons exactly where the comma is the decimal mark.
        if (mark == ",") == (self.table.sheet.delimiter == ";"):
            return mark
        raise BadCell(
            f"could be a fraction or thousands. Give the decimal mark with {flag('decimal', 'comma')} "
            "or --decimal point.",
            "ambiguous",
        )

    @cached_property
    def date_order(self) -> str | None:
        """As set, or as the dates show: by being no date in the other order, or else by their weekdays."""
        readings = [each for text in self._distinct(TIME_FIELDS) if (each := readings_of(text))]
        certain = [each for each in readings if bool(each.dmy) != bool(each.mdy)]
        orders = {each.order() for each in certain or readings} - {None}
        return self.options.date_order or (orders.pop() if len(orders) == 1 else None)

    def show_dates(self, times: Collection[str]) -> bool:
        return any(map(readings_of, times)) or (not self.options.unit and any(map(is_day_and_time, times)))

    def _distinct(self, fields: Iterable[str]) -> set[str]:
        return set().union(*map(self.column, fields))

    def _body(self) -> Iterator[tuple[int, list[str]]]:
        sheet, first = self.table.sheet, self.table.heading_row + 1
        titles = list(map(text_of, sheet.rows[first - 1]))
        width, filled = len(self.table.titles), sum(map(any, sheet.rows[first:]))
        check_count(filled, "rows", limits.ACTIVITIES + SPARE_ROWS)
        check_count(filled * width, "cells", MOST_CELLS)
        for row in range(first, len(sheet.rows)):
            cells = [cell.strip().strip(INVISIBLE) if type(cell) is str else text_of(cell) for cell in sheet.rows[row]]
            if cells == titles or not "".join(cells).strip("-:=_` "):
                continue
            if len(cells) > width and any(cells[width:]):
                self.fault(
                    "cell",
                    f"{self.table.place(row)}: there are more cells than headings. "
                    f"Put quotes around any cell that has {shown(sheet.delimiter)} in it.",
                )
            yield row, cells if len(cells) >= width else cells + [""] * (width - len(cells))
        if _is_cut_off(sheet.rows[first - 1 :]) and sheet.ends_abruptly:
            place = self.table.place(len(sheet.rows) - 1)
            self.fault("format", f"{place} has fewer cells than all the others. The file is cut off: save it again.")


def _is_cut_off(rows: Sequence[Sequence[object]]) -> bool:
    *others, last = rows
    is_remark = len(last) == 1 and (" " in text_of(last[0]) or not text_of(last[0]).strip("`"))
    width = len(rows[0])
    return len(others) > 2 and 0 < len(last) < width and not is_remark and {*map(len, others)} <= {0, width}


def read_flag(text: str) -> bool:
    if text.lower() not in YES | NO:
        raise BadCell("is neither yes nor no. Write one of them.")
    return text.lower() in YES


def unit_of_plan(table: Table, options: ReadOptions) -> str | None:
    return options.unit or PLAN_UNITS.get(table.units.get("duration", ""))
