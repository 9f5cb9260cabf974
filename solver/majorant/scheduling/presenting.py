"""From a timetable to the schedule that users see."""

from majorant.facts import state_of
from majorant.plan import Micros
from majorant.schedule import Hold, Schedule, ScheduledActivity
from majorant.scheduling.floats import critical_path, find_floats, orders
from majorant.scheduling.timetable import NOBODY, Timetable
from majorant.scheduling.warnings import find_warnings
from majorant.times import TimeScale


def present(table: Timetable, scale: TimeScale, lower_bound: Micros, optimal: bool) -> Schedule:
    network = table.network
    activities, write = network.activities, scale.write_time
    _, lateness, finish = table.score()
    on = orders(table)
    floats = find_floats(table, on, finish)
    path = critical_path(table, finish)
    on_path = set(path)
    entries = []
    for node, slack in enumerate(floats):
        activity, end = activities[node], table.finish[node]
        state = state_of(network.begun[node]) if node in network.begun else "planned"
        entries.append(
            ScheduledActivity(
                activity.id,
                write(table.start[node]),
                write(end),
                scale.write_duration(slack, scale.day_of(activity.calendar)) if slack else 0,
                state != "finished" and (not slack or node in on_path),
                state,
                table.way[node].names,
                _hold(table, node, scale),
                scale.write_duration(end - activity.due) if activity.due is not None and end > activity.due else None,
            )
        )
    return Schedule(
        now=write(network.now),
        finish=write(finish),
        lower_bound=write(finish if optimal else min(lower_bound, finish)),
        optimal=optimal,
        lateness=scale.write_duration(lateness) if network.dues else None,
        activities=tuple(entries),
        sequences={
            resource.id: [activities[node].id for node in nodes]
            for resource, nodes in zip(network.resources, on, strict=True)
            if nodes
        },
        critical_path=[activities[node].id for node in path],
        warnings=find_warnings(table, on, scale),
    )


def _hold(table: Timetable, node: int, scale: TimeScale) -> Hold:
    network = table.network
    kind, other, resource = table.wait[node]
    if other == NOBODY:
        return Hold(kind)
    if other >= network.count:
        other = table.wait[other][1]
    if resource == NOBODY:
        return Hold(kind, network.activities[other].id)
    travel = network.travel(resource, other, node)
    return Hold(
        kind,
        network.activities[other].id,
        network.resources[resource].id,
        scale.write_duration(travel) if travel else None,
    )
