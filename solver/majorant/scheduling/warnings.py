"""What a planner should know about a schedule, though it is valid."""

from collections.abc import Iterator
from heapq import heappop, heappush

from majorant.errors import Problem, listed, shown
from majorant.facts import outages
from majorant.scheduling.timetable import Timetable
from majorant.times import TimeScale

LISTED_OF_A_KIND = 50


def find_warnings(table: Timetable, on: list[list[int]], scale: TimeScale) -> list[Problem]:
    warnings = [*table.network.plan.warnings, *_missed_pins(table, scale), *_assumed_downtimes(table, scale)]
    for found in (_late(table, scale), _overruns(table), _out_of_sequence(table), _overlaps(table, on)):
        kind = list(found)
        warnings += kind[:LISTED_OF_A_KIND]
        if rest := kind[LISTED_OF_A_KIND:]:
            ids = list(dict.fromkeys(id for warning in rest for id in warning.activities))
            warnings.append(Problem(rest[0].code, f"{len(rest):,} more of this kind, on {listed(ids)}.", tuple(ids)))
    return warnings


def _missed_pins(table: Timetable, scale: TimeScale) -> Iterator[Problem]:
    for node, pin in table.network.pins.items():
        if table.start[node] > pin:
            id, (wanted, start) = table.network.activities[node].id, map(scale.write_time, (pin, table.start[node]))
            yield Problem("pin_missed", f"{shown(id)} is pinned to {wanted}, but cannot start until {start}.", (id,))


def _assumed_downtimes(table: Timetable, scale: TimeScale) -> Iterator[Problem]:
    plan = table.network.plan
    for resource, switches in plan.facts.switches.items():
        if not switches[-1].up and switches[-1].until is None:
            until = scale.write_time(outages(plan, resource)[-1][1])
            message = f'{shown(resource)} is down, and assumed back at {until}. Report "up", or "down" with "until".'
            yield Problem("assumed_downtime", message)


def _late(table: Timetable, scale: TimeScale) -> Iterator[Problem]:
    for activity, finish in zip(table.network.activities, table.finish, strict=True):
        if activity.due is not None and finish > activity.due:
            late, due = scale.in_words(finish - activity.due), scale.write_time(activity.due)
            yield Problem("late", f"{shown(activity.id)} ends {late} after it is due, at {due}.", (activity.id,))


def _overruns(table: Timetable) -> Iterator[Problem]:
    for node, actual in sorted(table.actuals.items()):
        if actual.overruns:
            id = table.network.activities[node].id
            yield Problem(
                "overrun", f"{shown(id)} should have ended by now. Report its finish, or what remains.", (id,)
            )


def _out_of_sequence(table: Timetable) -> Iterator[Problem]:
    network = table.network
    for node, actual in sorted(table.actuals.items()):
        for tie in network.incoming[node]:
            if tie.to_finish and actual.running:
                continue
            bound = tie.after((table.finish if tie.from_finish else table.start)[tie.source])
            if bound > (actual.finish if tie.to_finish else actual.start):
                source = tie.source if tie.source < network.count else table.wait[tie.source][1]
                id, other = network.activities[node].id, network.activities[source].id
                what = "finished" if tie.to_finish else "started"
                message = f"{shown(id)} {what} sooner than its link from {shown(other)} allows. The report stands."
                yield Problem("out_of_sequence", message, (other, id))


def _overlaps(table: Timetable, on: list[list[int]]) -> Iterator[Problem]:
    network = table.network
    for resource, nodes in enumerate(on if table.actuals else ()):
        holding: list[tuple[int, int, int]] = []  # (finish, node, amount)
        held = 0
        for node in (node for node in nodes if node in table.actuals and table.finish[node] > table.start[node]):
            while holding and holding[0][0] <= table.start[node]:
                held -= heappop(holding)[2]
            amount = dict(table.way[node].uses).get(resource, 0)
            if held + amount > network.capacity[resource] and holding:
                ids = (network.activities[holding[0][1]].id, network.activities[node].id)
                name = shown(network.resources[resource].id)
                yield Problem(
                    "overlap", f"{listed(ids)} ran at once, with more of {name} than there is. The reports stand.", ids
                )
            heappush(holding, (table.finish[node], node, amount))
            held += amount
