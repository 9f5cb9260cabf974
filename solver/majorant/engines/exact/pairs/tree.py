"""One instance's search tree, walked a few milliseconds at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from majorant.engines.exact.pairs.branching import EXHAUSTED, PAUSED, explore, new_trail
from majorant.engines.exact.pairs.shop import HEADS, State, build, new_agenda
from majorant.problem.distances import DistanceGraph

PAIRS_BETWEEN_LOOKS = 50_000  # nodes times pairs


class Tree:
    def __init__(self, network: DistanceGraph) -> None:
        self._shop, self._root = build(network)
        self._agenda = new_agenda(self._shop)
        self._longest_path = int((self._root.times.sum(axis=0) + self._shop.durations).max())
        sizes = np.diff(self._shop.members.first)
        self.pairs = int((sizes * (sizes - 1) // 2).sum())
        self.nodes = 0
        self.starts: list[int] = []  # after `FOUND`

    def run(self, target: int, guide: Sequence[int], nodes: int, stop: Callable[[], bool]) -> int:
        """From the root, for a schedule that ends by `target`. Only the weights remain from earlier runs."""
        if self._longest_path > target:
            return EXHAUSTED
        state, wanted = State(self._root.times.copy(), self._root.ahead.copy()), np.array(guide, np.int64)
        trail, outcome = new_trail(state, min(self.pairs, nodes) + 1), PAUSED
        self._agenda.is_stale[:] = True
        while outcome == PAUSED and nodes > 0 and not stop():
            some = min(nodes, 1 + PAIRS_BETWEEN_LOOKS // (self.pairs + 100))
            outcome = explore(self._shop, state, self._agenda, trail, wanted, target, some)
            nodes, self.nodes = nodes - some, self.nodes + some
        self.starts = state.times[HEADS].tolist()
        return outcome
