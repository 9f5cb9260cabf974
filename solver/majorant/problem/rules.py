"""The parts of an instance that most plans do without: maximum lags, stock, and uses tied by `same_as`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from msgspec import Struct

from majorant.model.timeline import Timeline

LONG_AGO = -(1 << 62)  # also the time of an activity that is not placed yet
NOBODY = -1  # in place of an activity or a resource

# Activities that must take one and the same resource, each with the one that each of its modes takes, if any.
Tie = tuple[tuple[int, tuple[int, ...]], ...]


class MaxLag(Struct, frozen=True, gc=False):
    """The target's end is wanted at most `lag` after the source's, or after time 0 if the source is `NOBODY`."""

    source: int
    target: int
    from_finish: bool
    to_finish: bool
    lag: int
    calendar: Timeline | None = None

    def source_time(self, starts: Sequence[int], finishes: Sequence[int]) -> int:
        return 0 if self.source == NOBODY else (finishes if self.from_finish else starts)[self.source]

    def target_time(self, starts: Sequence[int], finishes: Sequence[int]) -> int:
        return (finishes if self.to_finish else starts)[self.target]

    def excess(self, starts: Sequence[int], finishes: Sequence[int]) -> int:
        since, until = self.source_time(starts, finishes), self.target_time(starts, finishes)
        if LONG_AGO in (since, until):
            return 0
        wait = self.calendar.worked(until) - self.calendar.worked(since) if self.calendar else until - since
        return max(0, wait - self.lag)

    def least_source(self, time: int) -> int:
        """That keeps it, when the target's end is at `time`."""
        return self.calendar.closing(self.calendar.worked(time) - self.lag) if self.calendar else time - self.lag

    def latest_target(self, time: int) -> int:
        return self.calendar.opening(self.calendar.worked(time) + self.lag) if self.calendar else time + self.lag


class Stock(Struct, frozen=True):
    """Something that must not be below 0 after any instant at which some is taken.

    A material is taken at a start and given at a finish. The room that is left under its limit is a stock too, which
    is taken at a finish and given at a start.
    """

    material: int
    is_room: bool
    level: int  # now
    changes: tuple[tuple[int, int, int], ...]  # to come, by deliveries and fixed work: (time, amount, activity)
    takes: Mapping[int, int]  # by free activity
    gives: Mapping[int, int]

    def ends(self, starts: Sequence[int], finishes: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
        """The times at which activities take, and give."""
        return (finishes, starts) if self.is_room else (starts, finishes)

    def shortages(self, starts: Sequence[int], finishes: Sequence[int]) -> Iterator[tuple[int, int]]:
        """When it is too low, and by how much."""
        taken_at, given_at = self.ends(starts, finishes)
        net: dict[int, int] = defaultdict(int)
        takings = {time for time, amount, _ in self.changes if amount < 0}.union(map(taken_at.__getitem__, self.takes))
        for time, amount, _ in self.changes:
            net[time] += amount
        for node, amount in self.takes.items():
            net[taken_at[node]] -= amount
        for node, amount in self.gives.items():
            net[given_at[node]] += amount
        level = self.level
        for time in sorted(net):
            if (level := level + net[time]) < 0 and time in takings:
                yield time, -level


def by_target(lags: Iterable[MaxLag]) -> dict[int, list[MaxLag]]:
    found = defaultdict(list)
    for lag in lags:
        found[lag.target].append(lag)
    return found
