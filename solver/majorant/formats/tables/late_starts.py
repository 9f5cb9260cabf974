"""Starts in a table that neither its links nor its resources explain. In MS Project, typing one sets a constraint."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import product
from math import inf

from majorant.formats.source import Document
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.lists import lag_of, linked_id
from majorant.formats.tables.planned_dates import PlannedDates
from majorant.formats.tables.resources import names_in
from majorant.formats.tables.summaries import Measure
from majorant.formats.tables.working_time import Moment

SECONDS_IGNORED = 60


def late_starts(
    work: Mapping[int, Document], cells: Cells, dates: PlannedDates, measure: Measure
) -> Iterator[tuple[int, datetime]]:
    """Each with its row. `work` has the activities by row."""
    first, working_time = dates.first(), dates.working_time
    if first is None or "start" not in cells.table.columns:
        return
    spans = dict(_spans(work, dates, first, measure))
    handovers: set[tuple[str, float]] | None = None
    ids = {activity["id"] for activity in work.values()}
    # Starts without finishes are typed, not calculated. Unless every row has one, the plan may begin before them all.
    are_typed = not dates.has_finishes and (cells.options.start or len(spans) < len(work))
    for row, activity in work.items():
        start = dates.moment(row, "start")
        if not start and not measure(activity.get("duration")) and (finish := dates.moment(row, "finish")):
            start = Moment(working_time.closing(finish), True)  # P6 shows only the finish of a finish milestone
        if not start or "not_before" in activity:
            continue
        begins, ends = spans[activity["id"]]
        # A date alone does not say when in its day work begins.
        tolerance = SECONDS_IGNORED if start.has_clock else working_time.day
        earliest = -inf if are_typed else 0.0
        for link in activity["after"]:
            detail = link if isinstance(link, dict) else {}
            type = str(detail.get("type", "FS")).upper()
            if before := spans.get(linked_id(link)):
                allowed = before[type[:1] == "F"] + measure(lag_of(link)) - (ends - begins) * (type[1:] == "F")
                earliest = max(earliest, allowed)
            elif linked_id(link) in ids and dates.has_finishes:
                earliest = begins
        is_unexplained = begins - earliest >= tolerance and not dates.disagree
        if is_unexplained:
            if handovers is None:
                timed = (each for each in work.values() if each["id"] in spans)
                handovers = {(name, spans[each["id"]][1]) for each in timed for name in _held(each)}
            is_unexplained = handovers.isdisjoint(product(_held(activity), (begins, begins + tolerance)))
        if is_unexplained or cells.text(row, "start").endswith("*"):
            yield row, working_time.opening(start)


def _spans(
    work: Mapping[int, Document], dates: PlannedDates, first: datetime, measure: Measure
) -> Iterator[tuple[str, tuple[float, float]]]:
    """In seconds of work since the first start."""
    time = dates.working_time
    starts: dict[object, float] = {}
    finishes: dict[object, float] = {}
    for row, activity in work.items():
        start, finish = dates.moment(row, "start"), dates.moment(row, "finish")
        if start and start not in starts:
            starts[start] = time.calendar.worked(first, time.opening(start))
        if finish and finish not in finishes:
            finishes[finish] = time.calendar.worked(first, time.closing(finish))
        length = measure(activity.get("duration"))
        if start or finish:
            begins = starts[start] if start else finishes[finish] - length
            yield activity["id"], (begins, finishes[finish] if finish else begins + length)


def _held(activity: Document) -> Iterator[str]:
    return (name for use in activity.get("uses", ()) for name in names_in(use))
