"""A calendar as CP-SAT sees it: the starts grouped by how long some working time takes from them.

A regular calendar has a handful of such groups, however many days the plan lasts.
"""

from collections import defaultdict
from itertools import pairwise

from majorant.model.timeline import Timeline


def starts_by_span(time: Timeline, amount: int, first: int, last: int) -> dict[tuple[int, int], list[list[int]]]:
    """The open moments from `first` to `last` as closed ranges, by the time from them to the first and to the last
    moment at which `amount` more has been worked."""
    low, high = time.worked(first), time.worked(last + 1)
    cuts = {low, high}
    for offset in (0, amount):
        stretches = time.stretches(time.closing(low + offset) - 1, time.opening(high + offset) + 1)
        for edge in (time.worked(start) for start, _ in stretches):
            cuts.update((edge - offset, edge - offset + 1))
    ranges = defaultdict(list)
    for begin, end in pairwise(sorted(cut for cut in cuts if low <= cut <= high)):
        start = time.opening(begin)
        spans = time.closing(begin + amount) - start, time.opening(begin + amount) - start
        ranges[spans].append([start, start + end - begin - 1])
    return ranges
