"""A part of a schedule, and of its plan: the open work, one resource's, or a period's."""

from typing import NamedTuple

from msgspec.structs import replace

from majorant.model.junctions import without_junctions
from majorant.model.plan import Micros, Plan
from majorant.model.schedule import Schedule, ScheduledActivity
from majorant.model.times import TimeScale


class Selection(NamedTuple):
    only_open: bool = False
    resource: str | None = None
    start: Micros | None = None
    end: Micros | None = None


def narrowed(schedule: Schedule, selection: Selection, scale: TimeScale) -> Schedule:
    """Only `activities` and `sequences` are narrowed: the totals, path and warnings stay those of the whole."""

    def is_selected(row: ScheduledActivity) -> bool:
        if (selection.only_open and row.state == "finished") or selection.resource not in (None, *row.uses):
            return False
        if selection.end is not None and scale.read_time(row.start) >= selection.end:
            return False
        # A milestone at the very start of the period is in it, and work that ends there is not.
        return (
            selection.start is None
            or scale.read_time(row.finish) > selection.start
            or scale.read_time(row.start) == selection.start
        )

    rows = tuple(filter(is_selected, schedule.activities))
    ids = {row.id for row in rows}
    sequences = {
        resource: left
        for resource, order in schedule.sequences.items()
        if selection.resource in (None, resource) and (left := [id for id in order if id in ids])
    }
    orders = tuple(order for order in schedule.orders if not (selection.only_open and order.state == "finished"))
    return replace(schedule, activities=rows, orders=orders, sequences=sequences)


def plan_shown_in(part: Schedule, plan: Plan) -> Plan:
    """For writing a file of that part: its activities, with the links and reports among them."""
    ids = {row.id for row in part.activities}
    activities = {
        id: replace(
            each,
            after=tuple(link for link in each.after if link.whole_contour or link.predecessor in ids),
            uses=tuple(use if use.same_as in ids else replace(use, same_as=None) for use in each.uses),
        )
        for id, each in without_junctions(plan).activities.items()
        if id in ids
    }
    facts = replace(
        plan.facts,
        reports={id: report for id, report in plan.facts.reports.items() if id in ids},
        pins={id: start for id, start in plan.facts.pins.items() if id in ids},
        next_up={id: resource for id, resource in plan.facts.next_up.items() if id in ids},
    )
    return replace(plan, activities=activities, junctions={}, facts=facts, source=None)
