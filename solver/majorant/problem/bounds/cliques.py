"""Sets of activities no two of which can overlap, for a link or for want of a resource: contours in effect."""

from collections import defaultdict
from itertools import combinations

from majorant.problem.bounds.loads import Load, certain_uses
from majorant.problem.instance import Instance, shortest

MOST_ACTIVITIES = 300  # for the comparison of all pairs
SEEDS = 24


def clique_loads(instance: Instance) -> list[Load]:
    if all(supply.capacity == 1 for supply in instance.supplies) and all(
        len(modes[0].uses) <= 1 for modes in instance.modes
    ):
        return []  # the contours themselves are the cliques that matter
    durations = [shortest(modes).duration for modes in instance.modes]
    amounts: dict[int, dict[int, int]] = defaultdict(dict)
    for activity, modes in enumerate(instance.modes):
        for resource, amount in certain_uses(modes) if durations[activity] else ():
            amounts[resource][activity] = amount

    cliques = [
        tuple(activity for activity, amount in users.items() if 2 * amount > capacity)
        for resource, users in amounts.items()
        if (capacity := instance.supplies[resource].capacity) > 1
    ]
    if len(durations) <= MOST_ACTIVITIES:
        apart = _kept_apart(instance, amounts)
        longest_first = sorted(
            (each for each, duration in enumerate(durations) if duration), key=lambda each: -durations[each]
        )
        cliques += [_grown(seed, longest_first, apart) for seed in longest_first[:SEEDS]]
    return [
        Load(1, [([each], durations[each]) for each in clique]) for clique in dict.fromkeys(cliques) if len(clique) > 1
    ]


def _kept_apart(instance: Instance, amounts: dict[int, dict[int, int]]) -> list[int]:
    """By activity, a bit set of the lower-numbered ones that it cannot overlap."""
    apart = [0] * len(instance.modes)
    for arc in instance.graph.arcs:
        if arc.from_finish and not arc.to_finish and arc.lag >= 0:
            apart[arc.target] |= apart[arc.source] | 1 << arc.source
    for resource, users in amounts.items():
        for (lower, one), (higher, other) in combinations(users.items(), 2):
            if one + other > instance.supplies[resource].capacity:
                apart[higher] |= 1 << lower
    return apart


def _grown(seed: int, candidates: list[int], apart: list[int]) -> tuple[int, ...]:
    clique = [seed]
    for candidate in candidates:
        if all(apart[candidate] >> member & 1 or apart[member] >> candidate & 1 for member in clique):
            clique.append(candidate)
    return tuple(sorted(clique))
