"""A pool of good schedules, kept apart by a distance that the search lets fall to nothing (after Segura et al.)."""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.lists.costs import is_cheaper
from majorant.engines.lists.working_time import END_OF_TIME, Integers
from majorant.problem.instance import Cost

NOBODY = -1


class Population(NamedTuple):
    """One row for each member. A vacant one costs `END_OF_TIME`."""

    orders: Integers  # [member, direction, position]
    modes: Integers
    starts: Integers
    finishes: Integers
    floats: Integers  # roughly, and up to a constant
    costs: Integers


def new_population(size: int, count: int) -> Population:
    modes, starts, finishes, floats = np.zeros((4, size, count), np.int64)
    orders, costs = np.zeros((size, 2, count), np.int64), np.full((size, len(Cost._fields)), END_OF_TIME)
    return Population(orders, modes, starts, finishes, floats, costs)


@step
def is_vacant(population: Population, member: int) -> bool:
    return bool(population.costs[member, 0] == END_OF_TIME)


@step
def place_for(population: Population, starts: Integers, cost: Integers, spacing: float) -> int:
    """Whom a new schedule replaces: the worst member near it, or with none near, the worst of all.

    It gets no place if a better member is near, so the best of all is never lost.
    """
    costs = population.costs
    worst = 0
    for member in range(1, len(costs)):
        if is_cheaper(costs[worst], costs[member]):
            worst = member
    if is_cheaper(costs[worst], cost):
        return NOBODY
    worst_near = NOBODY
    for member in range(len(costs)):
        if not is_vacant(population, member) and _distance(population.starts[member], starts) <= spacing:
            if is_cheaper(costs[member], cost):
                return NOBODY
            if worst_near == NOBODY or is_cheaper(costs[worst_near], costs[member]):
                worst_near = member
    return worst if worst_near == NOBODY else worst_near


@step
def _distance(starts: Integers, others: Integers) -> int:
    total = 0
    for activity in range(len(starts)):
        total += abs(starts[activity] - others[activity])
    return total
