"""The arrays of the search. Heads and tails mirror each other, so both are rows of one array, known by their side."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from majorant.problem.distances import DistanceGraph

Ints = NDArray[np.int64]

HEADS, TAILS = 0, 1
LARGEST_CONTOUR = 62  # a set of members is the bits of one word


class Rows(NamedTuple):
    """Row `r` is `values[first[r] : first[r + 1]]`."""

    first: Ints
    values: Ints


class Shop(NamedTuple):
    durations: Ints
    members: Rows  # by contour. An index into its values is a seat
    contours: Rows  # by activity
    onward: Rows  # by side and activity: where its head, or its tail, is passed on to
    distances: Ints  # along `onward`


class State(NamedTuple):
    times: Ints  # by side and activity
    ahead: Ints  # by side and seat: the members known to go before it, or after it


class Agenda(NamedTuple):
    """What has changed and is still to be passed on, and room to work on one contour."""

    raised: Ints  # a stack of (side and activity), with its height in the last place
    is_raised: Ints
    is_stale: Ints  # by contour
    by_head: Ints
    ends: Ints
    weights: NDArray[np.float64]  # by activity: how often it has been in a failure


def build(network: DistanceGraph) -> tuple[Shop, State]:
    durations, count = network.durations, len(network.durations)
    members = list(dict.fromkeys(tuple(each) for each in network.contours.values() if len(each) > 1))
    contours: list[list[int]] = [[] for _ in durations]
    for contour, activities in enumerate(members):
        for activity in activities:
            contours[activity].append(contour)
    onward: list[list[tuple[int, int]]] = [*network.successors, *([] for _ in durations)]
    for source, successors in enumerate(network.successors):
        for target, distance in successors:
            onward[count + target].append((source, distance + durations[target] - durations[source]))
    shop = Shop(
        _ints(durations),
        _rows(members),
        _rows(contours),
        _rows([[to for to, _ in row] for row in onward]),
        _ints(distance for row in onward for _, distance in row),
    )
    times = np.array([network.heads(), network.tails()], np.int64)
    return shop, State(times, np.zeros((2, len(shop.members.values)), np.int64))


def new_agenda(shop: Shop) -> Agenda:
    count = len(shop.durations)
    sizes = 2 * count + 1, 2 * count, len(shop.members.first) - 1, LARGEST_CONTOUR, LARGEST_CONTOUR
    raised, is_raised, is_stale, by_head, ends = (np.zeros(size, np.int64) for size in sizes)
    return Agenda(raised, is_raised, is_stale, by_head, ends, np.ones(count))


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def _rows(rows: Sequence[Sequence[int]]) -> Rows:
    return Rows(_ints(accumulate(map(len, rows), initial=0)), _ints(value for row in rows for value in row))
