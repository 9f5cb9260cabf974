"""Maximum lags are kept by making their sources wait."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from majorant.problem.instance import LONG_AGO, NOBODY, Instance, Mode
from majorant.problem.rules import MaxLag
from majorant.problem.timetable import Bounds, Slot, Timetable, floor, highest, no_sooner

LEAST_PASSES, PLACINGS_IN_ALL = 6, 20_000
MOST_CHASES = 3  # of a target that moves on with its source, which a calendar may yet put an end to


def keeping_max_lags(
    instance: Instance, floors: Mapping[int, Bounds], timed: Callable[[Mapping[int, Bounds]], Timetable | None]
) -> Timetable | None:
    """The best of some passes, in each of which the sources of broken lags start later than before."""
    table = best = timed(floors)
    free = set(instance.free) if instance.max_lags else set()
    lags = [lag for lag in instance.max_lags if lag.source in free]
    waits: dict[MaxLag, int] = {}
    least: dict[MaxLag, tuple[int, int | None]] = {}  # the least excess that each has had, and the wait that gave it
    chases: Counter[MaxLag] = Counter()
    for _ in range(max(LEAST_PASSES, PLACINGS_IN_ALL // len(free)) if lags else 0):
        if table is None or best is None:
            break
        before = dict(waits)
        for lag in (lag for lag in lags if chases[lag] <= MOST_CHASES):
            if not (excess := lag.excess(table.start, table.finish)):
                continue
            if lag not in least or excess < least[lag][0]:
                least[lag] = excess, waits.get(lag)
            chases[lag] += _chase(table, lag)
            wait = lag.least_source(lag.target_time(table.start, table.finish))
            if (kept := wait if chases[lag] <= MOST_CHASES else least[lag][1]) is None:
                waits.pop(lag, None)
            else:
                waits[lag] = kept
        if waits == before:
            break
        raised = dict(floors)
        for lag, time in waits.items():
            bound = floor(time, ("max_lag", lag.target, NOBODY, 0), lag.from_finish)
            raised[lag.source] = highest(raised.get(lag.source, bound), bound)
        table = timed(raised)
        best = table if table and table.cost < best.cost else best
    return best


def late_enough(table: Timetable, node: int, slot: Slot, lags: Sequence[MaxLag], modes: Sequence[Mode | None]) -> Slot:
    """A later slot for a source, if it is plain already that its targets cannot follow this one soon enough.

    That saves a pass. `modes` are the targets', where they are known.
    """
    bounds, tried, was = None, slot, (table.start[node], table.finish[node])
    for _ in range(MOST_CHASES):
        table.start[node], table.finish[node], is_kept = tried[0], tried[1], True
        for lag in (lag for lag in lags if table.start[lag.target] == LONG_AGO):
            mode = modes[lag.target]
            choices = [mode] if mode and not table.instance.ties else table.instance.modes[lag.target]
            start, finish = table.earliest(lag.target, choices, table.bounds(lag.target))
            if (least := lag.least_source(finish if lag.to_finish else start)) > tried[1 if lag.from_finish else 0]:
                wait = floor(least, ("max_lag", lag.target, NOBODY, 0), lag.from_finish)
                bounds, is_kept = highest(bounds or no_sooner(table.bounds(node), slot[0]), wait), False
        table.start[node], table.finish[node] = was
        if is_kept or bounds is None:
            return tried
        tried = table.slot(node, slot[2], bounds)
    return slot


def _chase(table: Timetable, lag: MaxLag) -> int:
    """0 if the target does not wait for the source. If nothing but work and lags lie between, there is no hope."""
    node, passed, has_slack = lag.target, set(), False
    since = min(table.start[lag.source], table.start[lag.target])
    while node != lag.source:
        if node == NOBODY or node in passed or table.finish[node] < since:
            return 0
        passed.add(node)
        kind, node, resource, _ = table.reason[node]
        spans_closed_time = node != NOBODY and table.finish[node] - table.start[node] > table.mode[node].duration
        has_slack |= kind == "calendar" or spans_closed_time or (kind == "resource" and resource in table.usage)
    return 1 if has_slack else MOST_CHASES + 1
