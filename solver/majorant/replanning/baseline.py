"""The last revision's schedule, as the orders that a repair keeps to."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from majorant.expansion import last_part
from majorant.model.downtime import closures, downtimes
from majorant.model.plan import History, Plan
from majorant.model.schedule import Schedule, ScheduledActivity
from majorant.model.times import BadValue
from majorant.problem.compiling import CompiledPlan
from majorant.problem.following import Guide, completed, follow
from majorant.problem.instance import LONG_AGO, Mode
from majorant.problem.timetable import WAIT, Timetable
from majorant.reporting.differences import Differences, differences_between

_ON_PURPOSE = ("wait", "as_late_as_possible")

Rows = Sequence[ScheduledActivity]


class Baseline(NamedTuple):
    """What crews were told. It may lack finished work, if no update since has named any."""

    schedule: Schedule
    has_same_rules: bool = False  # see `same_rules`
    differences: Differences = Differences()  # between its plan and the new one

    @classmethod
    def of(cls, schedule: Schedule, earlier: Plan, plan: Plan) -> "Baseline":
        """`earlier` is the plan that the schedule was made for."""
        return cls(schedule, same_rules(earlier, plan), differences_between(earlier, plan))


def same_rules(earlier: Plan, plan: Plan) -> bool:
    """Whether two plans differ only in the progress of their work, and in nothing else that a schedule depends on."""

    def rules(plan: Plan) -> object:
        down = {resource: downtimes(plan, resource) for resource in plan.facts.switches}
        closed = {place: closures(plan, place) for place in plan.facts.closures}
        facts = replace(plan.facts, now=0, clock=0, reports={}, switches={}, closures={}, history=History())
        return down, closed, replace(plan, facts=facts, name=None, warnings=(), meta=None)

    return plan.facts.now >= earlier.facts.now and rules(earlier) == rules(plan)


def guide_from(compiled: CompiledPlan, rows: Rows) -> Guide | None:
    """A schedule's times and modes. None where it covers under a third of the plan, which is then as good as new."""
    instance, layout = compiled.instance, compiled.layout
    assert instance.fixed is not None
    number, read, modes = layout.number, layout.read_time, instance.modes
    start, finish = list(instance.fixed.starts), list(instance.fixed.finishes)
    chosen: list[Mode | None] = [None] * len(modes)
    known = 0
    try:
        for row in rows:
            if (node := number.get(row.id)) is not None:
                known += 1
                row = last_part(row) if row.parts else row
                start[node], finish[node] = read(row.start), read(row.finish)
                for mode in modes[node]:
                    if mode.names == row.uses:
                        chosen[node] = mode
                if compiled.pools.members and not chosen[node]:
                    pooled = sorted(map(compiled.pools.name_of, row.uses))
                    chosen[node] = next((mode for mode in modes[node] if sorted(mode.names) == pooled), None)
    except BadValue:
        return None
    unknown = list(map(start.__getitem__, instance.free)).count(LONG_AGO) - (len(modes) - layout.count)
    if not (known or compiled.finished.log) or 3 * (layout.count - unknown) < layout.count:
        return None
    return completed(instance, start, finish, chosen)


def as_published(compiled: CompiledPlan, baseline: Baseline, guide: Guide) -> Timetable | None:
    """The published times, if the rules are the same and all that has happened since is what they foresaw."""
    instance, number = compiled.instance, compiled.layout.number
    if not baseline.has_same_rules:
        return None
    if any(guide.finish[node] != times.finish for node, times in compiled.running.items()):
        return None
    rows = [row for row in baseline.schedule.activities if row.state == "planned"]
    planned = {number.get(row.id) for row in rows}
    work = [node for node in instance.free if node < compiled.layout.count]
    if not planned.issuperset(work) or any(guide.start[node] < instance.now for node in work):
        return None
    table = follow(instance, guide, waits=set(work))
    count, waiting = compiled.layout.count, {number.get(row.id) for row in rows if row.held_by.kind in _ON_PURPOSE}
    if any(table.reason[node] is WAIT and node not in waiting for node in work):
        return None
    return table if (table.start[:count], table.finish[:count]) == (guide.start[:count], guide.finish[:count]) else None
