"""Activities that ask to start as late as possible."""

from collections import defaultdict
from copy import copy

from majorant.plan import Micros
from majorant.scheduling.floats import handovers, latest_times, orders
from majorant.scheduling.ties import Tie
from majorant.scheduling.timetable import NOBODY, Timetable


def with_free_float_used(early: Timetable) -> Timetable:
    """Move each such activity as late as it can go without moving another, or passing its due date."""
    network = early.network
    late = {node for node, activity in enumerate(network.activities) if activity.as_late_as_possible}
    late -= {*early.actuals, *network.pins}
    if not late:
        return early
    table = copy(early)
    table.start, table.finish, table.wait = list(early.start), list(early.finish), list(early.wait)
    on, movable = orders(early), late | {*range(network.count, len(network.activities))}
    starts, finishes = latest_times(early, on, early.score().finish, movable, keep_dues=True)
    for node in network.topological:
        if node in movable and starts[node] > early.start[node]:
            finish = _finish_from(early, node, starts[node])
            if finish is not None and finish <= finishes[node]:
                table.start[node], table.finish[node] = starts[node], finish
                if node in late:
                    table.wait[node] = ("as_late_as_possible", NOBODY, NOBODY)
    ties = [tie for node in movable for tie in network.outgoing[node] if tie.target not in early.actuals]
    _undo_clashes(table, early, [*ties, *(tie for tie in handovers(early, on) if tie.source in movable)])
    return table


def _finish_from(table: Timetable, node: int, start: Micros) -> Micros | None:
    """None if it cannot start then."""
    way = table.way[node]
    if way.timeline is None:
        return start + way.duration
    worked = way.timeline.worked(start)
    if way.timeline.opening(worked) != start:
        return None
    return max(way.timeline.closing(worked + way.duration), table.bounds(node).finish) if way.duration else start


def _undo_clashes(table: Timetable, early: Timetable, ties: list[Tie]) -> None:
    """A latest time on the edge of closed time cannot be taken, so what moved up against it goes back."""
    into = defaultdict(list)
    for tie in ties:
        into[tie.target].append(tie)
    while ties:
        tie = ties.pop()
        node = tie.source
        if table.start[node] != early.start[node] and not table.keeps(tie):
            table.start[node], table.finish[node] = early.start[node], early.finish[node]
            table.wait[node] = early.wait[node]
            ties += into[node]
