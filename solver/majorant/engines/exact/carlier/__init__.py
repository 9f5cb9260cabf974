"""Carlier's method on an instance's contours, where there is only one."""

from collections.abc import Callable
from itertools import islice

from majorant.engines.exact.carlier.tree import Carlier, Order, Propagate
from majorant.engines.state import SearchState
from majorant.problem.bounds.loads import resource_loads as resource_loads
from majorant.problem.distances import DistanceGraph
from majorant.problem.instance import Instance, Solution
from majorant.problem.timetable import Timetable as Timetable
from majorant.problem.timetable import no_sooner as no_sooner
from majorant.problem.timetable import solution_of as solution_of

ENGINE = "carlier"
BUDGET = 1_000_000  # nodes times activities: some seconds
LEAST_NODES = 100


def search(instance: Instance, state: SearchState, is_over: Callable[[], bool]) -> None:
    """Heads and tails leave out lags between members, so an order counts only as the whole network times it."""
    network = DistanceGraph(instance)
    members = max(network.contours.values(), key=len)
    heads, durations, tails = (
        [values[member] for member in members] for values in (network.heads(), network.durations, network.tails())
    )
    carlier = Carlier(heads, durations, tails, _along_links(network, members))
    for _ in islice(carlier, max(LEAST_NODES, BUDGET // len(instance.modes))):
        if is_over():
            break
    state.prove_finish(carlier.bound)
    if carlier.best.members:
        starts = _timed(network, members, carlier.best)
        finishes = [start + duration for start, duration in zip(starts, network.durations, strict=True)]
        state.offer(Solution(starts, [0] * len(starts), instance.cost(starts, finishes)), ENGINE)


def _timed(network: DistanceGraph, members: list[int], order: Order) -> list[int]:
    network.impose([members], {members[row]: start for row, start in zip(order.members, order.starts, strict=True)})
    return network.heads()


def _along_links(network: DistanceGraph, members: list[int]) -> Propagate | None:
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
