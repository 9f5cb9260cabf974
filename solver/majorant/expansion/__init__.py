"""Presumptions, pauses and retained logic, turned into plain activities, so that no engine hears of them."""

from msgspec.structs import replace

from majorant.expansion import joining
from majorant.expansion.joining import last_part, with_last_parts
from majorant.expansion.presuming import presumed
from majorant.expansion.queueing import one_at_a_time, with_warnings
from majorant.expansion.retaining import retained
from majorant.expansion.splitting import split
from majorant.model.choices import why_impossible
from majorant.model.facts import state_of
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule

__all__ = ["Expansion", "last_part", "with_last_parts"]


class Expansion:
    """`plan` is the one to schedule and verify. For most plans it is the very plan that was given."""

    def __init__(self, plan: Plan) -> None:
        plan, self._presumed = presumed(plan)
        plan, self._clashes = one_at_a_time(retained(plan))
        plan, self._parts = split(plan)
        self.plan = _on_chosen_resources(plan)

    @property
    def has_parts(self) -> bool:
        return bool(self._parts)

    def joined(self, schedule: Schedule) -> Schedule:
        """From a schedule of `plan`, the one that users see: with one row for each of their activities."""
        return with_warnings(joining.marked(joining.joined(schedule, self._parts), self._presumed), self._clashes)

    def taken_apart(self, schedule: Schedule) -> Schedule:
        """The reverse, as far as the rules go. The floats and reasons of earlier parts are lost."""
        return joining.taken_apart(schedule, self._parts, self.plan)


def _on_chosen_resources(plan: Plan) -> Plan:
    """Work that a dispatcher has sent to one of its machines may use no other."""
    narrowed = {}
    for id, resource in plan.facts.next_up.items():
        activity = plan.activities[id]
        for place, use in enumerate(activity.uses):
            if chosen := tuple(option for option in use.options if option.resource == resource):
                uses = (*activity.uses[:place], replace(use, options=chosen), *activity.uses[place + 1 :])
                only_there = replace(activity, uses=uses)
                if state_of(plan.facts.reports.get(id)) == "planned" and not why_impossible(plan, only_there):
                    narrowed[id] = only_there
                break
    return replace(plan, activities={**plan.activities, **narrowed}) if narrowed else plan
