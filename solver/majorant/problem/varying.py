"""A resource whose capacity varies, as plain pools with some of them reserved, which is all that engines know.

Work counts against a capacity only while its calendar is open. So there is a pool for each set of calendars that is
ever open while the resource is short. It holds the work on those calendars, and is full-sized at all other times.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

from majorant.model.calendars import WEEK
from majorant.model.plan import Span
from majorant.model.timeline import FOREVER, Timeline
from majorant.problem.instance import Supply
from majorant.problem.usage import WorkingUsage

Calendars = frozenset[Timeline | None]


def as_pools(supply: Supply, calendars: Collection[Timeline | None], known: Sequence[Span]) -> dict[Calendars, Supply]:
    """Outside the known spans there is as much as there ever is. After the last, that may be less than now.

    Each pool is one larger than the resource, since one of 1 would be a contour.
    """
    assert supply.levels is not None
    levels, fixed, size = supply.levels, WorkingUsage(supply.levels, supply).usage, supply.capacity + 1
    reserved: dict[Calendars, list[tuple[int, int, int]]] = defaultdict(list)
    for low, high in known:
        for since, until, level in levels.between(low, high):
            if level == supply.capacity:
                continue
            edges = {time for each in calendars if each for span in each.stretches(since, until) for time in span}
            edges.update(time for time in fixed.times if since < time < until)
            for start, end in pairwise(sorted({since, until, *edges})):
                is_open = frozenset(each for each in calendars if not each or each.worked(end) > each.worked(start))
                reserved[is_open].append((start, end, size - max(0, level - fixed.at(start))))
    end = known[-1][1]
    most = max(level for _, _, level in levels.between(end, max(end, levels.steady_from) + 2 * WEEK))
    if most < supply.capacity:
        reserved[frozenset(calendars)].append((end, FOREVER, size - most))
    return {key: Supply(size, reserved=tuple(spans)) for key, spans in reserved.items() if key}
