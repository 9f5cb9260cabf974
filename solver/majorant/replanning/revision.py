"""One revision of a plan: its first timetable, and how any timetable of it becomes a verified schedule."""

from collections.abc import Sequence
from functools import cached_property

from msgspec.structs import replace

from majorant.errors import InputError, Problem, VerificationError
from majorant.expansion import Expansion, with_last_parts
from majorant.model.plan import Plan
from majorant.model.schedule import Cause, Changes, Schedule
from majorant.model.times import COARSE_FROM
from majorant.problem.bounds import quick_bound
from majorant.problem.compiling import CompiledPlan
from majorant.problem.dispatching import by_priority_rule
from majorant.problem.following import accept, follow
from majorant.problem.instance import Cost
from majorant.problem.postponing import postponed
from majorant.problem.staffing import staffed
from majorant.problem.timetable import Timetable
from majorant.replanning.baseline import Baseline, Rows, as_published, guide_from
from majorant.replanning.dispatcher import as_dispatched
from majorant.reporting.changes import find_changes
from majorant.reporting.clock import leap_of_now
from majorant.reporting.presenting import Presenter
from majorant.verification import Verifier


class PlanCache:
    """What one revision of a plan leaves for the next to reuse. It changes no result, only the time taken."""

    def __init__(self) -> None:
        self.verifier = Verifier()
        self._presenter: Presenter | None = None

    def presenter_for(self, plan: Plan) -> Presenter:
        earlier = self._presenter
        presenter = self._presenter = Presenter(CompiledPlan(plan, earlier.compiled if earlier else None), earlier)
        return presenter


class Revision:
    """`repaired` has the published orders, or a priority rule's where nothing is published.

    `candidates` are other schedules, the likeliest first. If the orders of one cost no more, they take the place of
    the published ones, here and for the search.

    `table` is the best so far: `repaired`, or else `resume`, the last schedule that was published for this revision.
    """

    def __init__(
        self,
        plan: Plan,
        baseline: Baseline | None = None,
        causes: Sequence[Cause] = (),
        resume: Schedule | None = None,
        cache: PlanCache | None = None,
        candidates: Sequence[Rows] = (),
    ) -> None:
        cache = cache or PlanCache()
        self._expansion = Expansion(plan)
        self._presenter, self._verifier = cache.presenter_for(self._expansion.plan), cache.verifier
        baseline = baseline and baseline._replace(schedule=with_last_parts(baseline.schedule))
        self._baseline, self._causes = baseline, causes
        self._told = resume.activities if resume else baseline.schedule.activities if baseline else ()
        self.compiled = compiled = self._presenter.compiled
        self.instance = instance = compiled.instance
        self.published = guide_from(compiled, baseline.schedule.activities) if baseline else None
        kept = as_published(compiled, baseline, self.published) if baseline and self.published else None
        self.repaired = kept or as_dispatched(
            compiled, follow(instance, self.published) if self.published else by_priority_rule(instance)
        )
        self._in_old_order = self.repaired.cost
        self.follows_candidate = self._follow_best(candidates)
        kept = None if self.follows_candidate else kept
        # Searching again after a finished search of the same plan would only stir.
        self._is_unchanged = bool(kept and baseline and baseline.schedule.final is not False and not resume)
        self._refuse_past_horizon()
        resumed = guide_from(compiled, resume.activities) if resume else None
        self.table = accept(instance, resumed) if resumed else self.repaired
        if resume and resumed and self.table.cost > self.bound:
            self.schedule = resume

    @cached_property
    def bound(self) -> Cost:
        return quick_bound(self.instance)

    @cached_property
    def schedule(self) -> Schedule:
        """Of `table`. Raises `VerificationError` if the verifier refuses it."""
        bound, optimal = self.bound.finish, self.table.cost <= self.bound
        if self._baseline and self._is_unchanged and self._keeps_every_link():
            published = self._baseline.schedule
            bound, optimal = (
                max(bound, self.compiled.layout.read_time(published.lower_bound)),
                optimal or published.optimal,
            )
        return self.present(self.table, bound, optimal)

    @cached_property
    def settled(self) -> bool:
        """Whether a search would change nothing."""
        return self._is_unchanged or self.table.cost <= self.bound

    @property
    def least_gain(self) -> float:
        """What a new order must gain to replace the published one."""
        schedule = self._baseline.schedule if self._baseline and self.published else None
        # A plan's very first schedule is only a rough one until its search has ended: no order to keep to.
        if schedule is None or (schedule.final is False and schedule.changes is None):
            return 0
        remaining = max(self.repaired.cost.finish - self.instance.now, 0)
        return remaining * self.compiled.plan.replanning.min_gain_percent / 100

    def present(self, table: Timetable, lower_bound: int, optimal: bool) -> Schedule:
        """Raises `VerificationError` for a schedule that the verifier refuses."""
        compiled, late = self.compiled, self.compiled.layout.as_late_as_possible
        dispatched = table if table is self.repaired else as_dispatched(compiled, table)
        optimal = optimal and dispatched.cost <= table.cost
        table = postponed(staffed(compiled, dispatched, self._teams()), late.difference(compiled.chosen))
        schedule = self._presenter.schedule(table, lower_bound, optimal)
        if problems := self._verifier.check(compiled.plan, schedule):
            raise VerificationError(*problems)
        leap = leap_of_now(compiled, self._baseline.schedule, self._causes) if self._baseline else ()
        schedule = replace(schedule, warnings=[*schedule.warnings, *leap], changes=self._changes(schedule, table.cost))
        return self._expansion.joined(schedule)

    def keep(self, schedule: Schedule) -> None:
        """Settles on a schedule that was made for this very plan. If the clock has moved since, on its orders."""
        compiled = self.compiled
        if (guide := guide_from(compiled, schedule.activities)) is None:
            return
        self.table, self.settled, self._told = accept(self.instance, guide), True, schedule.activities
        is_current = schedule.now == compiled.layout.scale.write_time(compiled.plan.facts.now)
        if is_current and not self._verifier.check(compiled.plan, self._expansion.taken_apart(schedule)):
            self.schedule = replace(schedule, changes=self._changes(with_last_parts(schedule), self.table.cost))
        else:
            self.schedule = self.present(self.table, self.bound.finish, self.table.cost <= self.bound)

    def _teams(self) -> dict[int, tuple[str, ...]]:
        """The resources that planned work was last given."""
        compiled, number = self.compiled, self.compiled.layout.number
        known = ((number[row.id], row.uses) for row in self._told if row.id in number) if compiled.pools.members else ()
        return {node: uses for node, uses in known if not compiled.has_begun(node)}

    def _follow_best(self, candidates: Sequence[Rows]) -> bool:
        guides = (guide for rows in candidates if (guide := guide_from(self.compiled, rows)))
        timed = [(as_dispatched(self.compiled, accept(self.instance, guide)), guide) for guide in guides]
        if not timed:
            return False
        table, guide = min(timed, key=lambda each: each[0].cost)
        if table.cost > self.repaired.cost or (table.start, table.mode) == (self.repaired.start, self.repaired.mode):
            return False
        self.repaired, self.published = table, guide
        return True

    def _changes(self, schedule: Schedule, cost: Cost) -> Changes | None:
        if self._baseline is None:
            return None
        old, _, differences = self._baseline
        return find_changes(self.compiled, old, schedule, self._causes, differences, (self._in_old_order, cost))

    def _keeps_every_link(self) -> bool:
        """Work that has begun ignores its links, which could free a predecessor and void an earlier proof."""
        free, out_of = set(self.instance.free), self.instance.graph.out_of
        return all(arc.target in free for node in free for arc in out_of[node])

    def _refuse_past_horizon(self) -> None:
        table, layout = self.repaired, self.compiled.layout
        if table.cost.finish > layout.scale.horizon:
            raise InputError(Problem("limit", "The plan would end past the limit of its horizon. Shorten or split it."))
        is_coarse = table.cost.finish >= COARSE_FROM and not layout.scale.start
        if is_coarse and any(
            time % 1000 for time in (table.cost.finish, *table.start, *table.finish, *layout.dues.values())
        ):
            raise InputError(Problem("limit", "The plan is too long to keep so many decimals. Round its numbers."))
