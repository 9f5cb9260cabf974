"""A table's own Start and Finish. They give missing durations, and hold back work that nothing else explains."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, time
from itertools import islice, pairwise
from zoneinfo import ZoneInfo

from majorant.errors import shown
from majorant.formats.notes import Notes
from majorant.formats.options import flag
from majorant.formats.source import Document
from majorant.formats.tables.cells import NO_DATE, YES, Cells
from majorant.formats.tables.dates import from_serial, is_serial_text, readings_of
from majorant.formats.tables.dating import WEEK_ID
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.units import is_elapsed
from majorant.formats.tables.working_time import Fit, Moment, Span, WorkingTime, best_fit, working_time_of
from majorant.formats.work_calendar import ALWAYS, DAY_NAMES, clock_time

FIELDS = ("start", "finish", "started", "finished", "constraint_date", "at")
UNKNOWN = NO_DATE | {"tbd", "tbc", "tba", "?"}
ROWS_COMPARED = 60
YEARS = range(1901, 3000)


class PlannedDates:
    """Reads the dates leniently, since a table may not need them. `check` refuses what could not be read."""

    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        self._texts = {text for field in FIELDS for text in set(cells.column(field)) if text.lower() not in UNKNOWN}
        self.moments = self._read(cells.date_order)
        self.has_finishes = {"start", "finish"} <= cells.table.columns.keys()
        self.unit: str | None = None  # of plain durations, where only the dates tell it
        self.disagree = False
        if not self.moments:
            self.working_time = WorkingTime(ALWAYS, 24 * 3600)
            return
        fit, spans = self._fit()
        if self._ambiguous():
            fit, spans = self._settle_order(fit, spans)
        if fit.holds_for(spans):
            self.working_time, self.unit = fit.working_time, fit.unit if fit.unit not in self._stated_unit() else None
        else:
            self.disagree = bool(spans) and self.has_finishes
            every = [*islice(self._spans(), ROWS_COMPARED)]
            self.working_time = working_time_of(every, cells.options.week, in_days=self._counts_days())

    def __bool__(self) -> bool:
        return bool(self.moments)

    @property
    def has_whole_days(self) -> bool:
        return bool(self.moments) and not any(moment.has_clock for moment in self.moments.values())

    def moment(self, row: int, field: str) -> Moment | None:
        return self.moments.get(self._cells.text(row, field))

    def first(self) -> datetime | None:
        """When the table's work begins."""
        texts = {
            text for field in ("start", "started", "finish", "finished") for text in set(self._cells.column(field))
        }
        return min(
            (self.working_time.opening(self.moments[text]) for text in texts & self.moments.keys()), default=None
        )

    def duration(self, row: int) -> str | None:
        start, finish = self.moment(row, "start"), self.moment(row, "finish")
        if self._cells.text(row, "milestone").lower() in YES:
            return "0d"
        if not start or not finish:
            return None
        if finish.at < start.at:
            self._cells.refuse(row, "finish", BadCell("is before the start. Correct one of them."))
        seconds, day = max(0, self.working_time.worked(start, finish)), self.working_time.day
        return f"{seconds}s" if seconds % day or start.has_clock else f"{seconds // day}d"

    def spans(self) -> list[tuple[datetime, datetime] | None]:
        """Of each row that has both dates."""
        moments = (map(self.moments.get, self._cells.column(field)) for field in ("start", "finish"))
        pairs = zip(*moments, strict=True) if self.has_finishes else ()
        return [(start.at, finish.at) if start and finish else None for start, finish in pairs]

    def check(self, rows: Sequence[int]) -> None:
        """For a table whose plan depends on its dates."""
        cells = self._cells
        doubtful = self._ambiguous() | (self._texts - self.moments.keys())
        for field in FIELDS if doubtful else ():
            for row in (row for row in rows if cells.text(row, field) in doubtful):
                problems = len(cells.problems)
                cells.read(row, field, cells.moment)
                if problems == len(cells.problems):
                    cells.refuse(row, field, BadCell("is not a date. Write it as 2027-03-04 06:00."))
                if cells.problems[-1].code == "ambiguous":
                    return

    def settings(self, notes: Notes, *, with_week: bool) -> Document:
        """The plan's start and calendar."""
        first, calendar, options = self.first(), self.working_time.calendar, self._cells.options
        settings: Document = {"start": first.isoformat()} if first else {}
        if first and not options.start:
            notes.add(
                "start_assumed", f"The plan starts at its earliest date, {first.isoformat()}. Set another with --start."
            )
        if calendar is ALWAYS or options.week or not with_week:
            return settings
        days = ", ".join(name for name, hours in zip(DAY_NAMES, calendar.week, strict=True) if hours)
        shifts = " ".join(f"{clock_time(start)}-{clock_time(end)}" for start, end in calendar.week[0])
        notes.add(
            "week_assumed", f"By the table's dates, work is done on {days}, {shifts}. Set another week with --week."
        )
        return settings | {"calendar": WEEK_ID, "calendars": [calendar.document(WEEK_ID)]}

    def mention_unit(self, notes: Notes) -> None:
        start = shown(self._cells.table.title("start"))
        if self.unit:
            name = {"m": "minutes", "h": "hours", "d": "days", "w": "weeks"}[self.unit]
            notes.add("unit_assumed", f"The durations are read as {name}, as the dates show. Set another with --unit.")
        elif self.disagree:
            message = (
                f"The dates under {start} do not agree with the durations, and do not hold any work back. "
                f"Check --unit and --week, or give {flag('column', 'not_before=HEADING')}."
            )
            notes.add("dates_disagree", message)

    def _read(self, order: str | None) -> dict[str, Moment]:
        zone, moments = ZoneInfo(self._cells.options.timezone or "UTC"), {}
        for text in self._texts:
            readings = readings_of(str(from_serial(float(text.replace(",", ".")))) if is_serial_text(text) else text)
            iso = readings and (
                (readings.mdy if order == "mdy" else readings.dmy) if order else readings.dmy or readings.mdy
            )
            with suppress(ValueError):
                if readings and iso and (at := datetime.fromisoformat(iso)).year in YEARS:
                    moments[text] = Moment(
                        at.astimezone(zone).replace(tzinfo=None) if at.tzinfo else at, readings.has_clock
                    )
        # A spreadsheet writes a date as its midnight, and a midnight as its date.
        has_clocks = any(moment.at.time() != time() for moment in moments.values())
        is_typed = has_clocks and self._cells.table.sheet.delimiter is not None
        return moments if is_typed else {text: Moment(at, has_clocks) for text, (at, _) in moments.items()}

    def _ambiguous(self) -> set[str]:
        readings = ((text, readings_of(text)) for text in ([] if self._cells.date_order else self._texts))
        return {text for text, each in readings if each and each.dmy and each.mdy and each.dmy != each.mdy}

    def _settle_order(self, fit: Fit, spans: list[Span]) -> tuple[Fit, list[Span]]:
        """In only one order may the dates agree with the durations."""
        day_first, self.moments = self.moments, self._read("mdy")
        other, other_spans = self._fit()
        if other.rows > fit.rows and other.holds_for(other_spans):
            self._cells.date_order = "mdy"
            return other, other_spans
        if fit.rows > other.rows and fit.holds_for(spans):
            self._cells.date_order = "dmy"
        self.moments = day_first
        return fit, spans

    def _fit(self) -> tuple[Fit, list[Span]]:
        spans = list(islice((span for span in self._spans() if span.duration), ROWS_COMPARED))
        if not self.has_finishes:  # the next row's start stands in, where it is later
            spans = [one._replace(finish=two.start) for one, two in pairwise(spans) if two.start.at > one.start.at]
        is_open = any(not isinstance(span.duration, str) for span in spans) and self._stated_unit() == (None, "h")
        units = ["h", "d", "m", "w"] if is_open else self._stated_unit()[:1]
        return best_fit(spans, units, self._cells.options.week, has_finishes=self.has_finishes), spans

    def _stated_unit(self) -> tuple[str | None, ...]:
        stated = self._cells.table.units.get("duration") or (self._cells.options.unit or "")[:1]
        return (stated,) if stated else (None, "h")

    def _counts_days(self) -> bool:
        lengths = [span.duration for span in islice(self._spans(), ROWS_COMPARED) if span.duration]
        return not lengths or self._stated_unit()[0] in ("d", "w") or any(str(each)[-1] == "d" for each in lengths)

    def _spans(self) -> Iterator[Span]:
        cells = self._cells
        for row in cells.rows:
            if start := self.moment(row, "start") or self.moment(row, "started"):
                text, duration = cells.text(row, "duration"), None
                with suppress(BadCell):
                    unit = cells.unit_in(row) or cells.table.units.get("duration")
                    duration = cells.length(text, unit) if text and not is_elapsed(text) else None
                finish = self.moment(row, "finish")
                if finish or not self.has_finishes:
                    yield Span(start, finish or start, duration if str(duration).strip("0dhm") else None)
