"""Random disjunctive instances, and their rules restated without the engine's code."""

from itertools import pairwise, permutations, product
from random import Random

from majorant.problem.instance import Arc, Cost, Mode, Solution, Supply
from tests.instances import instance_of


def job_shop(seed, jobs, machines, choices=1, scale=1):
    rng, modes, arcs = Random(seed), [], []
    for _ in range(jobs):
        for step, machine in enumerate(rng.sample(range(machines), machines)):
            if step:
                arcs.append(Arc(len(modes) - 1, len(modes)))
            able = [(machine + offset) % machines for offset in range(choices)]
            modes.append(tuple(Mode(rng.randint(1, 99) * scale, 0, ((each, 1),)) for each in able))
    return instance_of(modes, arcs, [Supply()] * machines, [0] * len(modes))


def network(seed, size, resources=3, overlaps=True, choices=2):
    """Lags, releases, tails, milestones and several resources at once; with `overlaps`, any link and leads too."""
    rng = Random(seed)

    def mode():
        held = rng.sample(range(resources), rng.choice([0, 1, 1, 1, 1, 2, 2, 3]))
        return Mode(rng.choice([0, 1, 2, 3, 5, 8, 13]), rng.choice([0, 0, 0, 2, 9]), tuple((each, 1) for each in held))

    def arc(source, target):
        if overlaps:
            return Arc(source, target, rng.random() < 0.6, rng.random() < 0.3, rng.choice([0, 0, 2, 7, -1, -6]))
        return Arc(source, target, lag=rng.choice([0, 0, 0, 3]))

    return instance_of(
        [tuple(mode() for _ in range(rng.randint(1, choices))) for _ in range(size)],
        [
            arc(rng.randrange(max(0, target - 12), target), target)
            for target in range(1, size)
            for _ in range(rng.choice([0, 0, 1, 1, 2]))
        ],
        [Supply()] * resources,
        [rng.choice([0, 0, 0, 4, 11]) for _ in range(size)],
        floor=rng.choice([0, 0, 0, 15]),
    )


def packed_shop(seed, machines, length):
    """Long chains cut from a schedule in which no machine ever waits, so that `length` is the optimum."""
    rng, pieces = Random(seed), []
    for machine in range(machines):
        cuts = [0, *sorted(rng.sample(range(1, length), 2 * machines)), length]
        pieces += [(start, finish, machine) for start, finish in pairwise(cuts)]
    pieces.sort()
    arcs, followers = [], set()
    for source, (_, finish, machine) in enumerate(pieces):
        for target in range(source, len(pieces)):
            if pieces[target][0] >= finish and pieces[target][2] != machine and target not in followers:
                arcs.append(Arc(source, target))
                followers.add(target)
                break
    modes = [(Mode(finish - start, 0, ((machine, 1),)),) for start, finish, machine in pieces]
    return instance_of(modes, sorted(arcs, key=lambda arc: arc.target), [Supply()] * machines, [0] * len(modes))


def least_start(arc, starts, chosen):
    anchor = starts[arc.source] + arc.from_finish * chosen[arc.source].duration
    return anchor + arc.lag - arc.to_finish * chosen[arc.target].duration


def finish_of(instance, starts, chosen):
    ends = (start + mode.duration + tail for start, mode, tail in zip(starts, chosen, instance.tails, strict=True))
    return max([instance.floor, *ends])


def in_order(instance, order=None, modes=None):
    """The earliest schedule in which every resource takes its activities in an order that respects the links."""
    size = len(instance.modes)
    modes, starts, free, arcs = modes or [0] * size, [0] * size, {}, [[] for _ in range(size)]
    chosen = [options[mode] for options, mode in zip(instance.modes, modes, strict=True)]
    for arc in instance.graph.arcs:
        arcs[arc.target].append(arc)
    for activity in order or range(size):
        mode = chosen[activity]
        held = [resource for resource, _ in mode.uses if mode.duration]
        linked = [least_start(arc, starts, chosen) for arc in arcs[activity]]
        starts[activity] = max([mode.release, *linked, *(free.get(resource, 0) for resource in held)])
        free.update(dict.fromkeys(held, starts[activity] + mode.duration))
    return Solution(starts, list(modes), Cost(finish=finish_of(instance, starts, chosen)))


def best_finish(instance):
    orders = [
        order
        for order in permutations(range(len(instance.modes)))
        if all(order.index(arc.source) < order.index(arc.target) for arc in instance.graph.arcs)
    ]
    all_modes = product(*(range(len(options)) for options in instance.modes))
    return min(in_order(instance, order, modes).cost.finish for modes in all_modes for order in orders)


def assert_valid(instance, solution):
    starts, chosen = solution.starts, [each[mode] for each, mode in zip(instance.modes, solution.modes, strict=True)]
    assert all(start >= mode.release for start, mode in zip(starts, chosen, strict=True))
    assert all(starts[arc.target] >= least_start(arc, starts, chosen) for arc in instance.graph.arcs)
    held = sorted(
        (resource, start, start + mode.duration)
        for start, mode in zip(starts, chosen, strict=True)
        for resource, _ in mode.uses
        if mode.duration
    )
    assert all(first[0] != second[0] or first[2] <= second[1] for first, second in pairwise(held))
    assert solution.cost == Cost(finish=finish_of(instance, starts, chosen))
