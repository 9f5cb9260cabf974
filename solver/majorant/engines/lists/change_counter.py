"""Counting the changes from a published solution, in compiled code."""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.lists.network import Network
from majorant.engines.lists.working_time import Integers

UNCOUNTED = -1


class ChangeCounter(NamedTuple):
    """For the longest run on each resource that is still in the published order, found by patience sorting."""

    modes: Integers  # as published
    ranks: Integers  # by use: its activity's published start, where it held this resource of capacity 1 then too
    firsts: Integers  # by resource: where its part of `ends` begins
    lengths: Integers
    ends: Integers
    spots: Integers  # for each change last counted, the position of something amiss


def new_counter(network: Network, starts: Integers, published: Integers) -> ChangeCounter:
    resources, count = network.uses["resource"], len(network.resources)
    modes = np.repeat(np.arange(len(network.modes) - 1), np.diff(network.modes["first_use"]))
    activities = np.searchsorted(network.activities["first_mode"], modes, side="right") - 1
    pairs = activities * count + resources
    is_published = (published[activities] == modes) & (network.resources["capacity"][resources] == 1)
    ranks = np.where(np.isin(pairs, pairs[is_published]), starts[activities], UNCOUNTED)
    sizes = np.bincount(resources[is_published], minlength=count)
    lengths, ends, spots = (np.zeros(size, np.int64) for size in (count, sizes.sum(), sizes.sum() + len(starts)))
    return ChangeCounter(published, ranks, np.cumsum(sizes) - sizes, lengths, ends, spots)


@step
def count_changes(network: Network, counter: ChangeCounter, order: Integers, modes: Integers) -> int:
    """Among these activities: those in another mode, and on each resource the fewest to lift out of its order."""
    changes = 0
    for resource in range(len(counter.lengths)):
        counter.lengths[resource] = 0
    for position, activity in enumerate(order):
        mode = modes[activity]
        if mode != counter.modes[activity]:
            counter.spots[changes] = position
            changes += 1
        for use in range(network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]):
            resource, rank = network.uses[use]["resource"], counter.ranks[use]
            if rank == UNCOUNTED:
                continue
            low = counter.firsts[resource]
            high = low + counter.lengths[resource]
            if high == low or counter.ends[high - 1] < rank:
                counter.lengths[resource] += 1
            else:
                while low < high:
                    middle = (low + high) >> 1
                    low, high = (middle + 1, high) if counter.ends[middle] < rank else (low, middle)
                counter.spots[changes] = position
                changes += 1
            counter.ends[high] = rank
    return changes
