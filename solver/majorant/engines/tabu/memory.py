"""What is tabu: a pair that was lately reversed may not be put back, nor an activity in a mode that it lately left.

The table is hashed, so its size does not depend on the plan's. A rare collision forbids a move for a few iterations.
"""

from majorant.engines.jit import step
from majorant.engines.tabu.graph import Integers, Records
from majorant.engines.tabu.shifts import SHIFT

SLOTS = 1 << 14


@step
def _slot(first: int, second: int) -> int:
    return ((first * 0x9E3779B1 + second * 0x85EBCA6B) >> 13) & (SLOTS - 1)


@step
def is_tabu(memory: Integers, path: Records, source: int, target: int, mode: int, now: int) -> bool:
    activity = path[source].activity
    if mode != SHIFT:
        return bool(memory[_slot(activity, ~mode)] > now)
    until = 0
    for index in range(source + 1, target + 1):
        until = max(until, memory[_slot(path[index].activity, activity)])
    for index in range(target, source):
        until = max(until, memory[_slot(activity, path[index].activity)])
    return until > now


@step
def forbid_shift_back(memory: Integers, path: Records, source: int, target: int, until: int) -> None:
    activity = path[source].activity
    for index in range(source + 1, target + 1):
        memory[_slot(activity, path[index].activity)] = until
    for index in range(target, source):
        memory[_slot(path[index].activity, activity)] = until


@step
def forbid_mode(memory: Integers, activity: int, mode: int, until: int) -> None:
    memory[_slot(activity, ~mode)] = until
