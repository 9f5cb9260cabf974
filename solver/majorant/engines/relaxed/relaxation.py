"""An instance with only links, releases, tails, contours and choices, in the working time of its usual calendar.

It only guides a search, so it may round: work on another calendar is stretched by the ratio of their hours.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from msgspec.structs import replace

from majorant.model.timeline import Timeline
from majorant.problem.instance import Graph, Instance, Mode, Solution, Supply

MOST_STRETCH = 100


class Relaxation:
    """`reference` tells which modes are usual, and over what time calendars are compared."""

    def __init__(self, full: Instance, reference: Solution) -> None:
        work = Counter[Timeline | None]()
        for modes, index in zip(full.modes, reference.modes, strict=True):
            work[modes[index].calendar] += modes[index].duration
        self._axis = work.most_common(1)[0][0]
        horizon = reference.cost.finish

        @cache
        def stretched(length: int, calendar: Timeline | None) -> int:
            hours = _worked(calendar, horizon)
            return round(length * min(MOST_STRETCH, self.time(horizon) / hours)) if hours else length

        def relaxed(mode: Mode) -> Mode:
            uses = tuple(use for use in mode.uses if full.supplies[use[0]].capacity == 1)
            release = max([mode.release, *(full.supplies[resource].free_since for resource, _ in uses)])
            return Mode(stretched(mode.duration, mode.calendar), self.time(max(0, release)), uses)

        kinds = {id(modes): modes for modes in full.modes}
        kinds = {key: tuple(map(relaxed, modes)) for key, modes in kinds.items()}
        arcs = (replace(x, lag=stretched(x.lag, x.calendar), calendar=None) if x.lag else x for x in full.graph.arcs)
        self.instance = Instance(
            modes=[kinds[id(modes)] for modes in full.modes],
            graph=Graph(full.graph.count, arcs),
            supplies=[Supply()] * len(full.supplies),
            tails=[stretched(tail, None) for tail in full.tails],
            floor=self.time(full.floor),
        )

    def time(self, real: int) -> int:
        return _worked(self._axis, real)

    def times(self, real: Sequence[int]) -> Sequence[int]:
        return list(map(self.time, real)) if self._axis else real


def _worked(calendar: Timeline | None, time: int) -> int:
    return calendar.worked(time) - calendar.worked(0) if calendar else time
