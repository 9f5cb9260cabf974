"""Who takes whose material, as arcs and floors for the timer.

Once each unit that is taken is matched with one that is given, any times that keep those arcs keep the stock.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from heapq import heapify, heappop, heappush

from majorant.problem.instance import LONG_AGO, NOBODY, Arc, Instance, Mode
from majorant.problem.rules import MaxLag, Stock
from majorant.problem.timetable import Bounds, floor, highest

Lot = tuple[int, int, int]  # when it is given or taken, by which activity, and how much


class Handovers:
    """`order` has the free activities so that only the arcs in `backward` point back."""

    def __init__(self) -> None:
        self.arcs: list[Arc] = []
        self.floors: dict[int, Bounds] = {}
        self.deadlines: list[MaxLag] = []
        self.order: list[int] = []
        self.backward: set[Arc] = set()

    def match(self, stock: Stock, lots: list[Lot], taken: Lot) -> None:
        """Takes the earliest from a heap of lots. What is not there is owed by the next to be given."""
        when, taker, wanted = taken
        while wanted and lots:
            time, giver, amount = heappop(lots)
            if amount > wanted:
                heappush(lots, (time, giver, amount - wanted))
            wanted = max(0, wanted - amount)
            if taker not in stock.takes:
                if giver in stock.gives and when > LONG_AGO:
                    self.deadlines.append(MaxLag(NOBODY, giver, False, not stock.is_room, when))
            elif giver in stock.gives:
                if giver != taker:
                    self.arcs.append(Arc(giver, taker, not stock.is_room, stock.is_room, material=stock.material))
            elif time > LONG_AGO:
                waits = floor(time, ("material", giver, stock.material, 0), stock.is_room)
                self.floors[taker] = highest(self.floors.get(taker, waits), waits)


def first_in_first_out(
    instance: Instance,
    start: Sequence[int],
    finish: Sequence[int],
    modes: Sequence[Mode | None],
    leads: Collection[Arc],
) -> Handovers:
    """In the order of these times, which it keeps if they keep the stock. `leads` are links that point back."""
    handovers = Handovers()
    for stock in instance.stocks:
        taken_at, given_at = stock.ends(start, finish)
        lots = [*_fixed(stock, 1), *((given_at[node], node, amount) for node, amount in stock.gives.items())]
        heapify(lots)
        for taken in sorted([*_fixed(stock, -1), *((taken_at[node], node, n) for node, n in stock.takes.items())]):
            handovers.match(stock, lots, taken)
    _sort(instance, handovers, start, modes, leads)
    return handovers


def one_after_another(instance: Instance, start: Sequence[int], finish: Sequence[int]) -> Handovers:
    """In order of start, but work that finds too little goes behind work that gives more. No arc points back."""
    handovers, stores = Handovers(), [_Store(stock, start, finish) for stock in instance.stocks]
    stores_of: dict[int, list[_Store]] = defaultdict(list)
    for store in stores:
        for node in store.stock.takes.keys() | store.stock.gives.keys():
            stores_of[node].append(store)
    links = _Links(instance, ())
    ready = sorted((start[node], node) for node in links.free_to_go())
    while ready or any(store.held_back for store in stores):
        is_forced = not ready and not (ready := sorted(each for store in stores for each in store.satisfied(True)))
        _, node = heappop(ready or min((store.held_back for store in stores if store.held_back), key=min))
        if not is_forced and (short := next((store for store in stores_of[node] if store.lacks(node)), None)):
            heappush(short.held_back, (start[node], node))
            continue
        handovers.order.append(node)
        for store in stores_of[node]:
            store.serve(node, handovers)
            for each in store.satisfied(False):
                heappush(ready, each)
        for follower in links.passed(node):
            heappush(ready, (start[follower], follower))
    for store in stores:
        store.serve_fixed(-LONG_AGO, handovers)
    return handovers


def _fixed(stock: Stock, sign: int) -> Iterator[Lot]:
    """What no free activity gives, or takes."""
    changes = ((LONG_AGO, stock.level, NOBODY), *stock.changes)
    return ((time, node, sign * amount) for time, amount, node in changes if sign * amount > 0)


class _Store:
    """A stock while activities take their turns. All deliveries count as there, since work can wait for them."""

    def __init__(self, stock: Stock, start: Sequence[int], finish: Sequence[int]) -> None:
        self.stock, (self._taken_at, self._given_at) = stock, stock.ends(start, finish)
        self._lots, self._promised = sorted(_fixed(stock, 1)), deque(sorted(_fixed(stock, -1)))
        self._there = sum(amount for _, _, amount in self._lots) - sum(amount for _, _, amount in self._promised)
        self._not_due = sum(amount for _, _, amount in self._promised)
        self.held_back: list[tuple[int, int]] = []  # a heap of (start, activity)

    def lacks(self, node: int) -> bool:
        if node not in self.stock.takes:
            return False
        due = sum(amount for time, _, amount in self._promised if time <= self._taken_at[node])
        own = self.stock.gives.get(node, 0) if self.stock.is_room else 0
        return self.stock.takes[node] > self._there + self._not_due - due + own

    def satisfied(self, whichever: bool) -> list[tuple[int, int]]:
        """Lets go of the first that is held back if it now finds enough, or else of any that does."""
        if not whichever:
            return [heappop(self.held_back)] if self.held_back and not self.lacks(self.held_back[0][1]) else []
        found = [each for each in self.held_back if not self.lacks(each[1])]
        self.held_back = sorted(set(self.held_back).difference(found))
        return found

    def serve(self, node: int, handovers: Handovers) -> None:
        given = [(self._given_at[node], node, self.stock.gives[node])] if node in self.stock.gives else []
        if self.stock.is_room and given:
            heappush(self._lots, given.pop())
        if node in self.stock.takes:
            self.serve_fixed(self._taken_at[node], handovers)
            handovers.match(self.stock, self._lots, (self._taken_at[node], node, self.stock.takes[node]))
        for lot in given:
            heappush(self._lots, lot)
        self._there += self.stock.gives.get(node, 0) - self.stock.takes.get(node, 0)

    def serve_fixed(self, until: int, handovers: Handovers) -> None:
        while self._promised and self._promised[0][0] <= until:
            self._not_due -= self._promised[0][2]
            handovers.match(self.stock, self._lots, self._promised.popleft())


class _Links:
    """Counts the predecessors that each free activity still waits for."""

    def __init__(self, instance: Instance, ignored: Collection[Arc]) -> None:
        self._out_of, self._ignored = instance.graph.out_of, ignored
        self._waiting = dict.fromkeys(instance.free, 0)
        for node in instance.free:
            for arc in self._out_of[node]:
                if arc.target in self._waiting and not (ignored and arc in ignored):
                    self._waiting[arc.target] += 1

    def free_to_go(self) -> list[int]:
        return [node for node, count in self._waiting.items() if not count]

    def passed(self, node: int) -> Iterator[int]:
        for arc in self._out_of[node]:
            if arc.target in self._waiting and not (self._ignored and arc in self._ignored):
                self._waiting[arc.target] -= 1
                if not self._waiting[arc.target]:
                    yield arc.target


def _sort(
    instance: Instance, handovers: Handovers, start: Sequence[int], modes: Sequence[Mode | None], leads: Collection[Arc]
) -> None:
    """By start, but behind its givers where the contours' orders allow, so that one pass of the timer will do."""
    before: dict[int, set[int]] = defaultdict(set)
    for arc in handovers.arcs:
        before[arc.target].add(arc.source)
    last_on: dict[int, int] = {}
    for node in sorted(instance.free, key=start.__getitem__):
        for resource, _ in mode.uses if (mode := modes[node]) else ():
            if instance.supplies[resource].capacity == 1:
                before[node].update([last_on[resource]] if resource in last_on else ())
                last_on[resource] = node
    links, position = _Links(instance, leads), dict[int, int]()
    ready = sorted((start[node], node) for node in links.free_to_go())
    held: dict[int, list[int]] = defaultdict(list)  # by the activity that they wait for
    stalled: list[tuple[int, int]] = []
    while ready or stalled:
        is_forced = not ready
        if (node := heappop(ready or stalled)[1]) in position:
            continue
        if not is_forced and (others := [other for other in before.get(node, ()) if other not in position]):
            held[others[0]].append(node)
            heappush(stalled, (start[node], node))
            continue
        position[node] = len(position)
        for other in (*held.pop(node, ()), *links.passed(node)):
            heappush(ready, (start[other], other))
    handovers.order = list(position)
    handovers.backward = {arc for arc in handovers.arcs if position[arc.source] > position[arc.target]}
