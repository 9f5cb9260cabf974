"""For open shops too large to search whole: resequence one window of time after another, with the rest held.

With no links nearly every resource is full, and a better schedule is many moves away from any that a local search
reaches. An exact search makes them all at once.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from math import inf
from random import Random

from msgspec.structs import replace

from majorant.engines.exact.pairs.branching import FOUND
from majorant.engines.exact.pairs.tree import Tree
from majorant.engines.state import SearchState
from majorant.problem.distances import DistanceGraph
from majorant.problem.instance import Graph, Instance, Mode
from majorant.problem.timetable import solution_of

ENGINE = "windows"
WIDTH = 100  # activities
MOST_IN_A_CONTOUR = 15
SPARE_NODES = 200  # beyond one for each pair
SHUFFLE = 0.3  # of the finish: how far starts are scattered to guide a step sideways


def resequence(instance: Instance, state: SearchState, is_over: Callable[[], bool], nodes: float = inf) -> None:
    """For an instance with no links."""
    rng = Random(state.effort.seed)
    modes = [mode if mode.duration else replace(mode, uses=()) for mode, *_ in instance.modes]
    releases = [mode.release for mode in modes]
    current = state.best
    order = sorted(range(len(modes)), key=current.starts.__getitem__)
    for step in count():
        if nodes <= 0 or is_over():
            return
        if state.best.cost < current.cost:
            current = state.best
        order.sort(key=current.starts.__getitem__)
        if step % 2:  # by latest finish, which brings other activities together
            order.sort(key=_Sweep(modes, reversed(order), instance.tails).times.__getitem__, reverse=True)
        low, high = _window(modes, order, rng)
        inside = order[low:high]
        before, after = _Sweep(modes, order[:low], releases), _Sweep(modes, reversed(order[high:]), instance.tails)
        part = Instance(
            [(replace(modes[each], release=before.ready(each)),) for each in inside],
            Graph(len(inside)),
            instance.supplies,
            [after.ready(each) for each in inside],
        )
        tree, finish = Tree(DistanceGraph(part)), current.cost.finish
        for target, scatter in (finish - 1, 0), (finish, SHUFFLE * finish):
            guide = [current.starts[each] + int(scatter * rng.random()) for each in inside]
            if tree.run(target, guide, tree.pairs + SPARE_NODES, is_over) == FOUND:
                order[low:high] = [each for _, each in sorted(zip(tree.starts, inside, strict=True))]
                starts = _Sweep(modes, order, releases).times
                current = solution_of(instance, [starts[each] for each in range(len(modes))], current.modes)
                state.offer(current, ENGINE)
                break
        nodes -= tree.nodes + 1
        state.report()


def _window(modes: list[Mode], order: list[int], rng: Random) -> tuple[int, int]:
    low = high = max(0, min(int(rng.random() * len(order)) - WIDTH // 2, len(order) - WIDTH))
    members = Counter[int]()
    while high < min(low + WIDTH, len(order)) and MOST_IN_A_CONTOUR not in members.values():
        members.update(resource for resource, _ in modes[order[high]].uses)
        high += 1
    return low, high


class _Sweep:
    """Times activities in a given order: heads from releases, or in the reverse order tails from their own."""

    def __init__(self, modes: list[Mode], order: Iterable[int], least: Sequence[int]) -> None:
        self._modes, self._least = modes, least
        self._free: dict[int, int] = {}
        self.times: dict[int, int] = {}
        for activity in order:
            self.times[activity] = time = self.ready(activity)
            for resource, _ in modes[activity].uses:
                self._free[resource] = time + modes[activity].duration

    def ready(self, activity: int) -> int:
        return max([self._least[activity], *[self._free.get(each, 0) for each, _ in self._modes[activity].uses]])
