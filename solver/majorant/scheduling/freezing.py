"""Work about to start keeps its order and its resources."""

from itertools import pairwise

from majorant.scheduling.floats import orders
from majorant.scheduling.following import Guide
from majorant.scheduling.timetable import Timetable


def frozen_part(repaired: Timetable, published: Guide) -> Timetable:
    """A timetable of what starts within the plan's `freeze`, as published or as repaired, and all that precedes it."""
    network = repaired.network
    until = network.now + network.plan.replanning.freeze
    before = [[tie.source for tie in ties] for ties in network.incoming]
    for nodes in orders(repaired):
        for previous, node in pairwise(nodes):
            before[node].append(previous)
    planned = (node for node in range(network.count) if node not in repaired.actuals)
    stack = [node for node in planned if min(repaired.start[node], published.start[node]) < until]
    frozen = set(stack)
    while stack:
        found = {node for node in before[stack.pop()] if node not in frozen and node not in repaired.actuals}
        frozen |= found
        stack += found
    table = Timetable(network, repaired.actuals)
    for node in sorted(frozen, key=repaired.start.__getitem__):
        table.put(node, (repaired.start[node], repaired.finish[node], repaired.way[node], repaired.wait[node]))
    return table
