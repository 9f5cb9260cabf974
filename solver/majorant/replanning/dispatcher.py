"""What a dispatcher would do to a timetable: put a chosen job first, and take work off a broken machine."""

from majorant.problem.compiling import CompiledPlan
from majorant.problem.following import Guide, follow
from majorant.problem.instance import Mode
from majorant.problem.timetable import Timetable
from majorant.reporting.warnings import ahead_of_chosen

TRIES = 3  # at moving work off broken machines, each with half as much of it


def as_dispatched(compiled: CompiledPlan, table: Timetable) -> Timetable:
    return _off_broken_machines(compiled, _with_chosen_first(compiled, table))


def _chosen_and_predecessors(compiled: CompiledPlan) -> set[int]:
    """The planned work that has been chosen as next, with all its planned predecessors."""
    stack = list(compiled.chosen)
    found, free = set(stack), set(compiled.instance.free) if stack else ()
    while stack:
        sources = {arc.source for arc in compiled.instance.graph.into[stack.pop()] if arc.source in free} - found
        found |= sources
        stack += sources
    return found


def waiting_for_repairs(compiled: CompiledPlan, table: Timetable) -> list[int]:
    """In order of start, the planned work that an outage of its machine delays, and that could use another."""
    outages, instance = compiled.outages, table.instance
    waiting = [
        node
        for node in (instance.free if outages else ())
        for name in table.mode[node].names
        if name in outages
        and any(name not in mode.names for mode in instance.modes[node])
        and any(start < table.finish[node] and end > table.bounds(node)[0] for start, end in outages[name])
    ]
    return sorted(set(waiting), key=lambda node: (table.start[node], node))


def _off_broken_machines(compiled: CompiledPlan, table: Timetable) -> Timetable:
    """Each takes the machine on which it ends soonest, as long as the plan as a whole is no worse for it."""
    waiting = waiting_for_repairs(compiled, table)
    for _ in range(TRIES):
        if not waiting:
            break
        modes: list[Mode | None] = list(table.mode)
        for node in waiting:
            modes[node] = None
        moved = _with_chosen_first(compiled, follow(table.instance, Guide(table.start, table.finish, modes)))
        if not any(moved.finish[node] < table.finish[node] for node in waiting):
            break
        if moved.cost <= table.cost:
            return moved
        waiting = waiting[: len(waiting) // 2]
    return table


def _with_chosen_first(compiled: CompiledPlan, table: Timetable) -> Timetable:
    """Only its own predecessors, and pins, go before it."""
    if not any(ahead_of_chosen(compiled, table, node) for node in compiled.chosen):
        return table
    start, span = list(table.start), max(table.start) - table.instance.now + 1
    for node in _chosen_and_predecessors(compiled):
        start[node] -= 2 * span if node in compiled.chosen else span
    return follow(table.instance, Guide(start, table.finish, table.mode))
