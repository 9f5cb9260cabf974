"""The work that a plan's own table says is done or under way, as reports."""

import re
from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from majorant.formats.notes import Notes
from majorant.formats.source import Document
from majorant.formats.tables.cells import NO, NO_DATE, YES, Cells
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.headers import folded
from majorant.formats.tables.planned_dates import UNKNOWN, PlannedDates
from majorant.formats.tables.summaries import Measure
from majorant.formats.tables.units import share_of

FIELDS = ("percent", "status", "started", "finished", "remaining", "at")
PERCENT = re.compile(r"(\d{1,3}(?:[.,]\d+)?)\s?(%?)")
FINISHED = re.compile(
    r"(tk )?(completed?|done|finished|closed)|завершен.?|выполнен.?|готово|erledigt|abgeschlossen|"
    r"fertig|(termine|acheve)e?|(completad|terminad|finalizad)[oa]"
)
STARTED = re.compile(
    r"in progress|started|under ?way|ongoing|tk active|в работе|выполняется|начат.?|"
    r"in (arbeit|bearbeitung)|en cours|en curso|en progreso"
)


class State(NamedTuple):
    row: int
    activity: Document
    is_finished: bool
    remaining: object  # None where the table does not say


class Progress:
    """`work` has the activities by row. `unit` is that of a plain remaining duration, if not the plan's."""

    def __init__(
        self, work: Mapping[int, Document], cells: Cells, dates: PlannedDates, measure: Measure, unit: str | None
    ) -> None:
        self._cells, self._dates, self._measure, self._unit = cells, dates, measure, unit
        has_any = cells.table.columns.keys() & FIELDS or any(text.endswith(" A") for text in set(cells.column("start")))
        found = (self._state(row, activity) for row, activity in work.items()) if has_any else ()
        self.states = list(filter(None, found))

    def updates(self, notes: Notes, start: str | None) -> list[Document]:
        """`start` is the plan's."""
        if not self.states:
            return []
        reports = list(self._dated(datetime.fromisoformat(start[:19])) if start else self._undated())
        now = max(report["at"] for report in reports)
        message = f"The table's progress was read, and what is left of the work is scheduled from {now}: {{}}."
        for state in self.states:
            notes.add("progress_read", message, state.activity.get("name") or state.activity["id"])
        return reports

    def _state(self, row: int, activity: Document) -> State | None:
        cells, duration = self._cells, activity.get("duration")
        share, status = cells.read(row, "percent", self._share), folded(cells.text(row, "status"))
        remaining = cells.read(row, "remaining", self._length)
        is_shorter = remaining is not None and self._measure(remaining) < self._measure(duration)
        if share == 1 or self._is_actual(row, "finish") or FINISHED.fullmatch(status):
            return State(row, activity, True, None)
        if not (share or is_shorter or self._is_actual(row, "start") or STARTED.fullmatch(status)):
            return None
        if remaining is None and share and duration is not None:
            remaining = share_of(duration, 1 - share)
        return State(row, activity, is_shorter and not self._measure(remaining), remaining)

    def _is_actual(self, row: int, end: str) -> bool:
        """By a cell under Actual Start or Actual Finish, or by P6's mark on the date."""
        actual = self._cells.text(row, f"{end}ed")
        return actual.lower() not in UNKNOWN | NO - {"0"} or self._cells.text(row, end).endswith(" A")

    def _dated(self, first: datetime) -> Iterator[Document]:
        """Without a status date, now is as late as any row's progress implies."""
        dates, time = self._dates, self._dates.working_time
        stated = [time.opening(at) for row in self._cells.rows if (at := dates.moment(row, "at"))]
        reached = [first]
        for row, activity, is_finished, remaining in self.states:
            start = dates.moment(row, "started") or dates.moment(row, "start")
            finish = dates.moment(row, "finished") or dates.moment(row, "finish")
            began = time.opening(start) if start else time.closing(finish) if finish and is_finished else first
            done = self._measure(activity.get("duration")) - self._measure(remaining)
            if start and finish and is_finished and finish.at < start.at:
                field = (
                    "finished"
                    if dates.moment(row, "finished")
                    else "started"
                    if dates.moment(row, "started")
                    else "finish"
                )
                self._cells.refuse(row, field, BadCell("puts the finish before the start. Correct one of them."))
            if is_finished and finish and (done or not start or finish.has_clock):
                reached.append(max(began, time.closing(finish)))
            elif start and done > 0 and (is_finished or remaining is not None):
                reached.append(time.calendar.finish_after(began, round(done)))
            else:
                reached.append(began)
            yield {"type": "started", "activity": activity["id"], "at": began.isoformat()}
            if is_finished:
                yield {"type": "finished", "activity": activity["id"], "at": reached[-1].isoformat()}
        now = max(stated or reached).isoformat()
        yield from self._left(now)
        yield {"type": "clock", "at": now}

    def _undated(self) -> Iterator[Document]:
        """Time is counted from now, unless the actuals are numbers."""
        now: float = 0
        for row, activity, is_finished, _ in self.states:
            start, finish = (self._cells.read(row, field, self._number) for field in ("started", "finished"))
            began = start if start is not None else finish or 0
            yield {"type": "started", "activity": activity["id"], "at": began}
            if is_finished:
                yield {"type": "finished", "activity": activity["id"], "at": max(began, finish or 0)}
            now = max(now, began, finish or 0)
        yield from self._left(now)

    def _left(self, now: object) -> Iterator[Document]:
        for _, activity, is_finished, remaining in self.states:
            if remaining is not None and not is_finished:
                yield {"type": "progress", "activity": activity["id"], "at": now, "remaining": remaining}

    def _number(self, text: str) -> float | None:
        return None if text.lower() in NO_DATE | YES - {"1"} | NO - {"0"} else float(self._cells.number(text))

    def _length(self, text: str) -> object:
        unit = self._cells.table.units.get("remaining", self._unit)
        return None if text.lower() in NO_DATE else self._cells.length(text, unit)

    def _share(self, text: str) -> Decimal:
        if not (found := PERCENT.fullmatch(text)) and text.lower() in YES | NO | NO_DATE:
            return Decimal(text.lower() in YES)
        share = found and Decimal(found[1].replace(",", ".")) / (1 if self._are_fractions and not found[2] else 100)
        if share is None or share > 1:
            raise BadCell("is not a percentage. Write one from 0% to 100%.")
        return Decimal(share)

    @cached_property
    def _are_fractions(self) -> bool:
        """A spreadsheet stores 60% as 0.6."""
        found = filter(None, map(PERCENT.fullmatch, set(self._cells.column("percent"))))
        return all(float(each[1].replace(",", ".")) <= 1 for each in found if not each[2])
