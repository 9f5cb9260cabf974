"""Tabu runs that aim at dates. A tail of `level - date` makes a finish of `level` mean that the date is kept."""

from typing import NamedTuple

import numpy as np

from majorant.engines.lists.breeding import Networks
from majorant.engines.relaxed.judge import Judge
from majorant.engines.tabu.graph import Graph, Integers
from majorant.engines.tabu.walk import Limits
from majorant.engines.tabu.workspace import Candidate, Result, Workspace

HOPE = 0.99  # of a finish that has been reached: the level that is tried next
_MOST_LEVELS = 30
_MOST_RAISES = 3
_RAISED_PATIENCE = 0.25


class Dates(NamedTuple):
    activities: Integers
    finishes: Integers


NO_DATES = Dates(np.zeros(0, np.int64), np.zeros(0, np.int64))


class AimedWorkspace(Workspace):
    def __init__(self, graph: Graph, halt: Integers, networks: Networks) -> None:
        super().__init__(graph._replace(late=graph.late._replace(margins=graph.late.margins.copy())), halt)
        self._judge, self._own_tails = Judge(networks), graph.late.margins[self.first_modes]
        self._mode_counts = np.diff(self.first_modes, append=len(graph.modes))
        self._tails, self._firm, self._level = self._own_tails, NO_DATES, 0

    def aim(self, firm: Dates, level: int, wanted: Dates = NO_DATES, wanted_level: int = 0) -> None:
        """For the runs that follow. The `wanted` dates are missed or beaten alike, together with the finish."""
        self._tails = _with_dates(self._own_tails, wanted, wanted_level)
        self._firm, self._level = firm, level
        self._set_level(level)

    def walk(self, order: Integers, modes: Integers, limits: Limits, random: np.random.Generator) -> Result:
        """No run can show more than its level, and one that ends above it may miss firm dates by as much.

        So the level is lowered while it is reached, and then raised to what was reached until the dates are kept.
        """
        if not len(self._firm.activities):
            return super().walk(order, modes, limits, random)
        level, kept, spent, raises = self._level, None, 0, 0
        for _ in range(_MOST_LEVELS):
            self._set_level(level)
            part = limits._replace(bound=max(level, limits.bound), iterations=limits.iterations - spent)
            found, iterations = super().walk(order, modes, part, random)
            assert found is not None
            order, modes, spent = found.order, found.modes, spent + iterations
            is_kept = bool((self.finishes(found, self._firm.activities) <= self._firm.finishes).all())
            kept = found if is_kept else kept
            if is_kept and not raises and limits.bound < found.finish <= level:
                level = int(HOPE * found.finish)
            elif is_kept or raises == _MOST_RAISES:
                break
            else:
                level, raises = found.finish + raises, raises + 1
                limits = limits._replace(patience=int(_RAISED_PATIENCE * limits.patience)) if raises == 1 else limits
        return Result(kept or found, spent)

    def finishes(self, schedule: Candidate, activities: Integers) -> Integers:
        finishes: Integers = schedule.starts[activities] + self.graph.modes["duration"][schedule.modes[activities]]
        return finishes

    def judged(self, result: Result) -> Result:
        if (found := result.found) is None:
            return result
        solution = self._judge.solution(found.starts, found.modes - self.first_modes)
        finish = int((self.finishes(found, np.arange(self.count)) + self._own_tails).max())
        return result._replace(found=found._replace(finish=finish, true=solution))

    def _set_level(self, level: int) -> None:
        self.graph.late.margins[:] = np.repeat(_with_dates(self._tails, self._firm, level), self._mode_counts)


def _with_dates(tails: Integers, dates: Dates, level: int) -> Integers:
    tails = tails.copy()
    np.maximum.at(tails, dates.activities, level - dates.finishes)
    return tails
