"""What a schedule says of why: `critical`, `held_by` and the critical path."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from majorant.errors import Problem
from majorant.model.plan import Link, Micros
from majorant.verification.capacities import is_varying
from majorant.verification.downtime import amount_down
from majorant.verification.links import Links
from majorant.verification.readback import Readback
from majorant.verification.resources import changeovers_of, trips_of


def check_labels(table: Readback) -> Iterator[Problem]:
    """That they name what exists and agree with each other, which is cheap enough for every schedule."""
    rows, row_of, resources, path = table.rows, table.row_of, table.plan.resources, set(table.schedule.critical_path)
    for id in sorted(path):
        if id not in row_of or rows[row_of[id]].state == "finished":
            yield Problem("critical_path", f'The critical path has "{id}", which is not unfinished work of the plan.')
    for row in table.todo:
        scheduled = rows[row]
        slack, hold, is_open = scheduled.float, scheduled.held_by, scheduled.state != "finished"
        if not 0 <= slack < inf or (slack and not is_open):
            yield table.fault("float", row, f"cannot have a float of {slack}")
        elif scheduled.critical != (is_open and (not slack or scheduled.id in path)):
            yield table.fault(
                "critical", row, f"is {'' if scheduled.critical else 'not '}shown as critical, with a float of {slack}"
            )
        if hold.activity is not None and hold.activity not in row_of:
            yield table.fault("held_by", row, f'is held by "{hold.activity}", which is not in the plan')
        if hold.resource is not None and hold.resource not in resources:
            yield table.fault("held_by", row, f'waits for "{hold.resource}", which is not in the plan')


def check_reasons(table: Readback) -> Iterator[Problem]:
    """That they are true."""
    reasons = _Reasons(table)
    for row, scheduled in enumerate(table.rows):
        if not reasons.holds(row):
            yield table.fault("held_by", row, f'is not held back as "{scheduled.held_by.kind}" says')
    [finish], path = table.read_times([table.schedule.finish]), table.schedule.critical_path
    ends = zip(table.rows, table.activities, table.finishes, strict=True)
    last = {each.id for each, activity, end in ends if each.state != "finished" and end + activity.tail == finish}
    if last.isdisjoint(path[-1:]) if last else path:
        yield Problem("critical_path", "The critical path does not lead to the finish.")
    for earlier, later in pairwise(path):
        if table.rows[table.row_of[later]].held_by.activity != earlier:
            yield table.fault("critical_path", table.row_of[later], f'does not wait for "{earlier}"', earlier)


class _Reasons:
    def __init__(self, table: Readback) -> None:
        self._table, self._links = table, Links(table)
        self._trips = {id: trips_of(table, each) if each.travel else {} for id, each in table.plan.resources.items()}
        self._changeovers: dict[str, dict[int, list[Micros]]] = {}
        self._sources: dict[Link, dict[int, list[Link]]] = {}

    def holds(self, row: int) -> bool:
        table = self._table
        scheduled, activity, start = table.rows[row], table.activities[row], table.starts[row]
        hold = scheduled.held_by
        if scheduled.state != "planned" or hold.kind == "reported":
            return scheduled.state != "planned" and hold.kind == "reported"
        other = table.row_of.get(hold.activity or "")
        match hold.kind:
            case "now":
                return start == table.plan.facts.now
            case "pin":
                return start == table.plan.facts.pins.get(activity.id)
            case "not_before":
                return start == activity.not_before or activity.finish_not_before is not None
            case "as_late_as_possible":
                return activity.as_late_as_possible
            case "calendar":
                calendar = table.calendars.of_work(activity, scheduled.uses)
                return calendar is not None and not calendar.is_open(start - 1, start)
            case "link":
                return other is not None and any(
                    link.type[1] == "F" or not self._links.is_kept(link, other, start - 1)
                    for link in self._from(other, row)
                )
            case "max_lag":
                after = table.activities[other].after if other is not None else ()
                return any(
                    x.max_lag is not None and any(each == row for _, each in self._links.sources(x)) for x in after
                )
            case "material":
                return self._waits_for_material(row, other)
            case "location":
                is_there = other is not None and table.activities[other].location == activity.location == hold.location
                return is_there and other is not None and start == table.finishes[other]
            case "resource" if hold.resource in scheduled.uses and is_varying(
                table.plan, table.plan.resources[hold.resource]
            ):
                return True
            case "resource" if other is None and hold.resource in scheduled.uses:
                return amount_down(table.plan, hold.resource, start - 1) > amount_down(table.plan, hold.resource, start)
            case "resource":
                if other is None or hold.resource not in {*scheduled.uses} & {*table.rows[other].uses}:
                    return False
                trip = table.read_number(hold.travel or 0)
                is_true = trip in self._trips[hold.resource].get(row, [0])
                return is_true and self._is_just_set_up(row, hold.resource, table.finishes[other] + trip)
        return hold.kind == "wait"

    def _is_just_set_up(self, row: int, name: str, arrival: Micros) -> bool:
        table, resource = self._table, self._table.plan.resources[name]
        start, calendar = table.starts[row], table.calendars.named(resource.calendar)
        if not table.rows[row].held_by.changeover:
            return start == arrival
        if name not in self._changeovers:
            self._changeovers[name] = changeovers_of(table, resource)
        worked = calendar.worked(arrival, start) if calendar else start - arrival
        return worked in self._changeovers[name].get(row, ()) and (not calendar or calendar.is_open(start - 1, start))

    def _waits_for_material(self, row: int, other: int | None) -> bool:
        """It starts as some arrives, or it needs the room that the other makes."""
        table, activity, id = self._table, self._table.activities[row], self._table.rows[row].held_by.material
        if id in dict(activity.produces) and other is not None and id in dict(table.activities[other].consumes):
            return True
        if id is None or id not in dict(activity.consumes):
            return False
        if other is None:
            return table.starts[row] in dict(table.plan.materials[id].deliveries)
        return id in dict(table.activities[other].produces) and table.starts[row] == table.finishes[other]

    def _from(self, source: int, row: int) -> Iterator[Link]:
        for link in self._table.activities[row].after:
            if link not in self._sources:
                self._sources[link] = {}
                for each, predecessor in self._links.sources(link):
                    self._sources[link].setdefault(predecessor, []).append(each)
            yield from self._sources[link].get(source, ())
