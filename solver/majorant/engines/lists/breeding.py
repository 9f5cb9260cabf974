"""A genetic search over orders of activities, in both directions of time (Debels and Vanhoucke).

With a population of one it is a local search, whose moves are aimed at the activities with the least float.
"""

from typing import NamedTuple

from majorant.engines.jit import kernel, step
from majorant.engines.lists.candidate import ANY_MODE
from majorant.engines.lists.costs import FINISH, LATENESS, SHORTAGES, SLIP, assess
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import copy, fill, move, sort_by_keys, splice, turn
from majorant.engines.lists.passes import BACKWARD, FORWARD, GO, Workspace, make_pass, set_deadlines
from majorant.engines.lists.population import NOBODY, Population, is_vacant, place_for
from majorant.engines.lists.working_time import Integers
from majorant.engines.randomness import below, uniform

Networks = tuple[Network, Network]  # by direction

# The chances of one more mutation, and of making a child in the mirror image.
_MUTATING, _BACKWARD_FIRST = 0.6, 0.4


class Parameters(NamedTuple):
    urgency: Integers  # by activity: its latest start if resources were unlimited
    noise: int = 0  # the most that is added to an urgency, to found a population
    spacing: float = 0.0  # schedules whose starts differ by no more than this, in all, are near each other
    lower_bound: int = 0
    crossing: float = 0.0  # the chance that a child has two parents


@kernel
def breed(networks: Networks, population: Population, workspace: Workspace, parameters: Parameters, quota: int) -> int:
    """Make about `quota` schedules, and return how many. Ends early on a signal or at the lower bound.

    With a quota of 0 it breeds nothing, and offers the population the candidate that is on the workspace.
    """
    made, direction, is_justified, needs_candidate = 0, FORWARD, False, quota > 0
    while True:
        if needs_candidate:
            direction, is_justified, needs_candidate = (
                _next_candidate(networks, population, workspace, parameters),
                False,
                False,
            )
        if not make_pass(networks[direction], workspace, direction):
            return made
        made += 1
        if direction == BACKWARD:
            _turn_forward(networks[FORWARD], workspace)
            direction, is_justified = FORWARD, True
            continue
        assess(networks[FORWARD], workspace.profile, workspace.candidate, workspace.cost)
        # Packing a schedule can lose with travel or fixed work, so a candidate that is offered also stands as it is.
        if is_justified or not quota:
            member = place_for(population, workspace.candidate.starts, workspace.cost, parameters.spacing)
            if member != NOBODY:
                _admit(networks[BACKWARD], population, workspace, member)
        if not is_justified:
            _turn_backward(networks[BACKWARD], workspace)
            direction = BACKWARD
        elif made >= quota or workspace.signal[0] != GO or _is_at_bound(workspace.cost, parameters.lower_bound):
            return made
        else:
            needs_candidate = True


@step
def _is_at_bound(cost: Integers, lower_bound: int) -> bool:
    return bool(cost[SHORTAGES] == 0 and cost[SLIP] == 0 and cost[LATENESS] == 0 and cost[FINISH] <= lower_bound)


@step
def _turn_backward(backward: Network, workspace: Workspace) -> None:
    candidate = workspace.candidate
    set_deadlines(backward, candidate.floors, candidate.starts, candidate.finishes, workspace.cost[FINISH], 0.0)
    turn(backward, candidate.order, candidate.finishes, workspace.sorter)


@step
def _turn_forward(forward: Network, workspace: Workspace) -> None:
    candidate = workspace.candidate
    for activity in range(len(candidate.order)):
        candidate.floors[activity], workspace.latest_starts[activity] = 0, -candidate.finishes[activity]
    turn(forward, candidate.order, candidate.finishes, workspace.sorter)


@step
def _next_candidate(networks: Networks, population: Population, workspace: Workspace, parameters: Parameters) -> int:
    """Put a new order on the workspace, and return its direction."""
    mother = below(workspace.rng, len(population.costs))
    if is_vacant(population, mother):
        _found(networks[FORWARD], workspace, parameters)
        return FORWARD
    direction = BACKWARD if uniform(workspace.rng) < _BACKWARD_FIRST else FORWARD
    _make_child(networks[direction], population, workspace, mother, direction, parameters.crossing)
    return direction


@step
def _found(network: Network, workspace: Workspace, parameters: Parameters) -> None:
    """A founder: the priority rule of least latest start, with noise."""
    noise = parameters.noise * uniform(workspace.rng)
    for activity in range(len(workspace.candidate.order)):
        workspace.candidate.order[activity] = activity
        workspace.sorter.keys[activity] = parameters.urgency[activity] + int(noise * uniform(workspace.rng))
    sort_by_keys(network, workspace.candidate.order, workspace.sorter)
    fill(workspace.candidate.modes, ANY_MODE)
    fill(workspace.candidate.floors, 0)


@step
def _make_child(
    network: Network, population: Population, workspace: Workspace, mother: int, direction: int, crossing: float
) -> None:
    candidate, rng, count = workspace.candidate, workspace.rng, len(workspace.candidate.order)
    copy(population.orders[mother, direction], candidate.order)
    copy(population.modes[mother], candidate.modes)
    if direction == FORWARD:
        fill(candidate.floors, 0)
    else:
        starts, finishes = population.starts[mother], population.finishes[mother]
        set_deadlines(network, candidate.floors, starts, finishes, population.costs[mother, FINISH], uniform(rng) ** 3)

    father, is_new = below(rng, len(population.costs)), False
    if father != mother and not is_vacant(population, father) and uniform(rng) < crossing:
        one, other = below(rng, count + 1), below(rng, count + 1)
        splice(
            candidate.order, population.orders[father, direction], workspace.sorter, min(one, other), max(one, other)
        )
        for activity in candidate.order[min(one, other) : max(one, other)]:
            candidate.modes[activity] = population.modes[father, activity]
        is_new = True
    while not is_new or uniform(rng) < _MUTATING:
        _mutate(network, workspace, population.floats[mother])
        is_new = True


@step
def _mutate(network: Network, workspace: Workspace, floats: Integers) -> None:
    """Move an activity that has little float, and think again about its mode or those of its neighbours."""
    candidate, rng, count = workspace.candidate, workspace.rng, len(workspace.candidate.order)
    origin = below(rng, count)
    for _ in range(below(rng, 6)):
        rival = below(rng, count)
        if floats[candidate.order[rival]] < floats[candidate.order[origin]]:
            origin = rival
    activity = candidate.order[origin]
    reach = 1 + int(min(count, 40 + count // 10) * uniform(rng) ** 2)
    destination = max(0, origin - reach) if below(rng, 3) else min(count - 1, origin + reach)
    move(network, candidate.order, workspace.sorter, origin, destination)

    first_mode = network.activities[activity]["first_mode"]
    kind = below(rng, 4)
    if kind <= 1:
        for neighbour in candidate.order[min(origin, destination) : max(origin, destination) + 1]:
            candidate.modes[neighbour] = ANY_MODE
    if kind % 2:
        candidate.modes[activity] = first_mode + below(rng, network.activities[activity + 1]["first_mode"] - first_mode)


@step
def _admit(backward: Network, population: Population, workspace: Workspace, member: int) -> None:
    candidate = workspace.candidate
    copy(workspace.cost, population.costs[member])
    copy(candidate.modes, population.modes[member])
    copy(candidate.starts, population.starts[member])
    copy(candidate.finishes, population.finishes[member])
    for activity in range(len(candidate.order)):
        population.floats[member, activity] = workspace.latest_starts[activity] - candidate.starts[activity]
    copy(candidate.order, population.orders[member, FORWARD])
    copy(candidate.order, population.orders[member, BACKWARD])
    turn(backward, population.orders[member, BACKWARD], candidate.finishes, workspace.sorter)
