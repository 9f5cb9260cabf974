"""One instance's search tree, walked a few milliseconds at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from majorant.engines.network import Network
from majorant.engines.pairs.branching import EXHAUSTED, PAUSED, explore, new_trail
from majorant.engines.pairs.shop import HEADS, State, build, new_agenda

PAIRS_BETWEEN_LOOKS = 50_000  # nodes times pairs


class Tree:
    def __init__(self, network: Network) -> None:
        self._shop, self._root = build(network)
        self._agenda, self._trail = new_agenda(self._shop), new_trail(self._shop, self._root)
        self._longest_path = int((self._root.times.sum(axis=0) + self._shop.durations).max())
        self.pairs = len(self._trail.choices)
        self.nodes = 0
        self.starts: list[int] = []  # after `FOUND`

    def run(self, target: int, guide: Sequence[int], nodes: float, stop: Callable[[], bool]) -> int:
        """From the root, for a schedule that ends by `target`. Only the weights remain from earlier runs."""
        if self._longest_path > target:
            return EXHAUSTED
        state, wanted = State(self._root.times.copy(), self._root.ahead.copy()), np.array(guide, np.int64)
        self._trail.depth[0], self._agenda.is_stale[:] = 0, True
        outcome, last = PAUSED, self.nodes + nodes
        some = 1 + PAIRS_BETWEEN_LOOKS // (self.pairs + 100)
        while outcome == PAUSED and self.nodes < last and not stop():
            outcome = explore(self._shop, state, self._agenda, self._trail, wanted, target, some)
            self.nodes += some
        self.starts = state.times[HEADS].tolist()
        return outcome
