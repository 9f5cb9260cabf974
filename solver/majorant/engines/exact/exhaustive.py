"""An exact search for tiny plans with any features, in plain Python so that it has nothing to load.

It chooses the modes, starts everything as early as it can, and branches on the ways out of the first clash. Any
valid schedule takes one of those ways, and every rule is monotone, so the earliest times of a branch bound it.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

from msgspec.structs import replace

from majorant.engines.state import SearchState
from majorant.model.timeline import FOREVER
from majorant.problem.bounds.loads import Load, fleet_loads, resource_loads
from majorant.problem.bounds.paths import Paths
from majorant.problem.bounds.preemptive import Relaxation
from majorant.problem.instance import NOWHERE, Cost, Instance, Mode, Solution
from majorant.problem.timetable import Timetable, no_sooner

ENGINE = "exhaustive"
SURE_ACTIVITIES = 12  # a larger plan is settled at once or not at all, so it gets a third of the budget
BUDGET = 45_000  # activities timed: about a fifth of a second
TIME_ZERO = -1  # in place of an activity


class Wait(NamedTuple):
    """`later` starts at least `gap` after `earlier` finishes."""

    earlier: int
    later: int
    gap: int = 0


class Branch(NamedTuple):
    bound: Cost
    modes: Sequence[tuple[Mode, ...]]  # those still open
    loads: list[Load]
    waits: tuple[Wait, ...]
    paths: Paths


def search(instance: Instance, state: SearchState, is_over: Callable[[], bool], budget: int = BUDGET) -> None:
    """Proves the best schedule, unless the budget or the time runs out."""
    tree = _Tree(instance)
    if len(instance.modes) > SURE_ACTIVITIES:
        budget //= 3
    branches = [Branch(state.bound, instance.modes, resource_loads(instance), (), tree.relaxation.longest_paths())]
    while branches:
        if tree.timed > budget or is_over():
            return
        branch = branches.pop()
        if branch.bound >= state.best.cost:
            continue
        ways = tree.ways_on(branch)
        if ways is None:
            modes = [all_modes.index(left[0]) for all_modes, left in zip(instance.modes, branch.modes, strict=True)]
            starts, finishes, _ = branch.paths
            state.offer(Solution(starts, modes, instance.cost(starts, finishes)), ENGINE)
        else:
            branches += sorted(filter(None, map(tree.settled, ways)), key=lambda way: way.bound, reverse=True)
    if tree.least_unsettled >= state.best.cost:
        state.prove(state.best.cost)


class _Tree:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.table, self.has_calendars = Timetable(instance), bool(instance.calendars())
        self.relaxation = Relaxation(instance)
        self.followers: list[list[int]] = [[] for _ in instance.modes]  # those that cannot start before each
        for arc in instance.graph.arcs:
            if arc.lag >= 0 and not arc.to_finish:
                self.followers[arc.source].append(arc.target)
        self.timed = 0
        self.least_unsettled = Cost(FOREVER)  # of the branches given up without a verdict

    def ways_on(self, branch: Branch) -> list[Branch] | None:
        """None when the branch's earliest times are a valid schedule."""
        for activity, modes in enumerate(branch.modes):
            if len(modes) > 1:
                return [self._in_mode(branch, activity, mode) for mode in modes]
        holders: list[dict[int, int]] = [{} for _ in self.instance.supplies]
        for activity in sorted(range(len(branch.modes)), key=branch.paths.starts.__getitem__):
            mode = branch.modes[activity][0]
            for resource, amount in mode.uses if mode.duration else ():
                holders[resource][activity] = amount
        clashes = [
            clash for resource, amounts in enumerate(holders) if (clash := self._clash(branch, resource, amounts))
        ]
        if not clashes:
            return None
        _, ways = min(clashes)
        return [branch._replace(waits=branch.waits + way) for way in ways if not self._loops(branch.waits, way)]

    def settled(self, branch: Branch) -> Branch | None:
        """The branch with its earliest times and its bound. None if it has no such times."""
        starts, finishes = branch.paths.starts.copy(), branch.paths.finishes.copy()
        waits_of: list[list[Wait]] = [[] for _ in starts]
        for wait in branch.waits:
            waits_of[wait.later].append(wait)
        passes = len(starts) + 1
        # Without calendars, times that still rise after that many passes are on a cycle that never closes.
        for _ in range(passes * (4 if self.has_calendars else 1)):
            if not self._raise_times(branch.modes, waits_of, starts, finishes):
                paths = Paths(starts, finishes, branch.paths.tails)
                return branch._replace(bound=self.relaxation.cost(paths, branch.loads), paths=paths)
        if self.has_calendars:
            self.least_unsettled = min(self.least_unsettled, self.instance.cost(starts, finishes))
        return None

    def _raise_times(
        self, modes: Sequence[tuple[Mode, ...]], waits_of: list[list[Wait]], starts: list[int], finishes: list[int]
    ) -> bool:
        self.timed += len(starts)
        table, raised = self.table.with_times(starts, finishes), False
        for activity, waits in enumerate(waits_of):
            bounds = table.bounds(activity)
            for earlier, _, gap in waits:
                bounds = no_sooner(bounds, gap if earlier == TIME_ZERO else finishes[earlier] + gap)
            start, finish = table.earliest(activity, modes[activity], bounds)
            if start > starts[activity] or finish > finishes[activity]:
                starts[activity], finishes[activity], raised = start, finish, True
        return raised

    def _in_mode(self, branch: Branch, activity: int, mode: Mode) -> Branch:
        narrowed = replace(self.instance, modes=[*branch.modes[:activity], (mode,), *branch.modes[activity + 1 :]])
        self.timed += 2 * len(branch.modes)
        return branch._replace(modes=narrowed.modes, loads=resource_loads(narrowed) + fleet_loads(narrowed))

    def _clash(
        self, branch: Branch, resource: int, amounts: dict[int, int]
    ) -> tuple[int, list[tuple[Wait, ...]]] | None:
        """When a resource is first overloaded or out of reach, and the ways out. `amounts` is in order of start."""
        supply, (starts, finishes, _) = self.instance.supplies[resource], branch.paths
        running: list[int] = []
        for activity in amounts:
            now = starts[activity]
            running = [*(each for each in running if finishes[each] > now), activity]
            busy = [(until, amount) for until, amount in supply.busy if until > now]
            if sum(amounts[each] for each in running) + sum(amount for _, amount in busy) > supply.capacity:
                # Stretches of time that overlap pair by pair all share a moment, so one pair must part.
                waits = [Wait(*pair) for pair in permutations(running, 2)]
                waits += [Wait(TIME_ZERO, each, min(busy)[0]) for each in running if busy]
                return now, [(wait,) for wait in waits]
        origin = TIME_ZERO  # the last so far that has a location
        for earlier, later in pairwise([TIME_ZERO, *amounts] if supply.travel else ()):
            gap = self._gap(resource, origin, later) - (supply.free_since if origin == TIME_ZERO != earlier else 0)
            if starts[later] < (0 if earlier == TIME_ZERO else finishes[earlier]) + gap:
                wait = Wait(earlier, later, gap)
                return starts[later], list(self._ways_to_travel(branch, resource, wait, origin, amounts))
            origin = later if later in self.instance.locations else origin
        return None

    def _ways_to_travel(
        self, branch: Branch, resource: int, wait: Wait, origin: int, holders: dict[int, int]
    ) -> Iterator[tuple[Wait, ...]]:
        """Wait for the journey, go the other way round, or take in other work on a quicker route."""
        earlier, later, gap = wait
        yield (wait,)
        if earlier != TIME_ZERO:
            yield (Wait(later, earlier),)
        if origin not in (earlier, TIME_ZERO):
            yield (Wait(earlier, origin),)
        for between in holders:
            if between in self.instance.locations and between not in (origin, later):
                first_leg = self._gap(resource, origin, between)
                if origin != earlier:
                    yield (*([] if origin == TIME_ZERO else [Wait(origin, between)]), Wait(between, later))
                elif first_leg + branch.modes[between][0].duration < gap:
                    yield Wait(earlier, between, first_leg), Wait(between, later)

    def _gap(self, resource: int, earlier: int, later: int) -> int:
        supply, locations = self.instance.supplies[resource], self.instance.locations
        if earlier == TIME_ZERO:
            return supply.free_since + supply.trip(supply.location, locations.get(later, NOWHERE))
        return supply.trip(locations.get(earlier, NOWHERE), locations.get(later, NOWHERE))

    def _loops(self, waits: tuple[Wait, ...], way: tuple[Wait, ...]) -> bool:
        """Whether taking this way has an activity start after its own finish."""
        waits += way
        for earlier, later, _ in way:
            reached = [later]
            for activity in reached:
                following = self.followers[activity] + [wait.later for wait in waits if wait.earlier == activity]
                reached += set(following).difference(reached)
            if earlier in reached:
                return True
        return False
