"""What a planner should know about a schedule, though it is valid."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from heapq import heappop, heappush
from typing import TypeVar

from majorant.errors import Problem, listed, shown
from majorant.model.downtime import closures, downtimes
from majorant.model.parts import whole_id
from majorant.problem.compiling import CompiledPlan
from majorant.problem.instance import LONG_AGO, NOBODY, Arc
from majorant.problem.timetable import Timetable
from majorant.reporting.broken_rules import broken_rules
from majorant.reporting.clock import reports_from_the_future
from majorant.reporting.overtime import shut_out_overtime
from majorant.reporting.past import Past
from majorant.reporting.stuck import stuck_work

LISTED_OF_A_KIND = 50

Detail = TypeVar("Detail")
Found = list[tuple[tuple[int, ...], Detail]]  # the activities concerned, and what else the message needs


def find_warnings(compiled: CompiledPlan, past: Past, table: Timetable, lateness: Mapping[int, int]) -> list[Problem]:
    layout = compiled.layout
    scale, ids, order_ending = layout.scale, layout.ids, {node: id for id, node in layout.order_ends.items()}

    def late(names: list[str], node: int) -> str:
        by, due = scale.in_words(lateness[node]), scale.write_time(layout.dues[node])
        what = f"The order {shown(order_ending[node])}" if node in order_ending else shown(names[0])
        return f"{what} ends {by} after it is due, at {due}."

    def overrun(names: list[str], _: None) -> str:
        return f"{shown(names[0])} should have ended by now. Report its finish, or what remains."

    def out_of_sequence(names: list[str], arc: Arc) -> str:
        what = "finished" if arc.to_finish else "started"
        return f"{shown(names[1])} {what} sooner than its link from {shown(names[0])} allows. The report stands."

    def overlap(names: list[str], resource: int) -> str:
        name = shown(layout.supply_ids[resource])
        return f"{listed(names)} ran at once, with more of {name} than there is. The reports stand."

    def last_of(node: int) -> int:
        return max(layout.orders[order_ending[node]], key=table.finish.__getitem__) if node in order_ending else node

    return [
        *compiled.plan.warnings,
        *broken_rules(compiled, table),
        *_missed_pins(compiled, table),
        *_missed_choices(compiled, table),
        *_assumed_downtimes(compiled),
        *stuck_work(compiled),
        *shut_out_overtime(compiled),
        *reports_from_the_future(compiled),
        *_of_a_kind("late", ids, [((last_of(node),), node) for node in lateness], late),
        *_of_a_kind("overrun", ids, [((node,), None) for node in compiled.overrunning], overrun),
        *_of_a_kind("out_of_sequence", ids, list(_out_of_sequence(compiled, past, table)), out_of_sequence),
        *_of_a_kind("overlap", ids, list(_overlaps(compiled, past, table)), overlap),
    ]


def _of_a_kind(
    code: str, ids: list[str], found: Found[Detail], message: Callable[[list[str], Detail], str]
) -> Iterator[Problem]:
    """The first few in full, and one more that lists the rest."""
    for nodes, detail in found[:LISTED_OF_A_KIND]:
        names = [whole_id(ids[node]) for node in nodes]
        yield Problem(code, message(names, detail), tuple(names))
    if rest := found[LISTED_OF_A_KIND:]:
        names = list(dict.fromkeys([whole_id(ids[node]) for nodes, _ in rest for node in nodes]))
        yield Problem(code, f"{len(rest):,} more of this kind, on {listed(names)}.", tuple(names))


def _missed_pins(compiled: CompiledPlan, table: Timetable) -> Iterator[Problem]:
    for node, pin in table.instance.pins.items():
        if table.start[node] > pin:
            id, (wanted, start) = (
                compiled.layout.ids[node],
                map(compiled.layout.scale.write_time, (pin, table.start[node])),
            )
            yield Problem("pin_missed", f"{shown(id)} is pinned to {wanted}, but cannot start until {start}.", (id,))


def ahead_of_chosen(compiled: CompiledPlan, table: Timetable, chosen: int) -> list[int]:
    """The planned work that comes before a dispatcher's choice on its resources."""
    named, names = compiled.chosen[chosen], table.mode[chosen].names
    wanted = {named} if named in names else set(names)
    earlier = (node for node in table.instance.free if table.start[node] < table.start[chosen])
    return [node for node in earlier if not wanted.isdisjoint(table.mode[node].names)]


def _missed_choices(compiled: CompiledPlan, table: Timetable) -> Iterator[Problem]:
    ids = compiled.layout.ids
    for node, resource in compiled.chosen.items():
        if ahead := [ids[each] for each in ahead_of_chosen(compiled, table, node)]:
            cause = f"its links, a pin or another choice put {listed(ahead)} first"
            yield Problem("next_missed", f"{shown(ids[node])} was chosen as next, but {cause}.", (ids[node],))
        elif resource and resource not in table.mode[node].names and table.mode[node].names:
            yield Problem("next_missed", f"{shown(ids[node])} cannot run on {shown(resource)}.", (ids[node],))


def _assumed_downtimes(compiled: CompiledPlan) -> Iterator[Problem]:
    for resource in compiled.plan.facts.switches:
        for each in (each for each in downtimes(compiled.plan, resource) if each.is_assumed):
            what = f"{each.amount} of {shown(resource)}" if each.amount else shown(resource)
            until = compiled.layout.scale.write_time(each.end)
            message = f'{what} is down, and assumed back at {until}. Report "up", or "down" with "until".'
            yield Problem("assumed_downtime", message)
    for place in compiled.plan.facts.closures:
        for each in (each for each in closures(compiled.plan, place) if each.is_assumed):
            fact = f"{shown(place)} is closed, and assumed open at {compiled.layout.scale.write_time(each.end)}"
            yield Problem("assumed_downtime", f'{fact}. Report "up", or "down" with "until".')


def _out_of_sequence(compiled: CompiledPlan, past: Past, table: Timetable) -> Iterator[tuple[tuple[int, ...], Arc]]:
    into = table.instance.graph.into

    def bound_of(arc: Arc) -> tuple[int, int]:
        """With the activity that it comes from."""
        if arc.source >= compiled.layout.count:
            return latest_into(arc.source)
        return arc.after((table.finish if arc.from_finish else table.start)[arc.source]), arc.source

    @cache
    def latest_into(junction: int) -> tuple[int, int]:
        return max(map(bound_of, into[junction]), default=(LONG_AGO, NOBODY))

    for node in sorted(past.maybe_early.union(compiled.running)):
        for arc in into[node]:
            bound, source = bound_of(arc)
            if bound > (table.finish if arc.to_finish else table.start)[node] and not (
                arc.to_finish and node in compiled.running
            ):
                yield (source, node), arc


def _overlaps(compiled: CompiledPlan, past: Past, table: Timetable) -> Iterator[tuple[tuple[int, ...], int]]:
    nodes = {*compiled.running, *past.overlapping, *(node for others in past.overlapping.values() for node in others)}
    for times in compiled.running.values():
        for resource, _ in times.mode.uses:
            nodes.update(done.node for done in compiled.finished.ending_after(resource, times.start))
    holders = defaultdict(list)
    for node in sorted(nodes, key=lambda node: (table.start[node], table.finish[node], node)):
        for resource, amount in table.mode[node].uses if table.finish[node] > table.start[node] else ():
            holders[resource].append((node, amount))
    for resource in sorted(holders):
        holding: list[tuple[int, int, int]] = []  # (finish, node, amount)
        held = 0
        for node, amount in holders[resource]:
            while holding and holding[0][0] <= table.start[node]:
                held -= heappop(holding)[2]
            if held + amount > table.instance.supplies[resource].capacity and holding:
                yield (holding[0][1], node), resource
            heappush(holding, (table.finish[node], node, amount))
            held += amount
