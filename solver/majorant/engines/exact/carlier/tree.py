"""Carlier's branch and bound for one contour: "The one-machine sequencing problem", 1982."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from majorant.engines.exact.carlier.dive import dive, intruder_at
from majorant.model.timeline import FOREVER
from majorant.problem.bounds.preemptive import most_urgent_first

# Passes raised heads and tails on along the links between members, in place.
Propagate = Callable[[list[int], list[int]], None]


class Order(NamedTuple):
    members: list[int]  # indices into the rows
    starts: list[int]  # along `members`
    finish: int  # tails included


class Node(NamedTuple):
    bound: int
    heads: list[int]
    tails: list[int]


class Carlier:
    """Iterating takes one step a node, so that the caller can stop. `best` and `bound` hold at every step."""

    def __init__(
        self, heads: list[int], durations: list[int], tails: list[int], propagate: Propagate | None = None
    ) -> None:
        self.durations, self.propagate = durations, propagate
        self.best = Order([], [], FOREVER)
        self.open = [Node(self._preemptive_bound(heads, tails), heads, tails)]

    @property
    def bound(self) -> int:
        return min([self.best.finish, *(node.bound for node in self.open)])

    def __iter__(self) -> Iterator[Order]:
        while self.open:
            node = self.open.pop()
            if node.bound >= self.best.finish:
                continue
            order, last = self._most_urgent_available(node)
            if order.finish < self.best.finish:
                self.best = order
            if node.bound < self.best.finish:
                self.best = self._dived(node) or self.best
            if node.bound < self.best.finish:
                self.open += sorted(self._branches(node, order, last), key=lambda branch: -branch.bound)
            yield self.best

    def _dived(self, node: Node) -> Order | None:
        """An order that meets the node's bound. A dive knows nothing of links, so it must happen to keep them."""
        found = dive(node.heads, self.durations, node.tails, node.bound)
        if found and self.propagate:
            starts = [start for _, start in sorted(zip(*found, strict=True))]
            self.propagate(linked := starts.copy(), node.tails.copy())
            if linked != starts:
                return None
        return Order(*found, node.bound) if found else None

    def _preemptive_bound(self, heads: list[int], tails: list[int]) -> int:
        return max(map(sum, most_urgent_first(zip(heads, self.durations, tails, strict=True))))

    def _most_urgent_available(self, node: Node) -> tuple[Order, int]:
        """Schrage's order, and the place in it of the activity that ends the plan."""
        _, heads, tails = node
        durations = self.durations
        coming = sorted(range(len(heads)), key=heads.__getitem__, reverse=True)
        available: list[tuple[int, int]] = []
        members, starts = [], []
        now = finish = last = -FOREVER
        for place in range(len(heads)):
            if not available and heads[coming[-1]] > now:
                now = heads[coming[-1]]
            while coming and heads[coming[-1]] <= now:
                member = coming.pop()
                heappush(available, (-tails[member], member))
            _, member = heappop(available)
            members.append(member)
            starts.append(now)
            now += durations[member]
            if now + tails[member] >= finish:
                finish, last = now + tails[member], place
        return Order(members, starts, finish), last

    def _branches(self, node: Node, order: Order, last: int) -> Iterator[Node]:
        """A less urgent activity delayed the urgent run that ends the plan: it goes before them all, or after."""
        members, starts, _ = order
        durations, urgent_tail = self.durations, node.tails[members[last]]
        place = intruder_at(members, starts, durations, node.tails, last)
        if place is None:
            return  # nothing delayed the run, so no order of this node ends sooner
        intruder, urgent = members[place], members[place + 1 : last + 1]
        urgent_head = min(node.heads[member] for member in urgent)
        work = sum(durations[member] for member in urgent)

        for goes_before in (True, False):
            heads, tails = node.heads.copy(), node.tails.copy()
            if goes_before:
                tails[intruder] = work + urgent_tail
            else:
                heads[intruder] = urgent_head + work
            if self.propagate:
                self.propagate(heads, tails)
            bound = max(node.bound, self._preemptive_bound(heads, tails))
            if bound < self.best.finish:
                yield Node(bound, heads, tails)
