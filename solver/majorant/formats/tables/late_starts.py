"""Starts in a table that neither its links nor its resources explain. In MS Project, typing one sets a constraint."""

from collections.abc import Container, Iterator, Mapping
from datetime import datetime
from functools import cache, cached_property
from itertools import product
from math import inf

from majorant.formats.notes import Notes
from majorant.formats.source import Document
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.lists import lag_of, linked_id
from majorant.formats.tables.planned_dates import PlannedDates
from majorant.formats.tables.resources import names_in
from majorant.formats.tables.summaries import Measure
from majorant.formats.tables.working_time import Moment

SECONDS_IGNORED = 60


class LateStarts:
    """`work` has the activities by row."""

    def __init__(self, work: Mapping[int, Document], cells: Cells, dates: PlannedDates, measure: Measure) -> None:
        self._work, self._cells, self._dates, self._measure = work, cells, dates, measure
        first = dates.first() if "start" in cells.table.columns else None
        self._spans = dict(_spans(work, cells, dates, first, measure)) if first else {}
        # Starts without finishes are typed, not calculated. Unless every row has one, the plan may begin before them.
        self._are_typed = not dates.has_finishes and (cells.options.start or len(self._spans) < len(work))

    def keep(self, begun: Container[int], notes: Notes) -> None:
        """Each becomes its activity's `not_before`."""
        for row, activity in self._work.items() if self._spans else ():
            if row in begun or "not_before" in activity or not (start := self._start(row, activity)):
                continue
            # A date alone does not say when in its day work begins.
            tolerance = SECONDS_IGNORED if start.has_clock else self._dates.working_time.day
            wait = 0 if self._dates.disagree else self._wait(activity)
            is_unexplained = wait >= tolerance and not self._follows_other_work(activity, tolerance)
            if is_unexplained or self._cells.text(row, "start").endswith("*"):
                activity["not_before"] = self._dates.working_time.opening(start).isoformat()
                message = "These start later than their links require, and are held to the table's dates: {}."
                notes.add("starts_kept", message, activity.get("name") or activity["id"])
            elif wait < -self._dates.working_time.day and all(isinstance(link, str) for link in activity["after"]):
                message = (
                    "By the table's dates these start before a predecessor ends, so types or lags may be missing: {}."
                )
                notes.add("links_disagree", message, activity.get("name") or activity["id"])

    def _start(self, row: int, activity: Document) -> Moment | None:
        """P6 shows only the finish of a finish milestone."""
        if (start := self._dates.moment(row, "start")) or self._measure(activity.get("duration")):
            return start
        finish = self._dates.moment(row, "finish")
        return Moment(self._dates.working_time.closing(finish), True) if finish else None

    def _wait(self, activity: Document) -> float:
        """The working time from when its links would let it start, by the table's dates, to when it does."""
        begins, ends = self._spans[activity["id"]]
        earliest = -inf if self._are_typed else 0.0
        for link in activity["after"]:
            if isinstance(link, str) and link in self._spans:
                earliest = max(earliest, self._spans[link][1])
            elif isinstance(link, dict) and (before := self._spans.get(linked_id(link))):
                type = str(link.get("type", "FS")).upper()
                lead = (ends - begins) * (type[1:] == "F")
                earliest = max(earliest, before[type[:1] == "F"] + self._measure(lag_of(link)) - lead)
            elif self._dates.has_finishes:
                earliest = max(earliest, begins)
        return begins - earliest

    def _follows_other_work(self, activity: Document, tolerance: float) -> bool:
        begins, _ = self._spans[activity["id"]]
        return not self._handovers.isdisjoint(product(_held(activity), (begins, begins + tolerance)))

    @cached_property
    def _handovers(self) -> set[tuple[str, float]]:
        timed = (each for each in self._work.values() if each["id"] in self._spans)
        return {(name, self._spans[each["id"]][1]) for each in timed for name in _held(each)}


def _spans(
    work: Mapping[int, Document], cells: Cells, dates: PlannedDates, first: datetime, measure: Measure
) -> Iterator[tuple[str, tuple[float, float]]]:
    """In seconds of work since the first start."""
    time = dates.working_time

    @cache
    def span(start_text: str, finish_text: str, duration: object) -> tuple[float, float] | None:
        start, finish = dates.moments.get(start_text), dates.moments.get(finish_text)
        if not finish:
            begins = time.calendar.worked(first, time.opening(start)) if start else None
            return None if begins is None else (begins, begins + measure(duration))
        ends = time.calendar.worked(first, time.closing(finish))
        return time.calendar.worked(first, time.opening(start)) if start else ends - measure(duration), ends

    for row, activity in work.items():
        finish = cells.text(row, "finish")
        start = cells.text(row, "start")
        is_whole = start in dates.moments and finish in dates.moments
        if found := span(start, finish, None if is_whole else activity.get("duration")):
            yield activity["id"], found


def _held(activity: Document) -> Iterator[str]:
    return (name for use in activity.get("uses", ()) for name in names_in(use))
