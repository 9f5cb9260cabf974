"""Links and their lags. Only work that has not started is bound by them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from majorant.errors import Problem
from majorant.plan import Link, Micros
from majorant.verification.timetable import Timetable


def check_links(table: Timetable) -> Iterator[Problem]:
    links = _Links(table)
    row_of, starts, finishes = table.row_of, table.starts, table.finishes
    for row, (activity, scheduled) in enumerate(zip(table.activities, table.rows, strict=True)):
        if scheduled.state != "planned":
            continue
        for link in activity.after:
            if link.type == "FS" and not link.lag and not link.whole_contour:
                if finishes[source := row_of[link.predecessor]] > starts[row]:
                    yield _broken(table, row, link, source)
                continue
            time = starts[row] if link.type[1] == "S" else finishes[row]
            for source in links.sources(link):
                if not links.allows(link, source, time):
                    yield _broken(table, row, link, source)
    for row in sorted(table.overhanging):
        if not links.hold_the_finish_of(row):
            yield table.fault("duration", row, "finishes in closed time after its work is done, for no reason")


def _broken(table: Timetable, row: int, link: Link, source: int) -> Problem:
    predecessor = table.rows[source].id
    lag = f" with a lag of {table.in_units(link.lag)}" if link.lag else ""
    return table.fault("link", row, f'breaks its {link.type} link{lag} from "{predecessor}"', predecessor)


class _Links:
    def __init__(self, table: Timetable) -> None:
        self._table = table
        self._last: dict[tuple[str, str], list[int]] = {}

    def sources(self, link: Link) -> Sequence[int]:
        """Of a whole contour, only the last on each calendar: whoever clears those clears them all."""
        if not link.whole_contour:
            return (self._table.row_of[link.predecessor],)
        key = (link.predecessor, link.type[0])
        if key not in self._last:
            in_order = sorted(self._members[link.predecessor], key=self._source_times(link).__getitem__)
            self._last[key] = list({self._table.activities[row].calendar: row for row in in_order}.values())
        return self._last[key]

    def allows(self, link: Link, source: int, time: Micros) -> bool:
        since = self._source_times(link)[source]
        if link.elapsed or not link.lag:
            return time >= since + link.lag
        name = self._table.activities[source].calendar if link.calendar is None else link.calendar
        if (calendar := self._table.calendars.named(name)) is None:
            return time >= since + link.lag
        if link.lag < 0 and link.type[1] == "S":
            # Counting back to a start stops at the far side of closed time, where work can begin.
            return calendar.worked(time + 1) > calendar.worked(since) + link.lag
        return calendar.worked(time) >= calendar.worked(since) + link.lag

    def hold_the_finish_of(self, row: int) -> bool:
        activity, sooner = self._table.activities[row], self._table.finishes[row] - 1
        if activity.finish_not_before is not None and sooner < activity.finish_not_before:
            return True
        to_finish = (link for link in activity.after if link.type[1] == "F")
        return any(not self.allows(link, source, sooner) for link in to_finish for source in self.sources(link))

    def _source_times(self, link: Link) -> list[Micros]:
        return self._table.finishes if link.type[0] == "F" else self._table.starts

    @cached_property
    def _members(self) -> dict[str, list[int]]:
        members = defaultdict(list)
        for row, activity in enumerate(self._table.activities):
            for use in activity.uses:
                if len(use.options) == 1:
                    members[use.options[0].resource].append(row)
        return members
