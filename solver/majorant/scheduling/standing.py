"""The schedule that stands for a revision, and what it takes to replace it."""

import logging
from collections.abc import Callable, Sequence

from majorant.engines import calm
from majorant.engines.effort import Effort
from majorant.engines.instance import Cost, Outcome, Solution
from majorant.errors import Problem, VerificationError
from majorant.schedule import Schedule
from majorant.scheduling.draft import Draft
from majorant.scheduling.freezing import frozen_part
from majorant.scheduling.timetable import Timetable
from majorant.scheduling.translation import Translation

log = logging.getLogger(__name__)

OnRejected = Callable[[Sequence[Problem]], None]


class Standing:
    def __init__(self, draft: Draft, on_rejected: OnRejected | None = None) -> None:
        self.draft = draft
        self.table = draft.table
        self.is_frozen = bool(draft.published and draft.network.plan.replanning.freeze)
        self.translation = draft.translation
        if draft.published and self.is_frozen:
            self.translation = Translation(frozen_part(draft.repaired, draft.published), draft.in_old_order.finish)
        self._presented: Schedule | None = None
        self._on_rejected = on_rejected

    @property
    def schedule(self) -> Schedule:
        return self._presented or self.draft.schedule

    @property
    def bound(self) -> Cost | None:
        """Of the instance that is searched, where it is known already."""
        return None if self.is_frozen else self.draft.bound

    def solution(self) -> Solution:
        return self.translation.solution(self.table)

    def successor(self, found: Solution, is_optimal: bool, effort: Effort) -> Timetable:
        """What should stand in view of a search's best: that, calmed with this effort, or what stands now."""
        draft = self.draft
        if found.cost >= self.solution().cost or not self._is_beaten_by(table := self._timed(found)):
            return self.table
        if draft.published is None:
            return table
        may_bargain = draft.least_gain and not is_optimal
        towards = calm.worthwhile if may_bargain else calm.nearest
        calmed = self._timed(
            towards(self.translation.instance, found, self.translation.solution(draft.repaired), effort)
        )
        kept = 2 if may_bargain else 3  # the parts of the score that calming may not worsen
        if calmed.score()[:kept] > table.score()[:kept]:
            return table
        return calmed if self._is_beaten_by(calmed) else self.table

    def take(self, table: Timetable, outcome: Outcome | None = None) -> bool:
        """Let a timetable stand, with what the outcome proves of it, if the verifier passes it."""
        draft = self.draft
        bound, optimal = draft.bound.finish, draft.proves(table, draft.bound)
        # What is proved with some work frozen says nothing of the plan itself.
        if outcome and not self.is_frozen and draft.translation.solution(table).cost[:2] <= outcome.solution.cost[:2]:
            bound = max(bound, outcome.lower_bound)
            optimal = optimal or (outcome.optimal and draft.proves(table, outcome.solution.cost))
        try:
            self.table, self._presented = table, draft.present(table, draft.translation.finish_time(bound), optimal)
        except VerificationError as error:
            log.error("The verifier refused a schedule, so the last valid one stands: %s", error)
            if self._on_rejected:
                self._on_rejected(error.args)
            return False
        return True

    def _timed(self, solution: Solution) -> Timetable:
        return self.draft.follow(self.translation.guide(solution.starts, solution.modes))

    def _is_beaten_by(self, table: Timetable) -> bool:
        old, new = self.table.score(), table.score()
        if new.pin_slip != old.pin_slip:
            return new.pin_slip < old.pin_slip
        gain = max(old.lateness - new.lateness, old.finish - new.finish)
        return new.lateness <= old.lateness and gain > self.draft.least_gain
