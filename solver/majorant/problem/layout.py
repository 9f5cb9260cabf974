"""What a plan's activities, links and resources compile to. No report changes it, so revisions share it."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import gcd

from msgspec.structs import replace

from majorant.model.calendars import calendar_timeline
from majorant.model.choices import offered_to
from majorant.model.cycles import members_by_contour
from majorant.model.memo import Memo, changed_keys
from majorant.model.plan import UNLIMITED, Activity, Link, Plan
from majorant.model.ties import ties_of
from majorant.model.timeline import Timeline
from majorant.model.times import TimeScale
from majorant.model.validation import validate
from majorant.problem.instance import LONG_AGO, Arc, Graph, Supply
from majorant.problem.rules import MaxLag
from majorant.problem.setups import Matrix, changeover_matrix, families_of, places_of, travel_matrix

_NO_FACTS = Plan({}).facts


class Layout:
    """The nodes are the plan's activities, in its order, and then junctions.

    A junction is an instant that many links lead to, so that a link from a whole contour costs one arc. The end of
    an order that has a due date is one too.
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
        linker = _Linker(plan, self.number)
        self.graph = linker.graph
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

        places, families = places_of(plan), families_of(plan)
        located = ((node, each.location) for node, each in activities if each.location and places)
        self.locations = {node: places.get(name, places[None]) for node, name in located}
        self.families = {node: families[each.family] for node, each in activities if each.family and families}
        self.supplies = list(_supplies(plan, places, families))
        self.supply_ids = [*plan.resources, *plan.locations]
        self.place_number = {id: number for number, id in enumerate(plan.locations, len(plan.resources))}

        self.max_lags, self.order_ends = linker.max_lags, linker.order_ends
        self.priorities = {node: activities[node][1].priority for node in self.dues}
        for id, node in self.order_ends.items():
            self.dues[node], self.priorities[node] = plan.orders[id].due or 0, plan.orders[id].priority
        self.weights, self.priority_of_a_weight = _weights(self.priorities)
        self.orders = linker.orders
        self.material_ids = list(plan.materials)
        self.flows = [(node, each) for node, each in activities if each.consumes or each.produces]
        uses = {use for _, each in activities for use in each.uses}
        self.has_teams = any(use.is_team for use in uses)
        self.ties = ties_of(plan) if any(use.same_as for use in uses) else []
        self._tied = {each.activity for pair in self.ties for each in pair}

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
        if old.id in self._tied and [offered_to(old), len(old.uses)] != [offered_to(new), len(new.uses)]:
            return False
        if [(use.is_team, use.same_as) for use in old.uses] != [(use.is_team, use.same_as) for use in new.uses]:
            return not any(use.is_team or use.same_as for use in (*old.uses, *new.uses)) and _is_same(old, new)
        return _is_same(old, new)


def _is_same(old: Activity, new: Activity) -> bool:
    return replace(new, duration=old.duration, uses=old.uses) == old


class _Linker:
    def __init__(self, plan: Plan, number: Mapping[str, int]) -> None:
        self._plan, self._number = plan, number
        self._junctions: dict[Link, int] = {}
        self._arcs: list[Arc] = []
        self.max_lags: list[MaxLag] = []
        self.orders: dict[str, list[int]] = {id: [] for id in plan.orders}  # the activities of each
        for node, activity in enumerate(plan.activities.values()):
            for link in activity.after:
                self._add(link, node)
            if activity.order:
                self.orders[activity.order].append(node)
        due = [id for id, members in self.orders.items() if members and plan.orders[id].due is not None]
        self.order_ends = {id: node for node, id in enumerate(due, len(number) + len(self._junctions))}
        self._arcs += (Arc(member, end) for id, end in self.order_ends.items() for member in self.orders[id])
        self.graph = Graph(len(number) + len(self._junctions) + len(due), self._arcs)

    def _add(self, link: Link, target: int) -> None:
        from_finish, to_finish = link.type[0] == "F", link.type[1] == "F"
        if link.max_lag is not None:
            for id in self._members.get(link.predecessor, ()) if link.whole_contour else [link.predecessor]:
                source, runs_on = self._number[id], self._calendar(link, id)
                self.max_lags.append(MaxLag(source, target, from_finish, to_finish, link.max_lag, runs_on))
        if link.is_direct:
            calendar = self._calendar(link, link.predecessor) if link.lag else None
            self._arcs.append(Arc(self._number[link.predecessor], target, from_finish, to_finish, link.lag, calendar))
        elif link.junction or self._members.get(link.predecessor):
            self._arcs.append(Arc(self._junction(link), target, from_finish, to_finish))

    def _calendar(self, link: Link, predecessor: str) -> Timeline | None:
        if link.elapsed:
            return None
        return calendar_timeline(self._plan, link.calendar or self._plan.activities[predecessor].calendar)

    def _junction(self, link: Link) -> int:
        if link not in self._junctions:
            node = self._junctions[link] = len(self._number) + len(self._junctions)
            if link.junction:
                shared = self._plan.junctions[link.predecessor]
            else:
                shared = tuple(
                    replace(link, predecessor=id, whole_contour=False, max_lag=None)
                    for id in self._members[link.predecessor]
                )
            for each in shared:
                self._add(each, node)
        return self._junctions[link]

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        return members_by_contour(self._plan.activities.values())


def _supplies(plan: Plan, places: Mapping[str | None, int], families: Mapping[str, int]) -> Iterator[Supply]:
    """Each resource's, and then each listed location's. One that never runs short is named by no mode."""
    matrices: dict[str, Matrix | None] = {}
    for resource in plan.resources.values():
        if resource.capacity >= UNLIMITED:
            yield Supply(free_since=LONG_AGO)
            continue
        supply = Supply(resource.capacity, travel=travel_matrix(resource.travel, places), free_since=LONG_AGO)
        if resource.changeover:
            if (key := repr(resource.changeover)) not in matrices:
                matrices[key] = changeover_matrix(resource.changeover, families)
            calendar = matrices[key] and calendar_timeline(plan, resource.calendar)
            supply = replace(supply, changeover=matrices[key], calendar=calendar or None)
        yield supply
    yield from (Supply(each.capacity % UNLIMITED or 1, free_since=LONG_AGO) for each in plan.locations.values())


def _weights(priorities: Mapping[int, float]) -> tuple[dict[int, int], float]:
    """Whole weights, or none if the priorities are all the same; and the priority that a weight of 1 stands for."""
    thousandths = {node: round(priority * 1000) for node, priority in priorities.items()}
    unit = gcd(*set(thousandths.values())) or 1000
    weights = {node: each // unit for node, each in thousandths.items()}
    return weights if max(weights.values(), default=1) > 1 else {}, unit / 1000
