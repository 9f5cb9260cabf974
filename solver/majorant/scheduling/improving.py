"""The second answer: a search from the repaired schedule, whose result is taken only where it is worth the change."""

import logging
from collections.abc import Callable, Sequence
from time import monotonic

from majorant.engines.effort import Effort
from majorant.engines.instance import Outcome, Solution
from majorant.engines.search import search
from majorant.errors import Problem, VerificationError
from majorant.schedule import Schedule, Time
from majorant.scheduling.freezing import frozen_part
from majorant.scheduling.repairing import Draft
from majorant.scheduling.timetable import Score, Timetable
from majorant.scheduling.translation import Translation

log = logging.getLogger(__name__)

Publish = Callable[[Schedule], None]
OnRejected = Callable[[Sequence[Problem]], None]
OnProgress = Callable[[Time, Time], None]

FIRST_STAGE = 0.15  # of the effort, after which a replan's gain so far is published
CALMING = 0.2  # of each stage, spent on coming back towards the published orders
PUBLISH_EVERY = 0.5  # seconds, at the least
PUBLISHING_SHARE = 0.1  # of the search's time, at the most


def improve(
    draft: Draft,
    effort: Effort,
    publish: Publish | None = None,
    on_rejected: OnRejected | None = None,
    on_progress: OnProgress | None = None,
) -> Schedule:
    """The final schedule, never worse than the draft's. `publish` is given verified improvements on the way.

    With `publish`, an interruption means that news is waiting, so what was last published is returned at once.
    """
    if draft.settled:
        return draft.schedule
    standing = _Standing(draft, on_rejected, on_progress)
    if draft.published is None:
        _search_afresh(standing, effort, publish)
    else:
        _search_calmly(standing, effort, publish)
    return standing.schedule


class _Standing:
    """The schedule that stands, and what it takes to replace it."""

    def __init__(self, draft: Draft, on_rejected: OnRejected | None, on_progress: OnProgress | None) -> None:
        self.draft = draft
        self.table = draft.table
        self._presented: Schedule | None = None
        self.is_frozen = bool(draft.published and draft.network.plan.replanning.freeze)
        self.translation = draft.translation
        if draft.published and self.is_frozen:
            self.translation = Translation(frozen_part(draft.repaired, draft.published), draft.in_old_order.finish)
        self._on_rejected = on_rejected
        self._on_progress = on_progress

    @property
    def schedule(self) -> Schedule:
        return self._presented or self.draft.schedule

    def solution(self) -> Solution:
        return self.translation.solution(self.table)

    def timed(self, solution: Solution) -> Timetable:
        return self.draft.follow(self.translation.guide(solution.starts, solution.modes))

    def is_beaten_by(self, table: Timetable) -> bool:
        return _gains(self.table.score(), table.score(), self.draft.least_gain)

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

    def report(self, solution: Solution, lower_bound: int) -> None:
        if self._on_progress:
            finish, bound = map(self.translation.finish_time, (solution.cost.finish, lower_bound))
            self._on_progress(self.draft.scale.write_time(finish), self.draft.scale.write_time(bound))


def _search_afresh(standing: _Standing, effort: Effort, publish: Publish | None) -> None:
    next_publication = monotonic() + PUBLISH_EVERY / 5

    def on_improvement(solution: Solution, lower_bound: int) -> None:
        nonlocal next_publication
        standing.report(solution, lower_bound)
        if publish and (began := monotonic()) >= next_publication:
            if standing.is_beaten_by(table := standing.timed(solution)) and standing.take(table):
                publish(standing.schedule)
            next_publication = monotonic() + max(PUBLISH_EVERY, (monotonic() - began) / PUBLISHING_SHARE)

    outcome = search(standing.translation.instance, standing.solution(), effort, on_improvement)
    if not (publish and effort.interrupted()):
        table = standing.timed(outcome.solution)
        standing.take(table if standing.is_beaten_by(table) else standing.table, outcome)


def _search_calmly(standing: _Standing, effort: Effort, publish: Publish | None) -> None:
    from majorant.engines.calm import nearest

    instance = standing.translation.instance
    best = standing.solution()
    for share in (FIRST_STAGE, 1 - FIRST_STAGE) if publish else (1.0,):
        outcome = search(instance, best, _share_of(effort, share * (1 - CALMING)), standing.report)
        best, table = outcome.solution, standing.table
        if not (publish and effort.interrupted()) and standing.is_beaten_by(found := standing.timed(best)):
            calmed = standing.timed(nearest(instance, best, standing.solution(), _share_of(effort, share * CALMING)))
            table = calmed if calmed.score() <= found.score() else found
        if publish and effort.interrupted():
            return
        is_new, is_last = table is not standing.table, outcome.optimal or share != FIRST_STAGE
        if (is_new or is_last) and standing.take(table, outcome) and publish and not is_last:
            publish(standing.schedule)
        if is_last:
            return


def _gains(old: Score, new: Score, least_gain: float) -> bool:
    if new.pin_slip != old.pin_slip:
        return new.pin_slip < old.pin_slip
    return new.lateness <= old.lateness and max(old.lateness - new.lateness, old.finish - new.finish) > least_gain


def _share_of(effort: Effort, share: float) -> Effort:
    return effort._replace(
        time_limit=None if effort.time_limit is None else effort.time_limit * share,
        iterations=None if effort.iterations is None else max(int(effort.iterations * share), 1),
    )
