"""Links and their lags. Only work that has not started is bound by them."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from majorant.errors import Problem
from majorant.model.plan import Link, Micros
from majorant.verification.readback import Readback
from majorant.verification.working_time import WorkingTime


def check_links(table: Readback) -> Iterator[Problem]:
    links = Links(table)
    activities, rows, row_of, starts, finishes = (
        table.activities,
        table.rows,
        table.row_of,
        table.starts,
        table.finishes,
    )
    soonest: dict[Link, tuple[Micros, int]] = {}  # whoever keeps a shared link soonest keeps it for all
    for row in table.todo:
        for link in activities[row].after if rows[row].state == "planned" else ():
            time = starts[row] if link.type[1] == "S" else finishes[row]
            if link.max_lag is not None:
                yield from _check_max_lag(table, links, row, link, time)
            if link.whole_contour or link.junction:
                soonest[link] = min(soonest.get(link, (time, row)), (time, row))
            elif link.type == "FS" and not link.lag:
                if finishes[source := row_of[link.predecessor]] > time:
                    yield _broken(table, row, link, source)
            elif not links.is_kept(link, source := row_of[link.predecessor], time):
                yield _broken(table, row, link, source)
    for shared, (time, row) in soonest.items():
        yield from (_broken(table, row, *each) for each in links.sources(shared) if not links.is_kept(*each, time))
    for row in sorted(table.overhanging):
        least, sooner = activities[row].finish_not_before, finishes[row] - 1
        to_finish = (each for link in activities[row].after if link.type[1] == "F" for each in links.sources(link))
        if (least is None or least <= sooner) and all(links.is_kept(*each, sooner) for each in to_finish):
            yield table.fault("duration", row, "finishes in closed time after its work is done, for no reason")


def _check_max_lag(table: Readback, links: "Links", row: int, link: Link, time: Micros) -> Iterator[Problem]:
    for _, source in links.sources(link):
        since = (table.finishes if link.type[0] == "F" else table.starts)[source]
        calendar = None if link.elapsed else table.calendars.named(link.calendar or table.activities[source].calendar)
        wait = calendar.worked(since, time) if calendar else time - since
        if wait > (link.max_lag or 0) and table.ids[row] not in table.warned_of("max_lag_missed"):
            late = f'waits {table.in_units(wait)} after "{table.ids[source]}", past its maximum lag, with no warning'
            yield table.fault("max_lag", row, late, table.ids[source])


def _broken(table: Readback, row: int, link: Link, source: int) -> Problem:
    predecessor = table.rows[source].id
    lag = f" with a lag of {table.in_units(link.lag)}" if link.lag else ""
    return table.fault("link", row, f'breaks its {link.type} link{lag} from "{predecessor}"', predecessor)


class Links:
    def __init__(self, table: Readback) -> None:
        self._table = table

    def sources(self, link: Link) -> list[tuple[Link, int]]:
        """The row of each predecessor that a link stands for, with the link that binds to it."""
        if link.junction:
            return [each for shared in self._table.plan.junctions[link.predecessor] for each in self.sources(shared)]
        if link.whole_contour:
            return [(link, row) for row in self._members[link.predecessor]]
        return [(link, self._table.row_of[link.predecessor])]

    def is_kept(self, link: Link, source: int, time: Micros, since: Micros | None = None) -> bool:
        """Whether the successor's end of a link may be at `time`. `since` replaces the predecessor's own end."""
        if since is None:
            since = (self._table.finishes if link.type[0] == "F" else self._table.starts)[source]
        if (calendar := self.calendar(link, source)) is None:
            return time >= since + link.lag
        if link.lag < 0 and link.type[1] == "S":
            # Counting back to a start stops at the far side of closed time, where work can begin.
            return calendar.worked(since, time + 1, -link.lag) > link.lag
        return calendar.worked(since, time, abs(link.lag)) >= link.lag

    def calendar(self, link: Link, source: int) -> WorkingTime | None:
        if link.elapsed or not link.lag:
            return None
        return self._table.calendars.named(link.calendar or self._table.activities[source].calendar)

    @cached_property
    def _members(self) -> dict[str, list[int]]:
        members = defaultdict(list)
        for row, activity in enumerate(self._table.activities):
            for use in activity.uses:
                if len(use.options) == 1:
                    members[use.options[0].resource].append(row)
        return members
