"""A revision's first timetable: the published orders timed again, or a priority rule where nothing is published."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from majorant.engines.bounds import quick_bound
from majorant.engines.instance import Cost, Instance, Solution
from majorant.errors import InputError, Problem, VerificationError
from majorant.plan import Micros, Plan
from majorant.schedule import Cause, Schedule
from majorant.scheduling.actuals import find_actuals
from majorant.scheduling.changes import find_changes
from majorant.scheduling.dispatching import dispatch
from majorant.scheduling.following import Guide, completed, follow
from majorant.scheduling.network import Network, Way
from majorant.scheduling.postponing import with_free_float_used
from majorant.scheduling.presenting import present
from majorant.scheduling.timetable import Timetable
from majorant.scheduling.translation import Translation
from majorant.scheduling.unchanged import kept_as_published
from majorant.scheduling.usage import LONG_AGO
from majorant.times import COARSE_FROM, BadValue, TimeScale
from majorant.verification import verify


class Baseline(NamedTuple):
    """The last revision: what crews were told, and the plan that it was made for."""

    plan: Plan
    schedule: Schedule


class Draft:
    """One revision's work in hand. `schedule` is valid at once; `settled` says that a search would not change it."""

    def __init__(
        self, plan: Plan, baseline: Baseline | None = None, causes: Sequence[Cause] = (), resume: Schedule | None = None
    ) -> None:
        self.network = network = Network(plan)
        self.baseline = baseline
        self.causes = causes
        self.scale = TimeScale(plan)
        self.actuals = find_actuals(network)
        self.published = self._guide_from(baseline.schedule) if baseline else None
        kept = baseline and self.published and kept_as_published(network, self.actuals, *baseline, self.published)
        self.repaired = kept or (self.follow(self.published) if self.published else self._by_priority_rule())
        # Searching again after a finished search of the same plan would only stir.
        self._as_published = bool(kept and baseline and baseline.schedule.final is not False and not resume)
        self.in_old_order = self.repaired.score()
        self._refuse_past_horizon()
        resumed = self._guide_from(resume) if resume else None
        self.table = self.follow(resumed) if resumed else self.repaired

    @cached_property
    def translation(self) -> Translation:
        return Translation(Timetable(self.network, self.actuals), self.in_old_order.finish)

    @cached_property
    def bound(self) -> Cost:
        return quick_bound(self.translation.instance)

    @cached_property
    def schedule(self) -> Schedule:
        bound = self.translation.finish_time(self.bound.finish)
        if self.baseline and self._as_published and self._keeps_every_link:
            published = self.baseline.schedule
            bound = max(bound, self.scale.read_time(published.lower_bound))
            return self.present(self.table, bound, self._meets_bound or published.optimal)
        return self.present(self.table, bound, self._meets_bound)

    @cached_property
    def settled(self) -> bool:
        return self._meets_bound or self._as_published

    @property
    def least_gain(self) -> float:
        """What a new order must gain to replace the published one."""
        schedule = self.baseline.schedule if self.baseline and self.published else None
        # A plan's very first schedule is only a rough one until its search has ended: no order to be loyal to.
        if schedule is None or (schedule.final is False and schedule.changes is None):
            return 0
        remaining = max(self.in_old_order.finish - self.network.now, 0)
        return remaining * self.network.plan.replanning.min_gain_percent / 100

    def follow(self, guide: Guide) -> Timetable:
        return follow(self.network, self.actuals, guide)

    def present(self, table: Timetable, lower_bound: Micros, optimal: bool) -> Schedule:
        """Raises `VerificationError` for a schedule that the verifier refuses."""
        plan = self.network.plan
        schedule = present(with_free_float_used(table), self.scale, lower_bound, optimal)
        if problems := verify(plan, schedule):
            raise VerificationError(*problems)
        if self.baseline is None:
            return schedule
        changes = find_changes(plan, self.baseline.schedule, schedule, self.causes, self.in_old_order, table.score())
        return replace(schedule, changes=changes)

    def proves(self, table: Timetable, cost: Cost) -> bool:
        """Whether a timetable is as good as a cost that nothing can beat."""
        finish = table.score().finish
        return self.translation.solution(table).cost <= cost and finish <= self.translation.finish_time(cost.finish)

    @cached_property
    def _meets_bound(self) -> bool:
        return not self.translation.nodes or self.proves(self.table, self.bound)

    @property
    def _keeps_every_link(self) -> bool:
        """Work that has begun ignores its links, which could free a predecessor and void an earlier proof."""
        return all(tie.source in self.actuals for node in self.actuals for tie in self.network.incoming[node])

    def _refuse_past_horizon(self) -> None:
        finish, table = self.in_old_order.finish, self.repaired
        if finish > self.scale.horizon:
            raise InputError(Problem("limit", "The plan would end past the limit of its horizon. Shorten or split it."))
        if finish >= COARSE_FROM and not self.scale.start:
            dues = (activity.due or 0 for activity in self.network.activities)
            if any(time % 1000 for time in (finish, *table.start, *table.finish, *dues)):
                raise InputError(Problem("limit", "The plan is too long to keep so many decimals. Round its numbers."))

    def _by_priority_rule(self) -> Timetable:
        table = dispatch(self.network, self.actuals)
        if table.usage or self.network.pins:
            return self.follow(Guide(table.start, table.finish, table.way))
        return table

    def _guide_from(self, schedule: Schedule) -> Guide | None:
        """None where the schedule covers under a third of this plan, which is then as good as new."""
        network, read = self.network, self.scale.read_time
        nodes = len(network.activities)
        start, finish = [LONG_AGO] * nodes, [LONG_AGO] * nodes
        way: list[Way | None] = [None] * nodes
        known = [(node, entry) for entry in schedule.activities if (node := network.number.get(entry.id)) is not None]
        try:
            times = {time: read(time) for time in {time for _, entry in known for time in (entry.start, entry.finish)}}
        except BadValue:
            return None
        for node, entry in known:
            start[node], finish[node] = times[entry.start], times[entry.finish]
            for option in network.ways[node]:
                if option.names == entry.uses:
                    way[node] = option
        return completed(network, start, finish, way) if known and 3 * len(known) >= network.count else None


def compile_plan(plan: Plan) -> tuple[Instance, Solution]:
    """What the engines would be given: the instance, and the priority rule's solution."""
    draft = Draft(plan)
    return draft.translation.instance, draft.translation.solution(draft.table)
