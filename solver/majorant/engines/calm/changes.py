"""Counting a draft's changes from the published solution, and undoing them, in compiled code."""

from typing import NamedTuple

import numpy as np

from majorant.engines.chance import Chance, below
from majorant.engines.jit import step
from majorant.engines.lists.critical import holds
from majorant.engines.lists.generator import Draft
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import Sorter, move
from majorant.engines.lists.working_time import Integers

UNCOUNTED = -1


class Tally(NamedTuple):
    """For the longest run on each resource that is still in the published order, found by patience sorting."""

    ranks: Integers  # by use: its activity's published start, where it held this resource of capacity 1 then too
    firsts: Integers  # by resource: where its part of `ends` begins
    lengths: Integers
    ends: Integers


def new_tally(network: Network, published: Draft) -> Tally:
    resources, count = network.uses["resource"], len(network.resources)
    modes = np.repeat(np.arange(len(network.modes) - 1), np.diff(network.modes["first_use"]))
    activities = np.searchsorted(network.activities["first_mode"], modes, side="right") - 1
    pairs = activities * count + resources
    is_published = (published.modes[activities] == modes) & (network.resources["capacity"][resources] == 1)
    ranks = np.where(np.isin(pairs, pairs[is_published]), published.starts[activities], UNCOUNTED)
    sizes = np.bincount(resources[is_published], minlength=count)
    return Tally(ranks, np.cumsum(sizes) - sizes, *(np.zeros(size, np.int64) for size in (count, sizes.sum())))


@step
def count_changes(network: Network, tally: Tally, published: Draft, draft: Draft, spots: Integers) -> int:
    """The distance, as `Published.distance` has it. `spots` gets the position of something amiss for each change."""
    changes = 0
    for resource in range(len(tally.lengths)):
        tally.lengths[resource] = 0
    for position, activity in enumerate(draft.order):
        mode = draft.modes[activity]
        if mode != published.modes[activity]:
            spots[changes] = position
            changes += 1
        for use in range(network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]):
            resource, rank = network.uses[use]["resource"], tally.ranks[use]
            if rank == UNCOUNTED:
                continue
            low = tally.firsts[resource]
            high = low + tally.lengths[resource]
            if high == low or tally.ends[high - 1] < rank:
                tally.lengths[resource] += 1
            else:
                while low < high:
                    middle = (low + high) >> 1
                    low, high = (middle + 1, high) if tally.ends[middle] < rank else (low, middle)
                spots[changes] = position
                changes += 1
            tally.ends[high] = rank
    return changes


@step
def put_back(network: Network, published: Draft, draft: Draft, sorter: Sorter, position: int, chance: Chance) -> None:
    """Give an activity its published mode. On one of its resources, have it and those it passed change places."""
    activity = draft.order[position]
    mode = draft.modes[activity] = published.modes[activity]
    uses = network.modes[mode + 1]["first_use"] - network.modes[mode]["first_use"]
    if uses == 0:
        return
    resource = network.uses[network.modes[mode]["first_use"] + below(chance, uses)]["resource"]
    origin, destination = position, position
    for attempt in range(3):
        heading = -1 if attempt == 0 else 1
        destination = _place_in_line(network, published, draft, origin, resource, heading)
        if destination != origin:
            if heading == 1 or below(chance, 2):
                break
            origin = _neighbour(network, draft, position, resource, -1)
    move(network, draft.order, sorter, origin, destination)


@step
def _place_in_line(network: Network, published: Draft, draft: Draft, origin: int, resource: int, heading: int) -> int:
    """The position of the last neighbour, going one way, that was published on the other side of this activity."""
    start, place = published.starts[draft.order[origin]], origin
    while True:
        neighbour = _neighbour(network, draft, place, resource, heading)
        if neighbour == place or (published.starts[draft.order[neighbour]] > start) == (heading > 0):
            return place
        place = neighbour


@step
def _neighbour(network: Network, draft: Draft, position: int, resource: int, heading: int) -> int:
    """The position of the next activity on the resource, going one way; or `position` if there is none."""
    place = position + heading
    while 0 <= place < len(draft.order):
        if holds(network, draft.modes[draft.order[place]], resource):
            return place
        place += heading
    return position


@step
def imitate(model: Draft, draft: Draft, sorter: Sorter, first: int, stop: int) -> None:
    """Give the activities at positions `first` to `stop` the order and the modes that they have in the model."""
    for activity in draft.order[first:stop]:
        sorter.marks[activity] = 1
    for activity in model.order:
        if sorter.marks[activity]:
            draft.order[first], draft.modes[activity], sorter.marks[activity] = activity, model.modes[activity], 0
            first += 1
