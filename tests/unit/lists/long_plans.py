"""Random instances too long for brute force, and a check of their schedules."""

from itertools import pairwise
from random import Random

from majorant.model.timeline import FOREVER
from majorant.problem.instance import NOWHERE, Arc, Mode, Supply
from majorant.problem.timetable import Timetable, no_sooner, solution_of
from tests.instances import changed, instance_of, openings


def long_instance(seed, size, tick=1, chains=4):
    """Every feature at once, on a few chains of work."""
    rng = Random(seed)

    def ticks(*choices):
        return rng.choice(choices) * tick

    def shifts(open_for, closed_for):
        starts = range(0, 12 * size * tick, (open_for + closed_for) * tick)
        return openings(starts, [*(start + open_for * tick for start in starts[:-1]), FOREVER])

    calendars = [shifts(9, 3), shifts(20, 7), None]

    def calendar():
        return calendars[rng.randrange(-1, 2)]

    def mode():
        uses = [(rng.randrange(3), 1)] + [(3, rng.randint(1, 3))] * rng.randrange(2)
        return Mode(ticks(0, 1, 2, 3, 5, 8), ticks(0, 0, 9), tuple(uses), calendar())

    travel = [[ticks(0, 1, 4) * (origin != to) for to in range(3)] for origin in range(3)]
    pins = {each: each * tick for each in range(7, size, 50)}
    return instance_of(
        [
            tuple(changed(mode(), release=pins.get(each, ticks(0, 9))) for _ in range(rng.randint(1, 2)))
            for each in range(size)
        ],
        [
            Arc(each - chains, each, rng.random() < 0.9, rng.random() < 0.1, ticks(0, 0, 2, -1), calendar())
            for each in range(chains, size)
        ],
        [
            Supply(travel=travel, location=1, free_since=-tick),
            Supply(travel=travel),
            Supply(),
            Supply(4, busy=((3 * tick, 2), (11 * tick, 3))),
        ],
        [ticks(0, 0, 3) for _ in range(size)],
        uninterruptible=frozenset(range(0, size, 5)),
        locations={each: rng.randrange(3) for each in range(size) if each % 7},
        dues={each: 3 * each // 2 * tick for each in range(20, size, 40)},
        pins=pins,
    )


def job_shop(seed, jobs, machines):
    rng = Random(seed)
    routes = [machine for _ in range(jobs) for machine in rng.sample(range(machines), machines)]
    modes = [(Mode(rng.randint(1, 20), 0, ((machine, 1),)),) for machine in routes]
    arcs = [Arc(each - 1, each) for each in range(len(modes)) if each % machines]
    return instance_of(modes, arcs, [Supply()] * machines, [0] * len(modes))


def in_series(instance, pause=0):
    """A valid and poor solution, if `pause` covers any travel and fixed work."""
    table, free = Timetable(instance), 0
    for activity, modes in enumerate(instance.modes):
        table.start[activity], free = table.earliest(
            activity, modes[:1], no_sooner(table.bounds(activity), free + pause)
        )
        table.finish[activity] = free
    return solution_of(instance, table.start, [0] * len(instance.modes))


def assert_valid(instance, solution):
    table, starts = Timetable(instance), solution.starts
    finishes = table.finish
    holders = [[] for _ in instance.supplies]
    for activity, index in enumerate(solution.modes):
        mode = instance.modes[activity][index]
        bounds = no_sooner(table.bounds(activity), starts[activity])
        table.start[activity], finishes[activity] = table.earliest(activity, [mode], bounds)
        assert table.start[activity] == starts[activity]
        for resource, amount in mode.uses if mode.duration else ():
            location = instance.locations.get(activity, NOWHERE)
            holders[resource].append((starts[activity], finishes[activity], amount, location))
    assert table.cost == solution.cost
    for supply, held in zip(instance.supplies, map(sorted, holders), strict=True):
        running = list(supply.busy)
        for start, finish, amount, _ in held:
            running = [*(each for each in running if each[0] > start), (finish, amount)]
            assert sum(amount for _, amount in running) <= supply.capacity
        visits = [(0, supply.free_since, 1, supply.location), *held] if supply.travel else []
        origin = supply.location
        for (_, left, _, _), (start, _, _, destination) in pairwise(visits):
            assert start >= left + supply.trip(origin, destination)
            origin = origin if destination == NOWHERE else destination
