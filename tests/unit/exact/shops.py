"""Instances that a test can state in a line."""

from itertools import accumulate
from random import Random

from majorant.problem.instance import Arc, Mode, Supply
from majorant.problem.timetable import solution_of
from tests.instances import instance_of


def contour(*rows):
    """Of (head, duration, tail)."""
    modes = [(Mode(duration, head, ((0, 1),)),) for head, duration, _ in rows]
    return instance_of(modes, [], [Supply()], [tail for _, _, tail in rows])


def open_shop(size, seed):
    rng = Random(seed)
    modes = [
        (Mode(rng.randint(1, 99), 0, ((row, 1), (size + column, 1))),) for row in range(size) for column in range(size)
    ]
    return instance_of(modes, [], [Supply()] * (2 * size), [0] * len(modes))


def job_shop(jobs, machines, seed):
    rng = Random(seed)
    route = [machine for _ in range(jobs) for machine in rng.sample(range(machines), machines)]
    modes = [(Mode(rng.randint(1, 99), 0, ((machine, 1),)),) for machine in route]
    arcs = [Arc(each - 1, each) for each in range(len(modes)) if each % machines]
    return instance_of(modes, arcs, [Supply()] * machines, [0] * len(modes))


def serial(instance):
    """One activity after another, for an instance with no releases or calendars."""
    starts = [0, *accumulate(modes[0].duration for modes in instance.modes[:-1])]
    return solution_of(instance, starts, [0] * len(starts))
