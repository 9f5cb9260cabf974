"""The table method for full contours (S. Tsoy), with the formulas numbered as in the book. See docs/method.md."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import Literal, NamedTuple

from majorant.problem.distances import DistanceGraph
from majorant.problem.instance import Instance

Mark = Literal["min", "+", "-", ""]

# Activities times passes over the network. Past it, several contours share one computation of heads and tails.
RECOMPUTING_BUDGET = 2_000_000


class Row(NamedTuple):
    activity: int
    head: int
    duration: int
    tail: int


class Line(NamedTuple):
    """A row as one round sees it."""

    activity: int
    place: int  # from 1; 0 until placed
    head: int  # raised to the finish of the work already placed; once placed, its start
    duration: int
    tail: int
    mark: Mark


class Trial(NamedTuple):
    """A `+` row, tried against the `min` row."""

    activity: int
    min_first: int  # the left side of (3.3): when the pair ends if the `min` row goes first
    this_first: int  # the right side of (3.3) and of (3.4)
    remaining: int  # the left side of (3.4)

    @property
    def ends_sooner(self) -> bool:
        """(3.3)"""
        return self.min_first > self.this_first

    @property
    def is_critical(self) -> bool:
        """(3.4)"""
        return self.remaining < self.this_first


class Round(NamedTuple):
    lines: tuple[Line, ...]  # the whole table, before this round's activity is placed
    trials: tuple[Trial, ...]
    placed: int


class Sequenced(NamedTuple):
    order: list[int]
    starts: list[int]  # along `order`
    finish: int  # tails included
    rounds: list[Round]


class Tables(NamedTuple):
    starts: list[int]  # by activity, to be used as priorities
    modes: list[int]  # by activity: its shortest
    contours: dict[int, Sequenced]  # by resource, in the order in which they were taken
    orders: dict[int, list[int]]  # by resource: the table's order, amended where it ran against the links


def sequence_contour(rows: Iterable[tuple[int, int, int, int]], keep_rounds: bool = True) -> Sequenced:
    """Order rows of (activity, head, duration, tail). Keeping the rounds takes memory quadratic in the rows."""
    table = _Table(Row(*row) for row in rows)
    rounds = []
    for _ in table.rows:
        earliest = table.earliest()
        chosen, trials = earliest, []
        for rival in table.rivals(earliest):
            trials.append(trial := table.trial(rival, earliest))
            if trial.ends_sooner and trial.is_critical:
                chosen = rival
                break
        if keep_rounds:
            rounds.append(Round(tuple(table.lines(earliest)), tuple(trials), table.rows[chosen].activity))
        table.place(chosen)
    placed = [(table.rows[index], start) for index, (_, start) in table.placed.items()]
    finish = max((start + row.duration + row.tail for row, start in placed), default=0)
    return Sequenced([row.activity for row, _ in placed], [start for _, start in placed], finish, rounds)


def sequence_contours(instance: Instance, keep_rounds: bool = False) -> Tables:
    """Sequence the resources of capacity 1, the most loaded first, each seeing the orders chosen before it."""
    network = DistanceGraph(instance)
    durations, members = network.durations, network.contours
    by_load = sorted(members, key=lambda resource: (-sum(durations[each] for each in members[resource]), resource))
    at_once = 1 + len(by_load) * len(durations) // RECOMPUTING_BUDGET
    contours: dict[int, Sequenced] = {}
    orders: dict[int, list[int]] = {}
    for first in range(0, len(by_load), at_once):
        resources = by_load[first : first + at_once]
        heads, tails = network.heads(), network.tails()
        wanted_starts: dict[int, int] = {}
        for resource in resources:
            rows = ((each, heads[each], durations[each], tails[each]) for each in members[resource])
            contours[resource] = sequenced = sequence_contour(rows, keep_rounds)
            wanted_starts.update(zip(sequenced.order, sequenced.starts, strict=True))
        imposed = network.impose((members[resource] for resource in resources), wanted_starts)
        orders.update(zip(resources, imposed, strict=True))
    shortest = [modes.index(mode) for modes, mode in zip(instance.modes, network.modes, strict=True)]
    return Tables(network.heads(), shortest, contours, orders)


class _Table:
    """The sorted rows, known by their index, and kept so that a round need not read them all."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self.rows = sorted(rows, key=lambda row: (-row.tail, row.duration, row.head))
        self.placed: dict[int, tuple[int, int]] = {}  # (place, start), in order of place
        self.now = min((row.head for row in self.rows), default=0)  # the least head of an unplaced row
        self.work_left = sum(row.duration for row in self.rows)
        self.bottom = len(self.rows) - 1  # the unplaced row with the least tail
        self.available: list[int] = []  # a heap of the unplaced rows whose head is `now`
        self.coming = sorted(range(len(self.rows)), key=lambda index: -self.rows[index].head)

    def head(self, index: int) -> int:
        return max(self.now, self.rows[index].head)

    def earliest(self) -> int:
        """The `min` row."""
        if not self.available:
            self.now = self.head(self.coming[-1])
        while self.coming and self.rows[self.coming[-1]].head <= self.now:
            heappush(self.available, self.coming.pop())
        return self.available[0]

    def rivals(self, earliest: int) -> list[int]:
        """The `+` rows (3.2), from the top."""
        finish = self.now + self.rows[earliest].duration
        found = []
        for index in reversed(self.coming):
            if self.rows[index].head >= finish:
                break
            if index < earliest:
                found.append(index)
        return sorted(found)

    def trial(self, rival: int, earliest: int) -> Trial:
        remaining = self.now + self.work_left + self.rows[self.bottom].tail
        return Trial(
            self.rows[rival].activity, self._pair_end(earliest, rival), self._pair_end(rival, earliest), remaining
        )

    def _pair_end(self, first: int, second: int) -> int:
        leader, follower = self.rows[first], self.rows[second]
        return self.head(first) + leader.duration + max(leader.tail, follower.duration + follower.tail)

    def place(self, index: int) -> None:
        if index == self.available[0]:
            heappop(self.available)
        else:
            del self.coming[next(at for at in range(len(self.coming) - 1, -1, -1) if self.coming[at] == index)]
        start = self.head(index)
        self.placed[index] = (len(self.placed) + 1, start)
        self.now = start + self.rows[index].duration
        self.work_left -= self.rows[index].duration
        while self.bottom in self.placed:
            self.bottom -= 1

    def lines(self, earliest: int) -> Iterator[Line]:
        rivals = set(self.rivals(earliest))
        for index, row in enumerate(self.rows):
            place, head = self.placed.get(index, (0, self.head(index)))
            mark: Mark = ""
            if index == earliest:
                mark = "min"
            elif index < earliest and not place:
                mark = "+" if index in rivals else "-"
            yield Line(row.activity, place, head, row.duration, row.tail, mark)
