"""Improving a large schedule window by window, several at once."""

import numpy as np

from majorant.engines.tabu.desk import Candidate, Desk

_NARROWEST = 1500  # activities
_PATIENCE = 0.5  # iterations for each activity of the narrowest window
_NARROWING, _WIDENING = 0.5, 0.25  # after a sweep of successes, or of failures
_TRIES_FOR_A_FREE_WINDOW = 10


class Patchwork:
    """Narrow windows and short runs are the quickest while they pay. Failures widen and lengthen them."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._scale = 1.0
        self._taken: list[slice] = []

    @property
    def patience(self) -> int:
        return int(_NARROWEST * _PATIENCE * self._scale * self._scale)

    def take_window(self, random: np.random.Generator) -> slice:
        """Positions in the order, if possible apart from those that other threads are working on."""
        width = min(self._count, int(_NARROWEST * self._scale * (0.6 + 0.8 * random.random())))
        for _ in range(_TRIES_FOR_A_FREE_WINDOW):
            middle = width / 4 + random.random() * (self._count - width / 2)
            low = max(0, min(int(middle - width / 2), self._count - width))
            if all(other.stop <= low or low + width <= other.start for other in self._taken):
                break
        self._taken.append(slice(low, low + width))
        return self._taken[-1]

    def patch(self, desk: Desk, best: Candidate, found: Candidate, window: slice) -> Candidate:
        """Hand a window back. Its order goes into the best schedule, which may have changed elsewhere meanwhile."""
        self._taken.remove(window)
        moved = found.order[window]
        if np.array_equal(np.sort(moved), np.sort(best.order[window])):
            order, modes = best.order.copy(), best.modes.copy()
            order[window], modes[moved] = moved, found.modes[moved]
            found = min(desk.evaluate(order, modes), found, key=lambda each: each.finish)
        share = len(moved) / self._count  # so that the scale changes by the sweep, however many windows make one
        change = 1 - _NARROWING * share if found.finish < best.finish else 1 + _WIDENING * share
        self._scale = min(max(1, self._scale * change), 4 * self._count / _NARROWEST)
        return found
