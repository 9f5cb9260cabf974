"""An update that changes nothing moves nothing: the published times are kept as they stand."""

from collections.abc import Mapping

from majorant.facts import outages
from majorant.plan import Plan
from majorant.schedule import Schedule
from majorant.scheduling.actuals import Actual
from majorant.scheduling.following import Guide
from majorant.scheduling.network import Network
from majorant.scheduling.timetable import NOBODY, Timetable


def kept_as_published(
    network: Network, actuals: Mapping[int, Actual], earlier: Plan, schedule: Schedule, published: Guide
) -> Timetable | None:
    """The published timetable, if the rules are the same and all that has happened since is what it foresaw."""
    plan = network.plan
    if network.now < earlier.facts.now or len(schedule.activities) != network.count or _rules(plan) != _rules(earlier):
        return None
    planned = []
    for entry in schedule.activities:
        node = network.number.get(entry.id)
        if node is None or (way := published.way[node]) is None:
            return None
        start, finish = published.start[node], published.finish[node]
        if node in actuals:
            if actuals[node][:2] != (start, finish):
                return None
        elif start < network.now or entry.state != "planned":
            return None
        else:
            hold = entry.held_by
            waits_for = network.number.get(hold.activity or "", NOBODY)
            wait = (hold.kind, waits_for, network.resource_number.get(hold.resource or "", NOBODY))
            planned.append((node, (start, finish, way, wait)))
    table = Timetable(network, actuals)
    for node, slot in sorted(planned, key=lambda placed: placed[1][0]):
        table.put(node, slot)
    for gate in range(network.count, len(network.activities)):
        table.put(gate, table.best_slot(gate))
    return table


def _rules(plan: Plan) -> object:
    """All that decides which schedules are allowed and which are better."""
    down = {resource: outages(plan, resource) for resource in plan.facts.switches}
    frame = plan.start, plan.timezone, plan.unit, plan.calendar, plan.calendars, plan.replanning
    return frame, plan.facts.pins, down, plan.resources, plan.activities
