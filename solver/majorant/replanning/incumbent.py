"""The schedule that stands for a revision, and what it takes to replace it."""

import logging
from collections.abc import Callable, Sequence
from math import inf

from majorant.engines import calm
from majorant.engines.effort import Effort, Outcome
from majorant.errors import Problem, VerificationError
from majorant.model.schedule import Schedule
from majorant.problem.following import accept
from majorant.problem.instance import Cost, Solution
from majorant.problem.reduction import Reduction
from majorant.problem.timetable import Timetable
from majorant.replanning.freezing import with_frozen_work
from majorant.replanning.revision import Revision

log = logging.getLogger(__name__)

OnRejected = Callable[[Sequence[Problem]], None]


class Incumbent:
    """`reduction` has the work that a search may move: all that has not begun, unless some is frozen."""

    def __init__(self, revision: Revision, on_rejected: OnRejected | None = None) -> None:
        self.revision = revision
        self.table = revision.table
        self._searched = with_frozen_work(revision)
        self.reduction = Reduction(self._searched, revision.repaired)
        self._presented: Schedule | None = None
        self._on_rejected = on_rejected

    @property
    def schedule(self) -> Schedule:
        return self._presented or self.revision.schedule

    @property
    def bound(self) -> Cost:
        """For the engines. Freezing can only raise it."""
        return self.reduction.reduced_bound(self.revision.bound)

    def solution(self) -> Solution:
        return self.reduction.solution(self.table)

    def successor(self, found: Solution, is_optimal: bool, effort: Effort) -> Timetable:
        """What should stand in view of a search's best: that, calmed with this effort, or what stands now."""
        revision = self.revision
        if self.reduction.real_cost(found.cost) >= self.table.cost:
            return self.table
        if not self._is_beaten_by(table := self._accepted(found)):
            return self.table
        if revision.published is None:
            return table
        may_end_later = revision.least_gain and not is_optimal
        towards = calm.worthwhile if may_end_later else calm.nearest
        nearer = towards(self.reduction.instance, found, self.reduction.solution(revision.repaired), effort)
        calmed = table if nearer is found else self._accepted(nearer)
        if calmed.cost.misses > table.cost.misses if may_end_later else calmed.cost > table.cost:
            return table
        return calmed if self._is_beaten_by(calmed) else self.table

    def take(self, table: Timetable, outcome: Outcome | None = None) -> bool:
        """Let a timetable stand, with what the outcome proves of it, if the verifier passes it."""
        revision = self.revision
        bound, optimal = revision.bound.finish, table.cost <= revision.bound
        # What is proved with some work frozen says nothing of the plan itself.
        if outcome and self._searched is revision.instance:
            found = self.reduction.real_cost(outcome.solution.cost)
            if table.cost.misses <= found.misses:
                bound = max(bound, self.reduction.real_time(outcome.lower_bound))
                optimal = optimal or (outcome.optimal and table.cost <= found)
        try:
            self.table, self._presented = table, revision.present(table, bound, optimal)
        except VerificationError as error:
            log.error("The verifier refused a schedule, so the last valid one stands: %s", error)
            if self._on_rejected:
                self._on_rejected(error.args)
            return False
        return True

    def _accepted(self, solution: Solution) -> Timetable:
        return accept(self.revision.instance, self.reduction.guide(solution.starts, solution.modes))

    def _is_beaten_by(self, table: Timetable) -> bool:
        old, new = self.table.cost, table.cost
        if (new.shortages, new.pin_slip) != (old.shortages, old.pin_slip):
            return new < old
        is_less_late = old.lateness - new.lateness > self._least_gain_in_lateness()
        return is_less_late or (new.lateness <= old.lateness and old.finish - new.finish > self.revision.least_gain)

    def _least_gain_in_lateness(self) -> float:
        """The same share, but of the time until the first late work ends, so that work months away does not count."""
        table, instance = self.table, self.revision.instance
        late = [table.finish[node] for node in instance.free if table.finish[node] > instance.dues.get(node, inf)]
        remaining = max(self.revision.repaired.cost.finish - instance.now, 1)
        share = min(1, (min(late, default=instance.now) - instance.now) / remaining)
        return self.revision.least_gain * share * min(instance.weights.values(), default=1)
