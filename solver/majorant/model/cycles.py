"""Rules 7 and 17: once the contours are set aside, no cycle may remain."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from majorant import limits
from majorant.errors import Problem, shown
from majorant.model.plan import Activity, Link, Plan

STEPS_NAMED = 12

# A contour or a junction has a node of its own, its kind and id, so that links to it cost n arcs and not n².
_Node = str | tuple[str, str]


def members_by_contour(activities: Iterable[Activity]) -> dict[str, list[str]]:
    """For each resource, the activities that have no choice but to use it."""
    members = defaultdict(list)
    for activity in activities:
        for use in activity.uses:
            if len(use.options) == 1:
                members[use.options[0].resource].append(activity.id)
    return members


def find_cycles(plan: Plan) -> list[Problem]:
    """One cycle from each tangle of links. Links from unknown activities are passed over."""
    arcs = list(_arcs(plan))
    tangled = _left_after_peeling(arcs)
    if not tangled:
        return []
    import networkx  # slow to import, and needed only to name the cycles

    graph = networkx.DiGraph([arc for arc in arcs if arc[0] in tangled and arc[1] in tangled])
    rank = {id: position for position, id in enumerate(plan.activities)}
    tangles = networkx.strongly_connected_components(graph)
    firsts = sorted(
        (min((node for node in tangle if isinstance(node, str)), key=rank.__getitem__)
         for tangle in tangles if len(tangle) > 1 or graph.has_edge(*tangle, *tangle)),
        key=rank.__getitem__,
    )  # fmt: skip
    return [_problem(_shortest_cycle(graph, first)) for first in islice(firsts, limits.PROBLEMS_LISTED)]


def _arcs(plan: Plan) -> Iterator[tuple[_Node, _Node]]:
    waiting: list[tuple[_Node, tuple[Link, ...]]] = [(id, activity.after) for id, activity in plan.activities.items()]
    seen, members = set(), None
    for target, links in waiting:
        for link in links:
            if link.is_direct:
                yield link.predecessor, target
                continue
            source = ("junction" if link.junction else "contour", link.predecessor)
            yield source, target
            if source in seen:
                continue
            seen.add(source)
            if link.junction:
                waiting.append((source, plan.junctions[link.predecessor]))
            else:
                members = members or members_by_contour(plan.activities.values())
                yield from ((member, source) for member in members[link.predecessor])


def _left_after_peeling(arcs: list[tuple[_Node, _Node]]) -> set[_Node]:
    """The nodes on or after a cycle (Kahn's algorithm)."""
    waiting: dict[_Node, int] = defaultdict(int)
    successors = defaultdict(list)
    for source, target in arcs:
        waiting[target] += 1
        successors[source].append(target)
    free = [node for node in successors if node not in waiting]
    for node in free:
        for target in successors.get(node, ()):
            waiting[target] -= 1
            if not waiting[target]:
                free.append(target)
    return {node for node, count in waiting.items() if count}


def _shortest_cycle(graph: Any, first: str) -> list[_Node]:
    import networkx

    parents: dict[_Node, _Node] = {}
    last: _Node = first
    for parent, child in networkx.bfs_edges(graph, first):
        if graph.has_edge(last, first):
            break
        parents[child], last = parent, child
    cycle = [last]
    while cycle[-1] != first:
        cycle.append(parents[cycle[-1]])
    return cycle[::-1]


def _problem(cycle: list[_Node]) -> Problem:
    cycle = [node for node in cycle if isinstance(node, str) or node[0] == "contour"]
    steps = [shown(node) if isinstance(node, str) else f"contour {shown(node[1])}" for node in cycle[:STEPS_NAMED]]
    if len(cycle) > STEPS_NAMED:
        steps.append(f"{len(cycle) - STEPS_NAMED:,} more")
    path = " → ".join([*steps, steps[0]])
    way_out = (
        "Remove that link."
        if len(cycle) == 1
        else "Remove one of these links. Activities that may run in any order, but never together, belong in a contour."
    )
    return Problem("cycle", f"The links form a cycle: {path}. {way_out}", tuple(n for n in cycle if isinstance(n, str)))
