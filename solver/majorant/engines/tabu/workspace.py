"""One thread's copy of the graph, and the kernels as Python uses them."""

from typing import NamedTuple

import numpy as np

from majorant.engines.randomness import seeded
from majorant.engines.tabu.dispatch import TICKET, Dispatched, Rule, dispatch
from majorant.engines.tabu.graph import Graph, Integers
from majorant.engines.tabu.timing import arrange, raise_to_graph
from majorant.engines.tabu.walk import Limits, new_scratch, walk
from majorant.problem.instance import Cost, Solution

_CENTRE_SCALE = 1 << 24
_UNTANGLING_PASSES = 20


class Candidate(NamedTuple):
    """A schedule. Any order that respects the links makes one: each resource takes its activities in that order."""

    finish: int
    order: Integers
    modes: Integers  # by activity, as indexes into the graph's modes
    starts: Integers
    centres: Integers  # by activity: the middle of its float, as a share of the finish; never falls along an arc
    true: Solution | None = None  # where the graph is a relaxation: the same orders under every rule

    @property
    def cost(self) -> Cost:
        return self.true.cost if self.true else Cost(finish=self.finish)


class Result(NamedTuple):
    found: Candidate | None
    iterations: int


def sorted_by(keys: Integers) -> Integers:
    return np.argsort(keys, kind="stable").astype(np.uint32)


class Workspace:
    def __init__(self, graph: Graph, halt: Integers) -> None:
        self.graph = graph.copied()
        self.count = len(graph.order)
        self.first_modes: Integers = graph.places["first_mode"][: self.count].copy()
        self._halt = halt
        self._scratch = new_scratch(graph)
        self._tickets = np.empty(graph.origin + 1, TICKET)

    @property
    def halted(self) -> bool:
        return bool(self._halt[0])

    def evaluate(self, order: Integers, modes: Integers) -> Candidate:
        finish = arrange(self.graph, order, modes, True)
        early, late = self.graph.early.nodes[: self.count], self.graph.late.nodes[: self.count]
        centres = ((early["reach"] - late["reach"]) * (_CENTRE_SCALE / max(finish, 1))).astype(np.int64)
        raise_to_graph(self.graph, centres)
        return Candidate(finish, order, modes, early["reach"] - early["duration"], centres)

    def adopt(self, solution: Solution) -> Candidate:
        """Keeps the solution's order on every resource, except where it runs against a link."""
        modes = self.first_modes + np.array(solution.modes, np.int32)
        keys = np.array(solution.starts, np.int64)
        arrange(self.graph, sorted_by(keys), modes, True)
        for _ in range(_UNTANGLING_PASSES):
            before = keys.copy()
            raise_to_graph(self.graph, keys)
            if np.array_equal(keys, before):
                break
        return self.evaluate(sorted_by(keys), modes)

    def tails(self, schedule: Candidate | None, *, backwards: bool) -> Integers:
        """Each activity's longest path to the plan's end, or backwards to its start. Without a schedule, by links."""
        if schedule is None:
            arrange(self.graph, np.arange(self.count, dtype=np.uint32), self.first_modes, False)
        else:
            arrange(self.graph, schedule.order, schedule.modes, True)
        side = self.graph.early if backwards else self.graph.late
        tails: Integers = side.nodes["reach"][: self.count].copy()
        return tails

    def dispatch(self, rule: Rule, *, backwards: bool) -> Dispatched:
        """The order comes out short if the rule's deadline is missed or the search is halted."""
        result = Dispatched(np.empty(self.count, np.uint32), self.first_modes.copy(), np.empty(self.count, np.int32))
        placed = dispatch(self.graph.mirrored() if backwards else self.graph, rule, self._tickets, result, self._halt)
        order = result.order[:placed]
        return result._replace(order=order[::-1].copy() if backwards and placed == self.count else order)

    def walk(self, order: Integers, modes: Integers, limits: Limits, random: np.random.Generator) -> Result:
        """A tabu run."""
        arrange(self.graph, order, modes, True)
        order, modes = order.copy(), modes.copy()
        iterations = walk(
            self.graph, limits, self._scratch, order, modes, seeded(int(random.random() * 2**53)), self._halt
        )
        best = self.evaluate(order, modes)
        # Moves scatter the order. In order of time, it gives later windows a clean cut and later moves a short way.
        window = order[limits.low : limits.high]
        window[:] = window[sorted_by(best.centres[window])]
        return Result(best, iterations)
