"""Carlier's method on an instance's contours, where there is only one."""

from collections.abc import Callable
from itertools import islice

from majorant.engines.bounds.loads import resource_loads
from majorant.engines.carlier.tree import Carlier, Order, Propagate
from majorant.engines.instance import Instance, Solution
from majorant.engines.network import Network
from majorant.engines.progress import Progress
from majorant.engines.timing import Timing

ENGINE = "carlier"
BUDGET = 1_000_000  # nodes times activities: some seconds
LEAST_NODES = 100


def is_one_contour(instance: Instance) -> bool:
    if not instance.is_disjunctive or instance.has_choices:
        return False
    loads = resource_loads(instance)
    return bool(loads) and all(load.work.keys() == loads[0].work.keys() for load in loads)


def search(instance: Instance, progress: Progress, is_over: Callable[[], bool]) -> None:
    """Heads and tails leave out lags between members, so an order counts only as the whole network times it."""
    network = Network(instance)
    members = max(network.contours.values(), key=len)
    heads, durations, tails = (
        [values[member] for member in members] for values in (network.heads(), network.durations, network.tails())
    )
    carlier = Carlier(heads, durations, tails, _along_links(network, members))
    for _ in islice(carlier, max(LEAST_NODES, BUDGET // len(instance.modes))):
        if is_over():
            break
    progress.prove_finish(carlier.bound)
    if carlier.best.members:
        starts = _timed(network, members, carlier.best)
        finishes = [start + duration for start, duration in zip(starts, network.durations, strict=True)]
        progress.offer(Solution(starts, [0] * len(starts), Timing(instance).cost(starts, finishes)), ENGINE)


def _timed(network: Network, members: list[int], order: Order) -> list[int]:
    network.impose([members], {members[row]: start for row, start in zip(order.members, order.starts, strict=True)})
    return network.heads()


def _along_links(network: Network, members: list[int]) -> Propagate | None:
    """None if no path joins two members."""
    is_member, follows_member = set(members), set[int]()
    for activity, successors in enumerate(network.successors):
        if activity in is_member or activity in follows_member:
            follows_member.update(successor for successor, _ in successors)
    if follows_member.isdisjoint(is_member):
        return None

    def propagate(heads: list[int], tails: list[int]) -> None:
        for values, least, longest in (
            (heads, network.releases, network.heads),
            (tails, network.own_tails, network.tails),
        ):
            raised = list(least)
            for member, value in zip(members, values, strict=True):
                raised[member] = value
            raised = longest(raised)
            values[:] = [raised[member] for member in members]

    return propagate
