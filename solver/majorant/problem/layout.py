"""What a plan's activities, links and resources compile to. No report changes it, so revisions share it."""

from collections.abc import Mapping
from functools import cached_property

from msgspec.structs import replace

from majorant.model.calendars import calendar_timeline
from majorant.model.cycles import members_by_contour
from majorant.model.memo import Memo, changed_keys
from majorant.model.plan import UNLIMITED, Activity, Link, Micros, Plan
from majorant.model.times import TimeScale
from majorant.model.validation import validate
from majorant.problem.instance import LONG_AGO, Arc, Graph, Supply

_NO_FACTS = Plan({}).facts


class Layout:
    """The nodes are the plan's activities, in its order, and then junctions.

    A junction is an instant that many links lead to, so that a link from a whole contour costs one arc.
    """

    def __init__(self, plan: Plan) -> None:
        self.scale = TimeScale(plan)
        self.read_time = Memo(
            self.scale.read_time, len(plan.activities)
        ).__getitem__  # for schedules, whose times recur
        self.ids = list(plan.activities)
        self.count = len(self.ids)
        self.number = {id: node for node, id in enumerate(self.ids)}
        self.resource_ids = list(plan.resources)
        self.resource_number = {id: number for number, id in enumerate(self.resource_ids)}
        self.graph = _Linker(plan, self.number).graph
        if len(self.graph.order) < self.graph.count:
            validate(plan)  # raises, naming the cycles

        activities = list(enumerate(plan.activities.values()))
        self.tails = [each.tail for _, each in activities] + [LONG_AGO] * (self.graph.count - self.count)
        self.dues = {node: each.due for node, each in activities if each.due is not None}
        self.finish_not_before = {
            node: each.finish_not_before for node, each in activities if each.finish_not_before is not None
        }
        self.uninterruptible = frozenset(node for node, each in activities if not each.interruptible)
        self.as_late_as_possible = frozenset(node for node, each in activities if each.as_late_as_possible)
        # By activity: its own calendar, and what a day of it is. Its float is counted in these.
        own = {id: calendar_timeline(plan, id) for id in {each.calendar for _, each in activities}}
        self.own_calendars = [own[each.calendar] for _, each in activities]
        self.days = [self.scale.day_of(each.calendar) for _, each in activities]

        places = _places(plan)
        located = ((node, each.location) for node, each in activities if each.location and places)
        self.locations = {node: places.get(name, places[None]) for node, name in located}
        self.supplies = [
            Supply(free_since=LONG_AGO)  # no mode names it
            if resource.capacity >= UNLIMITED
            else Supply(resource.capacity, travel=_travel_matrix(resource.travel, places), free_since=LONG_AGO)
            for resource in plan.resources.values()
        ]

    def fits(self, plan: Plan, earlier: Plan) -> bool:
        """Whether a plan differs from one with this layout only in its facts, and in how its work may be done."""
        rest = {"activities": {}, "facts": _NO_FACTS, "warnings": ()}
        if replace(plan, **rest) != replace(earlier, **rest):
            return False
        if list(plan.resources) != self.resource_ids:
            return False
        if plan.activities is earlier.activities:
            return True
        return list(plan.activities) == self.ids and all(
            self._has_same_layout(earlier.activities[id], plan.activities[id])
            for id in changed_keys(earlier.activities, plan.activities)
        )

    def _has_same_layout(self, old: Activity, new: Activity) -> bool:
        has_junctions = self.graph.count > self.count
        if has_junctions and members_by_contour([old]) != members_by_contour([new]):
            return False
        return replace(new, duration=old.duration, uses=old.uses) == old


class _Linker:
    def __init__(self, plan: Plan, number: Mapping[str, int]) -> None:
        self._plan, self._number = plan, number
        self._junctions: dict[Link, int] = {}
        self._arcs: list[Arc] = []
        for node, activity in enumerate(plan.activities.values()):
            for link in activity.after:
                self._add(link, node)
        self.graph = Graph(len(number) + len(self._junctions), self._arcs)

    def _add(self, link: Link, target: int) -> None:
        from_finish, to_finish = link.type[0] == "F", link.type[1] == "F"
        if link.is_direct:
            calendar = None
            if link.lag and not link.elapsed:
                calendar = calendar_timeline(
                    self._plan, link.calendar or self._plan.activities[link.predecessor].calendar
                )
            self._arcs.append(Arc(self._number[link.predecessor], target, from_finish, to_finish, link.lag, calendar))
        elif link.junction or self._members.get(link.predecessor):
            self._arcs.append(Arc(self._junction(link), target, from_finish, to_finish))

    def _junction(self, link: Link) -> int:
        if link not in self._junctions:
            node = self._junctions[link] = len(self._number) + len(self._junctions)
            if link.junction:
                shared = self._plan.junctions[link.predecessor]
            else:
                shared = tuple(
                    replace(link, predecessor=id, whole_contour=False) for id in self._members[link.predecessor]
                )
            for each in shared:
                self._add(each, node)
        return self._junctions[link]

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        return members_by_contour(self._plan.activities.values())


def _places(plan: Plan) -> dict[str | None, int]:
    """A number for each location that some resource has a travel time for, and under None one for all others."""
    tables = (resource.travel or {} for resource in plan.resources.values())
    names = dict.fromkeys(name for table in tables for here, each in table.items() for name in (here, *each))
    return {name: number for number, name in enumerate([*names, None] if names else ())}


def _travel_matrix(
    travel: Mapping[str, Mapping[str, Micros]] | None, places: Mapping[str | None, int]
) -> list[list[Micros]] | None:
    """A direction that is not given takes the opposite one's time."""
    if not travel:
        return None
    matrix = [[0] * len(places) for _ in places]
    given = [(places[here], places[there], time) for here, each in travel.items() for there, time in each.items()]
    for here, there, time in (*((there, here, time) for here, there, time in given), *given):
        matrix[here][there] = time
    return matrix
