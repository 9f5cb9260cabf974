"""The timer: activities are put on a timetable one at a time, each as early as the rules allow.

- An arc bounds its target's start or finish: see `Arc.after`.
- An activity starts at an open moment, no sooner than now, its mode's release, its pin and the bounds on its start,
  and late enough that its work is not done before the bounds on its finish. Uninterruptible work also fits in one
  open stretch.
- It finishes when its work is done, or at the latest bound on its finish if only closed time lies between. It holds
  its resources from start to finish, and a contour must first travel to it from the last place that it worked at,
  and then change over from the last family that it did.
- Where a capacity varies, the activity's amount must be there whenever its calendar is open. If it never is, the
  activity is placed without it, and that counts as a shortage.
- It takes the resource that the first to be placed of those tied to it has taken.
- An activity of zero duration holds nothing. It has a calendar only if it must wait for an opening.

Materials and maximum lags can make an activity wait for one that is placed later, so `following.py` turns them into
arcs and floors for the timer.
"""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from math import gcd
from operator import itemgetter

from majorant.model.plan import HOUR
from majorant.model.schedule import HoldKind
from majorant.problem.instance import LONG_AGO, NOBODY, NOWHERE, Arc, Cost, Graph, Instance, Mode, Solution
from majorant.problem.rules import MaxLag
from majorant.problem.usage import Usage, WorkingUsage

# Trying every old gap in a busy pool would be quadratic, so a large plan tries some and skips to the latest ones.
LEAST_TRIES = 16
TRIES_IN_ALL = 200_000

# Why an activity starts no sooner: the kind, the activity and the resource or material waited for, and the travel.
Reason = tuple[HoldKind, int, int, int]
# The least start and the least finish, whichever the mode, each with its reason.
Bounds = tuple[int, Reason, int, Reason]
Slot = tuple[int, int, Mode, Reason]  # start and finish first

NOW: Reason = ("now", NOBODY, NOBODY, 0)
NOT_BEFORE: Reason = ("not_before", NOBODY, NOBODY, 0)
PIN: Reason = ("pin", NOBODY, NOBODY, 0)
REPORTED: Reason = ("reported", NOBODY, NOBODY, 0)
WAIT: Reason = ("wait", NOBODY, NOBODY, 0)


class Timetable:
    """It begins with the fixed work. On a contour, work goes after all that is there; in a pool it may fill a gap."""

    def __init__(self, instance: Instance, graph: Graph | None = None, floors: Mapping[int, Bounds] = {}) -> None:
        self.instance, self.graph, self._floors = instance, graph or instance.graph, floors
        self.order: list[int] = []  # in which the free activities were put on it
        self.deadlines: Sequence[MaxLag] = ()  # for work that a delivery or fixed work relies on
        count, fixed, supplies = len(instance.modes), instance.fixed, instance.supplies
        self.start = list(fixed.starts) if fixed else [LONG_AGO] * count
        self.finish = list(fixed.finishes) if fixed else [LONG_AGO] * count
        self.mode = list(fixed.modes) if fixed else [modes[0] for modes in instance.modes]
        self.reason = [REPORTED] * count
        # By resource. A pool has a usage, and a contour the rest.
        self.usage = {number: Usage(supply) for number, supply in enumerate(supplies) if supply.capacity > 1}
        self.free_at = [supply.free_since if supply.capacity == 1 else LONG_AGO for supply in supplies]
        self.last_on = [supply.holders.get(supply.free_since, NOBODY) for supply in supplies]
        self._place = [supply.location for supply in supplies]
        self.family = [supply.family for supply in supplies]
        self._has_setups = [bool(supply.travel or supply.changeover) for supply in supplies]
        self.working = {n: WorkingUsage(each.levels, each) for n, each in enumerate(supplies) if each.levels}
        self.short: dict[int, int] = {}  # by activity, a resource that it was placed without
        self._is_ever_short = False
        self._ties: dict[int, list[tuple[int, tuple[int, ...]]]] = {}
        for tie, members in enumerate(instance.ties):
            for node, resources in members:
                self._ties.setdefault(node, []).append((tie, resources))
        self._taken: dict[int, int] = {}  # by tie
        self._into = self.graph.into
        self._patience = max(LEAST_TRIES, TRIES_IN_ALL // max(len(instance.free), 1))

    @cached_property
    def cost(self) -> Cost:
        """Once everything is placed."""
        cost = self.instance.cost(self.start, self.finish)
        return cost._replace(shortages=cost.shortages + len(self.short)) if self.short else cost

    def bounds(self, node: int) -> Bounds:
        """An arc from an activity that is not placed binds nothing."""
        instance = self.instance
        start, start_reason, finish, finish_reason = instance.now, NOW, LONG_AGO, NOT_BEFORE
        if node in instance.finish_not_before:
            finish = instance.finish_not_before[node]
        for arc in self._into[node]:
            time = self.finish[arc.source] if arc.from_finish else self.start[arc.source]
            if arc.lag and time != LONG_AGO:
                time = arc.after(time)
            if arc.to_finish:
                if time > finish:
                    finish, finish_reason = (
                        time,
                        ("link" if arc.material < 0 else "material", arc.source, arc.material, 0),
                    )
            elif time >= start:
                start, start_reason = time, ("link" if arc.material < 0 else "material", arc.source, arc.material, 0)
        if node in instance.pins and instance.pins[node] >= start:
            start, start_reason = instance.pins[node], PIN
        if node in self._floors:
            return highest((start, start_reason, finish, finish_reason), self._floors[node])
        return start, start_reason, finish, finish_reason

    def ready(self, node: int, mode: Mode, bounds: Bounds, travels: bool = True) -> tuple[int, Reason]:
        """The earliest start by its bounds, its release and its contours, with closed time and pools left aside."""
        start, reason, finish, finish_reason = bounds
        if mode.release > start:
            start, reason = mode.release, NOT_BEFORE
        if finish > start:
            calendar = mode.calendar if mode.duration else None
            in_time = calendar.opening(calendar.worked(finish) - mode.duration) if calendar else finish - mode.duration
            if in_time > start:
                start, reason = in_time, finish_reason
        for resource, _ in mode.uses:
            free, trip = self.free_at[resource], 0
            if travels and self._has_setups[resource]:
                supply = self.instance.supplies[resource]
                trip = supply.trip(self._place[resource], self.instance.locations.get(node, NOWHERE))
                free += trip
                if supply.changeover:
                    free = supply.set_up(
                        free, supply.change(self.family[resource], self.instance.families.get(node, NOWHERE))
                    )
            if free > start or (free == start and reason is NOW and self.last_on[resource] != NOBODY):
                start, reason = free, ("resource", self.last_on[resource], resource, trip)
        return start, reason

    def slot(self, node: int, mode: Mode, bounds: Bounds, alone: bool = False) -> Slot:
        """The earliest place for an activity in this mode. `alone` leaves out travel and pools, as a bound must."""
        start, reason = self.ready(node, mode, bounds, not alone)
        tries, first = 0, None
        while True:
            if mode.calendar is None:
                finish = start + mode.duration
            else:
                opens, finish = mode.calendar.first_fit(start, mode.duration, node in self.instance.uninterruptible)
                if opens > start:
                    start, reason = (
                        opens,
                        ("calendar", reason[1], NOBODY if reason[0] == "material" else reason[2], reason[3]),
                    )
                if bounds[2] > finish:
                    if bounds[3][0] in ("material", "max_lag") and mode.duration:
                        # Only real work may end that late, so some must be left for after the closed time.
                        start, reason = start + gcd(mode.duration, HOUR), bounds[3]
                        continue
                    finish = bounds[2]
            if alone or not (self.usage or self.working):
                return start, finish, mode, reason
            for resource, amount in mode.uses:
                usage = self.usage.get(resource)
                if usage and (until := usage.blocked_until(start, finish, amount)) is not None:
                    tries += 1
                    start = max(until, usage.recent_end(self._patience)) if tries == self._patience else until
                    reason = ("resource", usage.ended_by[start], resource, 0)
                    break
            else:
                if not self.working or not mode.uses or not (short := self._shortage(start, finish, mode)):
                    return start, finish, mode, reason
                first = first or (start, finish, mode, reason)
                resource, amount, until = short
                working = self.working[resource]
                start = working.levels.next_with(amount, until)
                if working.levels.is_past_hope(start, max(first[0], working.usage.times[-1])):
                    self._is_ever_short = True
                    return first
                reason = ("resource", working.usage.ended_by.get(start, NOBODY), resource, 0)

    def _shortage(self, start: int, finish: int, mode: Mode) -> tuple[int, int, int] | None:
        """A resource of varying capacity that this work would lack, the amount, and until when."""
        for resource, amount in mode.uses:
            working = self.working.get(resource)
            if working and (span := working.shortage(start, finish, amount, mode.calendar)):
                return resource, amount, span[1]
        return None

    def modes_left(self, node: int) -> Sequence[Mode]:
        """Those that its ties allow."""
        modes = self.instance.modes[node]
        if node not in self._ties:
            return modes
        wanted = [(self._taken[tie], resources) for tie, resources in self._ties[node] if tie in self._taken]
        return [m for i, m in enumerate(modes) if all(each[i] in (taken, NOBODY) for taken, each in wanted)] or modes

    def best_slot(self, node: int, bounds: Bounds) -> Slot:
        """In whichever mode ends soonest."""
        modes = self.modes_left(node)
        if len(modes) == 1:
            return self.slot(node, modes[0], bounds)
        slots = [self.slot(node, mode, bounds) for mode in modes]
        if self._is_ever_short:
            slots = [slot for slot in slots if not self._shortage(*slot[:3])] or slots
        return min(slots, key=itemgetter(1))

    def earliest(self, node: int, modes: Sequence[Mode], bounds: Bounds) -> tuple[int, int]:
        """A start and a finish that no schedule can beat in any of these modes, given the bounds."""
        start, finish, _, _ = self.slot(node, modes[0], bounds, True)
        for mode in modes[1:]:
            begins, ends, _, _ = self.slot(node, mode, bounds, True)
            start, finish = begins if begins < start else start, ends if ends < finish else finish
        return start, finish

    def put(self, node: int, slot: Slot) -> None:
        start, finish, mode, self.reason[node] = slot
        self.start[node], self.finish[node], self.mode[node] = start, finish, mode
        self.order.append(node)
        for resource, amount in mode.uses:
            if resource in self.working:
                self._put_to_work(node, resource, amount, slot)
            if resource in self.usage:
                self.usage[resource].add(node, start, finish, amount)
            elif finish >= self.free_at[resource]:
                self.free_at[resource], self.last_on[resource] = finish, node
                if node in self.instance.locations:
                    self._place[resource] = self.instance.locations[node]
                if node in self.instance.families:
                    self.family[resource] = self.instance.families[node]
        if node in self._ties:
            for tie, resources in self._ties[node]:
                if (resource := resources[self.instance.modes[node].index(mode)]) != NOBODY:
                    self._taken.setdefault(tie, resource)

    def _put_to_work(self, node: int, resource: int, amount: int, slot: Slot) -> None:
        start, finish, mode, _ = slot
        if self._is_ever_short and self.working[resource].shortage(start, finish, amount, mode.calendar):
            self.short[node] = resource
        self.working[resource].add(node, start, finish, amount, mode.calendar)

    def keeps(self, arc: Arc) -> bool:
        source = self.finish[arc.source] if arc.from_finish else self.start[arc.source]
        return arc.after(source) <= (self.finish[arc.target] if arc.to_finish else self.start[arc.target])

    def in_modes(self, instance: Instance, modes: list[Mode], reasons: list[Reason]) -> "Timetable":
        """A view with the same times, on an instance that lacks some of the pools. Nothing may be put on it."""
        view = copy(self)
        view.instance, view.mode, view.reason = instance, modes, reasons
        view.usage = {number: usage for number, usage in self.usage.items() if number < len(instance.supplies)}
        return view

    def with_times(self, starts: list[int], finishes: list[int]) -> "Timetable":
        """A view that reads bounds from other times. Nothing may be put on it."""
        view = copy(self)
        view.start, view.finish = starts, finishes
        return view


def floor(time: int, reason: Reason, on_finish: bool = False) -> Bounds:
    return (LONG_AGO, NOW, time, reason) if on_finish else (time, reason, LONG_AGO, NOW)


def highest(bounds: Bounds, other: Bounds) -> Bounds:
    start, finish = other if other[0] > bounds[0] else bounds, other if other[2] > bounds[2] else bounds
    return start[0], start[1], finish[2], finish[3]


def no_sooner(bounds: Bounds, start: int) -> Bounds:
    """The bounds, with the least start raised to this."""
    return (start, WAIT, *bounds[2:]) if start > bounds[0] else bounds


def solution_of(instance: Instance, starts: Sequence[int], modes: Sequence[int]) -> Solution:
    """With its cost, from valid starts for an instance without fixed work."""
    table = Timetable(instance)
    for node, (start, mode) in enumerate(zip(starts, modes, strict=True)):
        slot = table.slot(node, instance.modes[node][mode], no_sooner(table.bounds(node), start), alone=True)
        table.start[node], table.finish[node] = slot[:2]
    return Solution(starts, modes, table.cost)
