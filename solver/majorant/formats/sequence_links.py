"""The finish-to-start links that keep our sequence in a program that does not level."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import datetime
from heapq import heapify, heappop, heappush
from itertools import pairwise

from majorant.model.plan import Plan
from majorant.model.schedule import Schedule

Spans = Mapping[str, tuple[datetime, datetime]]


def sequence_links(
    plan: Plan, schedule: Schedule, spans: Spans, predecessors: Mapping[str, Collection[str]]
) -> list[tuple[str, str]]:
    """Neighbours on a resource of capacity 1. `predecessors` has the links that the file already holds.

    An order against a link, as a lead allows, would be a cycle there, and is left for a constraint to hold.
    """
    rank = _ranks(spans, predecessors)
    orders = (order for resource, order in schedule.sequences.items() if plan.resources[resource].capacity == 1)
    pairs = dict.fromkeys(pair for order in orders for pair in pairwise(order))
    return [
        (first, second)
        for first, second in pairs
        if rank.get(first, len(rank)) < rank.get(second, 0) and spans[first][1] <= spans[second][0]
    ]


def _ranks(spans: Spans, predecessors: Mapping[str, Collection[str]]) -> dict[str, int]:
    """An order that follows the links, and otherwise the starts."""

    def turn(id: str) -> tuple[datetime, str]:
        return spans[id][0] if id in spans else datetime.min, id

    waiting = {id: len(before) for id, before in predecessors.items()}
    successors = defaultdict(list)
    for id, before in predecessors.items():
        for predecessor in before:
            successors[predecessor].append(id)
    ready = [turn(id) for id, count in waiting.items() if not count]
    heapify(ready)
    ranks: dict[str, int] = {}
    while ready:
        _, id = heappop(ready)
        ranks[id] = len(ranks)
        for successor in successors[id]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heappush(ready, turn(successor))
    return ranks
