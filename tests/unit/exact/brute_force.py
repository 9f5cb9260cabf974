"""Tiny random instances, and their rules restated tick by tick, sharing no code with the engines."""

from itertools import pairwise
from random import Random

from majorant.model.timeline import FOREVER
from majorant.problem.instance import NOWHERE, Arc, Cost, Mode, Solution, Supply
from tests.instances import changed, instance_of, openings

TICKS = 160
FEATURES = ("links", "calendars", "capacities", "choices", "travel", "dues", "pins", "fixed work")


def random_instance(seed, size, features=None):
    rng = Random(seed)
    if features is None:
        features = [feature for feature in FEATURES if rng.random() < 0.6]
    calendars = [random_openings(rng) for _ in range(2 if "calendars" in features else 0)]
    supplies = [random_supply(rng, features) for _ in range(2)]

    def calendar():
        return [*calendars, None][rng.randrange(-1, len(calendars))]

    def mode():
        resources = rng.sample(range(2), rng.choice([1, 1, 1, 2]))
        uses = tuple((each, rng.randint(1, supplies[each].capacity)) for each in sorted(resources))
        return Mode(rng.choice([0, 1, 2, 2, 3, 3, 4, 5]), rng.choice([0, 0, 1, 4]), uses, calendar())

    def some(feature, values):
        return {each: rng.choice(values) for each in range(size) if feature in features and rng.random() < 0.6}

    pins = some("pins", range(6))
    modes = [[mode() for _ in range(rng.randint(1, 2) if "choices" in features else 1)] for _ in range(size)]
    return instance_of(
        [tuple(changed(m, release=max(m.release, pins.get(each, 0))) for m in modes[each]) for each in range(size)],
        [
            Arc(source, target, rng.random() < 0.6, rng.random() < 0.35, rng.choice([0, 0, 1, 3, -1, -5]), calendar())
            for target in range(size)
            for source in range(target)
            if "links" in features and rng.random() < 0.4
        ],
        supplies,
        [rng.choice([0, 0, 2, 5]) for _ in range(size)],
        floor=rng.choice([0, 0, 0, 12]),
        uninterruptible=frozenset(some("calendars", [True])) & frozenset(rng.sample(range(size), 2)),
        locations=some("travel", range(3)),
        dues=some("dues", range(-1, 10)),
        pins=pins,
    )


def random_openings(rng):
    edges = [rng.choice([0, 0, 2])]
    for _ in range(6):
        edges.append(edges[-1] + rng.randint(1, 4))
    return openings(edges[::2], [*edges[1::2], FOREVER])


def random_supply(rng, features):
    if "capacities" in features and rng.random() < 0.7:
        busy = [(rng.randint(1, 5), rng.randint(1, 2)) for _ in range(2 if "fixed work" in features else 0)]
        return Supply(rng.randint(2, 3), tuple(busy))
    if "travel" not in features:
        return Supply()
    travel = [[rng.choice([0, 1, 2, 6]) * (origin != to) for to in range(3)] for origin in range(3)]
    if "fixed work" not in features:
        return Supply(travel=travel)
    return Supply(travel=travel, location=rng.randrange(3), free_since=rng.randint(-2, 0))


class Rules:
    def __init__(self, instance):
        self.instance = instance
        self.is_open = {None: [True] * TICKS}
        for each in (*instance.graph.arcs, *(mode for modes in instance.modes for mode in modes)):
            if each.calendar:
                stretches = each.calendar.stretches(0, TICKS)
                self.is_open[each.calendar] = [any(a <= t < b for a, b in stretches) for t in range(TICKS)]
        self.worked = {index: [sum(ticks[:t]) for t in range(TICKS)] for index, ticks in self.is_open.items()}

    def bound(self, arc, placed):
        _, start, finish = placed[arc.source]
        time, worked = finish if arc.from_finish else start, self.worked[arc.calendar]
        if not arc.lag:
            return time
        times = [t for t in range(TICKS) if worked[t] == worked[time] + arc.lag] or [0]
        return times[-1] if arc.lag < 0 and not arc.to_finish else times[0]

    def bounds(self, placed):
        """On the start and on the finish of the next activity."""
        arcs = [arc for arc in self.instance.graph.arcs if arc.target == len(placed)]
        return [max([0] + [self.bound(arc, placed) for arc in arcs if arc.to_finish == end]) for end in (False, True)]

    def finish(self, placed, mode, start, bounds):
        """Of the next activity, or None if it cannot start then."""
        worked, (least_start, least_finish) = self.worked[mode.calendar], bounds
        if start < max(mode.release, least_start) or not self.is_open[mode.calendar][start]:
            return None
        if not mode.duration:
            return start if start >= least_finish else None
        if worked[start] + mode.duration < worked[least_finish]:
            return None
        finish = worked.index(worked[start] + mode.duration)
        if len(placed) in self.instance.uninterruptible and finish != start + mode.duration:
            return None
        finish = max(finish, least_finish)
        for resource, amount in mode.uses:
            supply = self.instance.supplies[resource]
            held = [(0, *busy) for busy in supply.busy]
            held += [(a, b, dict(other.uses).get(resource, 0)) for other, a, b in placed]
            if any(amount + sum(n for a, b, n in held if a <= t < b) > supply.capacity for t in range(start, finish)):
                return None
        return finish

    def can_travel(self, placed):
        for resource, supply in enumerate(self.instance.supplies):
            visits = sorted(
                (start, finish, self.instance.locations.get(activity, NOWHERE))
                for activity, (mode, start, finish) in enumerate(placed)
                if supply.travel and mode.duration and resource in dict(mode.uses)
            )
            origin = supply.location
            for (_, left, _), (start, _, to) in pairwise([(0, supply.free_since, origin), *visits]):
                if NOWHERE not in (origin, to) and start < left + supply.travel[origin][to]:
                    return False
                origin = origin if to == NOWHERE else to
        return True

    def cost(self, placed):
        instance, rows = self.instance, list(enumerate(placed))
        return Cost(
            0,
            sum(start - instance.pins.get(each, start) for each, (_, start, _) in rows),
            sum(max(0, finish - instance.dues.get(each, finish)) for each, (_, _, finish) in rows),
            max([instance.floor] + [finish + instance.tails[each] for each, (_, _, finish) in rows]),
        )

    def is_valid(self, solution):
        placed = []
        for modes, index, start in zip(self.instance.modes, solution.modes, solution.starts, strict=True):
            finish = self.finish(placed, modes[index], start, self.bounds(placed))
            if finish is None:
                return False
            placed.append((modes[index], start, finish))
        return self.can_travel(placed) and self.cost(placed) == solution.cost

    def one_at_a_time(self):
        """A valid and poor solution."""
        placed, now = [], 6
        for mode, *_ in self.instance.modes:
            while (finish := self.finish(placed, mode, now, self.bounds(placed))) is None:
                now += 1
            placed.append((mode, now, finish))
            now = finish + 6
        return Solution([start for _, start, _ in placed], [0] * len(placed), self.cost(placed))

    def better_than(self, cost, placed=(), last_start=32):
        """Some valid schedule that costs less, found by trying every mode and every start."""
        if self.cost(placed) >= cost:
            return None
        if len(placed) == len(self.instance.modes):
            return placed if self.can_travel(placed) else None
        bounds = self.bounds(placed)
        for mode in self.instance.modes[len(placed)]:
            for start in range(last_start):
                finish = self.finish(placed, mode, start, bounds)
                if finish is None:
                    continue
                if found := self.better_than(cost, (*placed, (mode, start, finish)), last_start):
                    return found
        return None
