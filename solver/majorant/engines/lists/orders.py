"""Changes to an order of activities, all of which keep each activity behind its predecessors."""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.lists.network import Network
from majorant.engines.lists.working_time import END_OF_TIME, Integers

_WIDEST_DIGIT = 11


class Sorter(NamedTuple):
    keys: Integers  # by activity
    marks: Integers  # by activity; all 0 between uses
    spare: Integers
    counts: Integers


def new_sorter(count: int) -> Sorter:
    return Sorter(*(np.zeros(size, np.int64) for size in (count, count, count, 1 << _WIDEST_DIGIT)))


@step
def copy(source: Integers, target: Integers) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@step
def fill(target: Integers, value: int) -> None:
    for index in range(len(target)):
        target[index] = value


@step
def sort_by_keys(network: Network, order: Integers, sorter: Sorter) -> None:
    """A stable radix sort, after raising each key to its predecessors'."""
    keys, counts = sorter.keys, sorter.counts
    low, high = END_OF_TIME, -END_OF_TIME
    for activity in order:
        key = keys[activity]
        for arc in range(network.activities[activity]["first_arc"], network.activities[activity + 1]["first_arc"]):
            key = max(key, keys[network.arcs[arc]["source"]])
        keys[activity], low, high = key, min(low, key), max(high, key)

    width = 4
    while width < _WIDEST_DIGIT and 1 << width < 2 * len(order):
        width += 1
    mask, done = (1 << width) - 1, 0
    while done < 64 and (high - low) >> done > 0:
        digits = min(mask, (high - low) >> done) + 1
        fill(counts[:digits], 0)
        for key in keys:
            counts[((key - low) >> done) & mask] += 1
        total = 0
        for digit in range(digits):
            counts[digit], total = total, total + counts[digit]
        for activity in order:
            digit = ((keys[activity] - low) >> done) & mask
            sorter.spare[counts[digit]] = activity
            counts[digit] += 1
        copy(sorter.spare, order)
        done += width


@step
def turn(opposite: Network, order: Integers, finishes: Integers, sorter: Sorter) -> None:
    """Make the order for a pass in the opposite direction: whatever finishes last goes first."""
    count = len(order)
    for position in range(count // 2):
        order[position], order[count - 1 - position] = order[count - 1 - position], order[position]
    for activity in range(count):
        sorter.keys[activity] = -finishes[activity]
    sort_by_keys(opposite, order, sorter)


@step
def move(network: Network, order: Integers, sorter: Sorter, origin: int, destination: int) -> None:
    """Move the activity at `origin`. Those on its way that are linked to it, directly or not, go along."""
    marks = sorter.marks
    low, high = min(origin, destination), max(origin, destination)
    for activity in order[low : high + 1]:
        marks[activity] = 1
    marks[order[origin]] = 2
    earlier = destination < origin
    for offset in range(high - low + 1):
        activity = order[high - offset if earlier else low + offset]
        for arc in range(network.activities[activity]["first_arc"], network.activities[activity + 1]["first_arc"]):
            source = network.arcs[arc]["source"]
            leader, follower = (activity, source) if earlier else (source, activity)
            if marks[leader] == 2 and marks[follower] == 1:
                marks[follower] = 2

    ahead, behind = low, 0
    for position in range(low, high + 1):
        activity = order[position]
        if (marks[activity] == 2) == earlier:
            order[ahead] = activity
            ahead += 1
        else:
            sorter.spare[behind] = activity
            behind += 1
        marks[activity] = 0
    copy(sorter.spare[:behind], order[ahead:])


@step
def splice(order: Integers, other: Integers, sorter: Sorter, first: int, stop: int) -> None:
    """Two-point crossover (Hartmann): positions `first` to `stop` take the next activities of the other order."""
    marks, rest = sorter.marks, sorter.spare[: len(order) - first]
    copy(order[first:], rest)
    for activity in order[:first]:
        marks[activity] = 1
    position = first
    for activity in other:
        if position == stop:
            break
        order[position] = activity
        position += 1 - marks[activity]
        marks[activity] = 1
    for activity in rest:
        if not marks[activity]:
            order[position] = activity
            position += 1
    fill(marks, 0)
