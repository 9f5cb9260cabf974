"""Improving a large schedule window by window, several at once."""

import numpy as np

from majorant.engines.tabu.workspace import Candidate, Result, Workspace

_NARROWEST = 2000  # activities
_SWEEPS = 20  # over the plan within the budget: few long runs end better than many short ones
_RUNS_ON_THE_WHOLE = 100
_SHORTEST, _SHORTEST_ON_THE_WHOLE = 2000, 200  # iterations
_NARROWING, _WIDENING = 0.5, 0.25  # after a sweep of successes, or of failures
_LEAST_SHARE = 0.05  # of the work, for whichever pays less: windows, or the whole
_WIDEST = 4  # times the plan: past the whole, only the runs lengthen
_SETTING_UP = 30  # a run, in iterations on the whole
_TRIES_FOR_A_FREE_WINDOW = 10


class _Yield:
    """What one kind of run has cost and has lately gained. Work is iterations times activities."""

    def __init__(self) -> None:
        self.work = 0
        self._recent_gain, self._recent_work = 0.0, 1.0

    @property
    def rate(self) -> float:
        return self._recent_gain / self._recent_work

    def enter(self, gain: int, work: int, share: float) -> None:
        """About the last two sweeps count. `share` is the part of one that the run made."""
        kept = 1 - share / 2
        self._recent_gain, self._recent_work = kept * self._recent_gain + gain, kept * self._recent_work + work
        self.work += work


class WindowSearch:
    """Narrow windows are the quickest while they pay. Failures widen them and lengthen the runs.

    No window helps a resource that is busy from end to end, so runs on the whole take over whenever they pay better.
    """

    def __init__(self, count: int, budget: int) -> None:
        self._count, self._budget, self._all = count, budget, slice(0, count)
        self._scale = 1.0
        self._taken: list[slice] = []
        self._in_windows, self._on_the_whole = _Yield(), _Yield()

    def take_window(self, random: np.random.Generator) -> tuple[slice, int]:
        """Positions in the order, and the iterations to spend there."""
        windows, whole = self._in_windows, self._on_the_whole
        is_due = whole.work <= _LEAST_SHARE * windows.work
        pays = whole.rate > windows.rate and windows.work >= _LEAST_SHARE * whole.work
        if (is_due or pays) and self._all not in self._taken:
            window, iterations = self._all, max(_SHORTEST_ON_THE_WHOLE, self._budget // _RUNS_ON_THE_WHOLE)
        else:
            window, iterations = self._free_window(random), max(_SHORTEST, self._budget // _SWEEPS)
        self._taken.append(window)
        return window, int(iterations * self._scale)

    def _free_window(self, random: np.random.Generator) -> slice:
        """If possible, apart from those that other threads are working on."""
        width = min(self._count, int(_NARROWEST * self._scale * (0.6 + 0.8 * random.random())))
        for _ in range(_TRIES_FOR_A_FREE_WINDOW):
            middle = width / 4 + random.random() * (self._count - width / 2)
            low = max(0, min(int(middle - width / 2), self._count - width))
            if all(other.stop <= low or low + width <= other.start for other in self._taken):
                break
        return slice(low, low + width)

    def patch(self, workspace: Workspace, best: Candidate, result: Result, window: slice) -> Candidate:
        """Hand a window back. Its order goes into the best schedule, which may have changed elsewhere meanwhile."""
        self._taken.remove(window)
        found = result.found or best
        moved = found.order[window]
        if window != self._all and np.array_equal(np.sort(moved), np.sort(best.order[window])):
            order, modes = best.order.copy(), best.modes.copy()
            order[window], modes[moved] = moved, found.modes[moved]
            found = min(workspace.evaluate(order, modes), found, key=lambda each: each.finish)

        gain, share = max(0, best.finish - found.finish), len(moved) / self._count
        account = self._on_the_whole if window == self._all else self._in_windows
        account.enter(gain, result.iterations * len(moved) + _SETTING_UP * self._count, share)
        change = 1 - _NARROWING * share if gain else 1 + _WIDENING * share
        self._scale = min(max(1, self._scale * change), _WIDEST * self._count / _NARROWEST)
        return found
