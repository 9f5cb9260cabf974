"""The timer: activities are put on a timetable one at a time, each as early as the rules allow.

- An arc bounds its target's start or finish: see `Arc.after`.
- An activity starts at an open moment, no sooner than now, its mode's release, its pin and the bounds on its start,
  and late enough that its work is not done before the bounds on its finish. Uninterruptible work also fits in one
  open stretch.
- It finishes when its work is done, or at the latest bound on its finish if only closed time lies between. It holds
  its resources from start to finish, and a contour must first travel to it from the last place that it worked at.
- An activity of zero duration holds nothing. It has a calendar only if it must wait for an opening.
"""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from operator import itemgetter

from majorant.model.schedule import HoldKind
from majorant.problem.instance import LONG_AGO, NOBODY, NOWHERE, Arc, Cost, Instance, Mode, Solution
from majorant.problem.usage import Usage

# Trying every old gap in a busy pool would be quadratic, so a large plan tries some and skips to the latest ones.
LEAST_TRIES = 16
TRIES_IN_ALL = 200_000

# Why an activity starts no sooner: the kind, the activity and the resource that it waits for, and the travel.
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

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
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
        self._into = instance.graph.into
        self._patience = max(LEAST_TRIES, TRIES_IN_ALL // max(len(instance.free), 1))

    @cached_property
    def cost(self) -> Cost:
        """Once everything is placed."""
        return self.instance.cost(self.start, self.finish)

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
                    finish, finish_reason = time, ("link", arc.source, NOBODY, 0)
            elif time >= start:
                start, start_reason = time, ("link", arc.source, NOBODY, 0)
        if node in instance.pins and instance.pins[node] >= start:
            start, start_reason = instance.pins[node], PIN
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
            if travels and (supply := self.instance.supplies[resource]).travel:
                trip = supply.trip(self._place[resource], self.instance.locations.get(node, NOWHERE))
                free += trip
            if free > start or (free == start and reason is NOW and self.last_on[resource] != NOBODY):
                start, reason = free, ("resource", self.last_on[resource], resource, trip)
        return start, reason

    def slot(self, node: int, mode: Mode, bounds: Bounds, alone: bool = False) -> Slot:
        """The earliest place for an activity in this mode. `alone` leaves out travel and pools, as a bound must."""
        start, reason = self.ready(node, mode, bounds, not alone)
        tries = 0
        while True:
            if mode.calendar is None:
                finish = start + mode.duration
            else:
                opens, finish = mode.calendar.first_fit(start, mode.duration, node in self.instance.uninterruptible)
                if opens > start:
                    start, reason = opens, ("calendar", *reason[1:])
                if bounds[2] > finish:
                    finish = bounds[2]
            if alone or not self.usage:
                return start, finish, mode, reason
            for resource, amount in mode.uses:
                usage = self.usage.get(resource)
                if usage and (until := usage.blocked_until(start, finish, amount)) is not None:
                    tries += 1
                    start = max(until, usage.recent_end(self._patience)) if tries == self._patience else until
                    reason = ("resource", usage.ended_by[start], resource, 0)
                    break
            else:
                return start, finish, mode, reason

    def best_slot(self, node: int, bounds: Bounds) -> Slot:
        """In whichever mode ends soonest."""
        modes = self.instance.modes[node]
        if len(modes) == 1:
            return self.slot(node, modes[0], bounds)
        return min([self.slot(node, mode, bounds) for mode in modes], key=itemgetter(1))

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
        for resource, amount in mode.uses:
            if resource in self.usage:
                self.usage[resource].add(node, start, finish, amount)
            elif finish >= self.free_at[resource]:
                self.free_at[resource], self.last_on[resource] = finish, node
                if node in self.instance.locations:
                    self._place[resource] = self.instance.locations[node]

    def keeps(self, arc: Arc) -> bool:
        source = self.finish[arc.source] if arc.from_finish else self.start[arc.source]
        return arc.after(source) <= (self.finish[arc.target] if arc.to_finish else self.start[arc.target])

    def with_times(self, starts: list[int], finishes: list[int]) -> "Timetable":
        """A view that reads bounds from other times. Nothing may be put on it."""
        view = copy(self)
        view.start, view.finish = starts, finishes
        return view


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
