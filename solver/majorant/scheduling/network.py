"""A plan with its names resolved: numbered activities, the ways to do each, and the ties between them."""

from functools import cached_property

from msgspec import Struct

from majorant.calendars import calendars_of, combined_timeline, ever_closes
from majorant.choices import choices_of, duration_with, needs_of, obstacle
from majorant.cycles import members_by_contour
from majorant.facts import outages, state_of
from majorant.plan import UNLIMITED, Activity, Link, Micros, Plan, Span
from majorant.scheduling.ties import Tie
from majorant.timeline import Timeline
from majorant.validation import validate


class Way(Struct, frozen=True, gc=False):
    """One way to do an activity. Without a timeline, nothing ever stops it."""

    duration: Micros
    uses: tuple[tuple[int, int], ...]  # (resource, amount), of those that can run short
    names: tuple[str, ...]
    timeline: Timeline | None


_INSTANT = Way(0, (), (), None)


class Network:
    """Nodes are the plan's activities, in its order, and then gates.

    A gate is an instant that all of a contour's activities lead to, so a link to the contour costs one tie.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.now = plan.facts.now
        self.activities = list(plan.activities.values())
        self.count = len(self.activities)
        self.number = {id: node for node, id in enumerate(plan.activities)}
        self.resources = list(plan.resources.values())
        self.resource_number = {id: number for number, id in enumerate(plan.resources)}
        self.capacity = [resource.capacity for resource in self.resources]
        reports = plan.facts.reports.items()
        self.begun = {self.number[id]: report for id, report in reports if state_of(report) != "planned"}
        self.pins = {
            node: start for id, start in plan.facts.pins.items() if (node := self.number[id]) not in self.begun
        }
        self.dues = {node: activity.due for node, activity in enumerate(self.activities) if activity.due is not None}
        self.tails = [activity.tail for activity in self.activities]  # gates have none, and end no plan
        self._outages = {id: outages(plan, id) for id in plan.facts.switches}
        self._timelines: dict[object, Timeline | None] = {}
        self._ways: dict[object, tuple[Way, ...]] = {}
        self._gates: dict[Link, int] = {}
        self.ways = [self._ways_of(node, activity) for node, activity in enumerate(self.activities)]
        self.incoming: list[list[Tie]] = [[] for _ in self.activities]
        self.outgoing: list[list[Tie]] = [[] for _ in self.activities]
        self._tie_links()
        self.topological = self._sort()

    def travel(self, resource: int, origin: int, destination: int) -> Micros:
        """Between two nodes that are neighbours on a resource."""
        times = self.resources[resource].travel
        here, there = self.activities[origin].location, self.activities[destination].location
        if times is None or here is None or there is None:
            return 0
        time = times.get(here, {}).get(there)
        return times.get(there, {}).get(here, 0) if time is None else time

    def own_timeline(self, node: int) -> Timeline | None:
        return self._calendar_timeline(self.activities[node].calendar)

    def _ways_of(self, node: int, activity: Activity) -> tuple[Way, ...]:
        report = self.begun.get(node)
        needs = (needs_of(activity), report.uses if report else None)
        ways = self._ways.get(needs)
        if ways is None:
            ways = self._ways[needs] = self._find_ways(activity, report.uses if report else None)
        return ways

    def _find_ways(self, activity: Activity, ran_on: tuple[str, ...] | None) -> tuple[Way, ...]:
        choices = list(choices_of(activity))
        if ran_on is not None:
            choices = [c for c in choices if tuple(option.resource for option in c) == ran_on] or choices[:1] or [()]
        else:
            choices = [choice for choice in choices if obstacle(self.plan, activity, choice) is None]
        if not choices:
            validate(self.plan)  # raises, naming every impossible activity
        ways = []
        for choice in choices:
            duration = duration_with(activity, choice)
            names = tuple(option.resource for option in choice) if duration else ()
            waits = duration or activity.milestone == "start" or ran_on is not None
            timeline = self._work_timeline(activity, names, ran_on is not None) if waits else None
            held = ((self.resource_number[name], use.amount) for name, use in zip(names, activity.uses, strict=False))
            uses = tuple((resource, amount) for resource, amount in held if self.capacity[resource] < UNLIMITED)
            ways.append(Way(duration, uses, names, timeline))
        return tuple(dict.fromkeys(ways))

    def _work_timeline(self, activity: Activity, resources: tuple[str, ...], has_begun: bool) -> Timeline | None:
        if not self.plan.calendars and not self._outages:
            return None
        key = (activity.calendar, activity.resource_calendars, resources, has_begun)
        if key not in self._timelines:
            calendars = tuple(filter(ever_closes, calendars_of(self.plan, activity, resources)))
            # Past breakdowns mean nothing to planned work, and leaving them out lets it share a timeline.
            down: list[Span] = [
                span for id in resources for span in self._outages.get(id, ()) if has_begun or span[1] > self.now
            ]
            self._timelines[key] = combined_timeline(self.plan, calendars, down) if calendars or down else None
        return self._timelines[key]

    def _calendar_timeline(self, id: str | None) -> Timeline | None:
        id = id or self.plan.calendar
        if id not in self._timelines:
            closes = id is not None and ever_closes(self.plan.calendars[id])
            self._timelines[id] = combined_timeline(self.plan, (self.plan.calendars[id],)) if id and closes else None
        return self._timelines[id]

    def _tie_links(self) -> None:
        for target in range(self.count):
            for link in self.activities[target].after:
                if not link.whole_contour:
                    self._tie(self.number[link.predecessor], target, link)
                elif self._members.get(link.predecessor):
                    self._tie(self._gate(link), target, Link("", link.type))

    def _tie(self, source: int, target: int, link: Link) -> None:
        on_calendar = link.lag and not link.elapsed
        timeline = self._calendar_timeline(link.calendar or self.activities[source].calendar) if on_calendar else None
        tie = Tie(source, target, link.type[0] == "F", link.type[1] == "F", link.lag, timeline)
        self.incoming[target].append(tie)
        self.outgoing[source].append(tie)

    def _gate(self, link: Link) -> int:
        if link not in self._gates:
            gate = self._gates[link] = len(self.activities)
            self.activities.append(Activity(link.predecessor, 0))
            self.ways.append((_INSTANT,))
            self.incoming.append([])
            self.outgoing.append([])
            for member in self._members[link.predecessor]:
                self._tie(self.number[member], gate, link)
        return self._gates[link]

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        return members_by_contour(self.plan.activities.values())

    def _sort(self) -> list[int]:
        """Depth first, so that a plan that is already in order keeps it and a chain stays together."""
        waiting = [len(ties) for ties in self.incoming]
        stack = [node for node in reversed(range(len(waiting))) if not waiting[node]]
        order = []
        while stack:
            order.append(node := stack.pop())
            for tie in reversed(self.outgoing[node]):
                waiting[tie.target] -= 1
                if not waiting[tie.target]:
                    stack.append(tie.target)
        if len(order) < len(waiting):
            validate(self.plan)  # raises, naming the cycles
        return order
