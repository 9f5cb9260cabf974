"""Work about to start keeps its order and its resources."""

from collections import defaultdict

from majorant.problem.instance import Instance
from majorant.problem.running import Placed
from majorant.replanning.dispatcher import waiting_for_repairs
from majorant.replanning.revision import Revision


def with_frozen_work(revision: Revision) -> Instance:
    """Fixes what starts within the plan's `freeze`, as published or as repaired, and all that precedes it.

    Work that was chosen as next is fixed likewise. Work that waits for a broken machine is free to take another.
    """
    instance, repaired, published = revision.instance, revision.repaired, revision.published
    freeze = revision.compiled.plan.replanning.freeze if published else 0
    if not freeze and not revision.compiled.chosen:
        return instance
    before = {node: [arc.source for arc in repaired.graph.into[node]] for node in instance.free}
    last_on: dict[object, list[int]] = defaultdict(list)
    for node in sorted(before, key=lambda node: (repaired.start[node], repaired.finish[node], node)):
        for name in (*repaired.mode[node].names, *(resource for resource, _ in repaired.mode[node].uses)):
            before[node] += last_on[name]
            last_on[name] = [node]
    stack = list(revision.compiled.chosen)
    if published and freeze:
        stuck = set(waiting_for_repairs(revision.compiled, repaired))
        work = (node for node in before if node < revision.compiled.layout.count and node not in stuck)
        stack += [node for node in work if min(repaired.start[node], published.start[node]) < instance.now + freeze]
    frozen = set(stack)
    while stack:
        found = {node for node in before[stack.pop()] if node in before and node not in frozen}
        frozen |= found
        stack += found
    times = {node: Placed(repaired.start[node], repaired.finish[node], repaired.mode[node]) for node in frozen}
    return revision.compiled.with_frozen(times) if times else instance
