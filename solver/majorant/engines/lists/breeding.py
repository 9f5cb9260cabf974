"""A genetic search over orders of activities, in both directions of time (Debels and Vanhoucke).

With a population of one it is a local search, whose moves are aimed at the activities with the least float.
"""

from typing import NamedTuple

from majorant.engines.chance import below, uniform
from majorant.engines.jit import kernel, step
from majorant.engines.lists.generator import ANY_MODE, FINISH, LATENESS, SLIP, assess
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import copy, fill, move, sort_by_keys, splice, turn
from majorant.engines.lists.passes import BACKWARD, FORWARD, GO, Desk, make_pass, set_deadlines
from majorant.engines.lists.population import NOBODY, Population, is_vacant, place_for
from majorant.engines.lists.working_time import Integers

Networks = tuple[Network, Network]  # by direction

# The chances of crossover, of one more mutation, and of conceiving a child in the mirror image.
_CROSSING, _MUTATING, _BACKWARD_FIRST = 0.75, 0.6, 0.4


class Breeding(NamedTuple):
    urgency: Integers  # by activity: its latest start if resources were unlimited
    noise: int = 0  # the most that is added to an urgency, to found a population
    spacing: float = 0.0  # schedules whose starts differ by no more than this, in all, are near each other
    lower_bound: int = 0


@kernel
def breed(networks: Networks, population: Population, desk: Desk, breeding: Breeding, quota: int) -> int:
    """Make about `quota` schedules, and return how many. Ends early on a signal or at the lower bound.

    With a quota of 0 it breeds nothing, and offers the population the draft that is on the desk.
    """
    made, direction, is_justified, needs_draft = 0, FORWARD, False, quota > 0
    while True:
        if needs_draft:
            direction, is_justified, needs_draft = _next_draft(networks, population, desk, breeding), False, False
        if not make_pass(networks[direction], desk, direction):
            return made
        made += 1
        if direction == BACKWARD:
            _turn_forward(networks[FORWARD], desk)
            direction, is_justified = FORWARD, True
            continue
        assess(networks[FORWARD], desk.draft, desk.cost)
        # Packing a schedule can lose with travel or fixed work, so a draft that is offered also stands as it is.
        if is_justified or not quota:
            member = place_for(population, desk.draft.starts, desk.cost, breeding.spacing)
            if member != NOBODY:
                _admit(networks[BACKWARD], population, desk, member)
        if not is_justified:
            _turn_backward(networks[BACKWARD], desk)
            direction = BACKWARD
        elif made >= quota or desk.signal[0] != GO or _is_at_bound(desk.cost, breeding.lower_bound):
            return made
        else:
            needs_draft = True


@step
def _is_at_bound(cost: Integers, lower_bound: int) -> bool:
    return bool(cost[SLIP] == 0 and cost[LATENESS] == 0 and cost[FINISH] <= lower_bound)


@step
def _turn_backward(backward: Network, desk: Desk) -> None:
    draft = desk.draft
    set_deadlines(backward, draft.floors, draft.starts, draft.finishes, desk.cost[FINISH], 0.0)
    turn(backward, draft.order, draft.finishes, desk.sorter)


@step
def _turn_forward(forward: Network, desk: Desk) -> None:
    draft = desk.draft
    for activity in range(len(draft.order)):
        draft.floors[activity], desk.latest_starts[activity] = 0, -draft.finishes[activity]
    turn(forward, draft.order, draft.finishes, desk.sorter)


@step
def _next_draft(networks: Networks, population: Population, desk: Desk, breeding: Breeding) -> int:
    """Put a new order on the desk, and return its direction."""
    mother = below(desk.chance, len(population.costs))
    if is_vacant(population, mother):
        _found(networks[FORWARD], desk, breeding)
        return FORWARD
    direction = BACKWARD if uniform(desk.chance) < _BACKWARD_FIRST else FORWARD
    _conceive(networks[direction], population, desk, mother, direction)
    return direction


@step
def _found(network: Network, desk: Desk, breeding: Breeding) -> None:
    """A founder: the priority rule of least latest start, with noise."""
    noise = breeding.noise * uniform(desk.chance)
    for activity in range(len(desk.draft.order)):
        desk.draft.order[activity] = activity
        desk.sorter.keys[activity] = breeding.urgency[activity] + int(noise * uniform(desk.chance))
    sort_by_keys(network, desk.draft.order, desk.sorter)
    fill(desk.draft.modes, ANY_MODE)
    fill(desk.draft.floors, 0)


@step
def _conceive(network: Network, population: Population, desk: Desk, mother: int, direction: int) -> None:
    draft, chance, count = desk.draft, desk.chance, len(desk.draft.order)
    copy(population.orders[mother, direction], draft.order)
    copy(population.modes[mother], draft.modes)
    if direction == FORWARD:
        fill(draft.floors, 0)
    else:
        starts, finishes = population.starts[mother], population.finishes[mother]
        set_deadlines(network, draft.floors, starts, finishes, population.costs[mother, FINISH], uniform(chance) ** 3)

    father, is_new = below(chance, len(population.costs)), False
    if father != mother and not is_vacant(population, father) and uniform(chance) < _CROSSING:
        one, other = below(chance, count + 1), below(chance, count + 1)
        splice(draft.order, population.orders[father, direction], desk.sorter, min(one, other), max(one, other))
        for activity in draft.order[min(one, other) : max(one, other)]:
            draft.modes[activity] = population.modes[father, activity]
        is_new = True
    while not is_new or uniform(chance) < _MUTATING:
        _mutate(network, desk, population.floats[mother])
        is_new = True


@step
def _mutate(network: Network, desk: Desk, floats: Integers) -> None:
    """Move an activity that has little float, and think again about its mode or those of its neighbours."""
    draft, chance, count = desk.draft, desk.chance, len(desk.draft.order)
    origin = below(chance, count)
    for _ in range(below(chance, 6)):
        rival = below(chance, count)
        if floats[draft.order[rival]] < floats[draft.order[origin]]:
            origin = rival
    activity = draft.order[origin]
    reach = 1 + int(min(count, 40 + count // 10) * uniform(chance) ** 2)
    destination = max(0, origin - reach) if below(chance, 3) else min(count - 1, origin + reach)
    move(network, draft.order, desk.sorter, origin, destination)

    first_mode = network.activities[activity]["first_mode"]
    kind = below(chance, 4)
    if kind <= 1:
        for neighbour in draft.order[min(origin, destination) : max(origin, destination) + 1]:
            draft.modes[neighbour] = ANY_MODE
    if kind % 2:
        draft.modes[activity] = first_mode + below(chance, network.activities[activity + 1]["first_mode"] - first_mode)


@step
def _admit(backward: Network, population: Population, desk: Desk, member: int) -> None:
    draft = desk.draft
    copy(desk.cost, population.costs[member])
    copy(draft.modes, population.modes[member])
    copy(draft.starts, population.starts[member])
    copy(draft.finishes, population.finishes[member])
    for activity in range(len(draft.order)):
        population.floats[member, activity] = desk.latest_starts[activity] - draft.starts[activity]
    copy(draft.order, population.orders[member, FORWARD])
    copy(draft.order, population.orders[member, BACKWARD])
    turn(backward, population.orders[member, BACKWARD], draft.finishes, desk.sorter)
