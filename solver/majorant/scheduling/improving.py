"""The second answer: a search from the repaired schedule, whose result is taken only where it is worth the change."""

from collections.abc import Callable
from time import monotonic

from majorant.engines.effort import Effort, OnImprovement
from majorant.engines.instance import Solution
from majorant.engines.search import search
from majorant.schedule import Schedule, Time
from majorant.scheduling.draft import Draft
from majorant.scheduling.standing import OnRejected, Standing

Publish = Callable[[Schedule], None]
OnProgress = Callable[[Time, Time], None]

FIRST_STAGE = 0.15  # of a replan's effort, after which its gain so far is published
# Of each stage, spent on coming back towards the published orders. A long plan has much further to come.
CALMING, CALMING_A_LONG_PLAN, LONG_PLAN = 0.2, 0.6, 120
FIRST_PUBLICATION, PUBLISH_EVERY = 0.1, 0.5  # seconds, at the least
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
    standing = Standing(draft, on_rejected)

    def report(solution: Solution, lower_bound: int) -> None:
        if on_progress:
            finish, bound = map(standing.translation.finish_time, (solution.cost.finish, lower_bound))
            on_progress(draft.scale.write_time(finish), draft.scale.write_time(bound))

    (_search_calmly if draft.published else _search_afresh)(standing, effort, publish, report)
    return standing.schedule


def _search_afresh(standing: Standing, effort: Effort, publish: Publish | None, report: OnImprovement) -> None:
    next_publication = monotonic() + FIRST_PUBLICATION

    def on_improvement(solution: Solution, lower_bound: int) -> None:
        nonlocal next_publication
        report(solution, lower_bound)
        if publish and (began := monotonic()) >= next_publication:
            table = standing.successor(solution, False, effort)
            if table is not standing.table and standing.take(table):
                publish(standing.schedule)
            next_publication = monotonic() + max(PUBLISH_EVERY, (monotonic() - began) / PUBLISHING_SHARE)

    outcome = search(standing.translation.instance, standing.solution(), effort, on_improvement, standing.bound)
    if not (publish and effort.interrupted()):
        standing.take(standing.successor(outcome.solution, outcome.optimal, effort), outcome)


def _search_calmly(standing: Standing, effort: Effort, publish: Publish | None, report: OnImprovement) -> None:
    instance, best = standing.translation.instance, standing.solution()
    calming = CALMING_A_LONG_PLAN if standing.draft.least_gain and len(instance.modes) >= LONG_PLAN else CALMING
    for share in (FIRST_STAGE, 1 - FIRST_STAGE) if publish else (1.0,):
        outcome = search(instance, best, _share_of(effort, share * (1 - calming)), report, standing.bound)
        if publish and effort.interrupted():
            return
        best, is_last = outcome.solution, outcome.optimal or share != FIRST_STAGE
        table = standing.successor(best, outcome.optimal, _share_of(effort, share * calming))
        if publish and effort.interrupted():
            return
        if is_last:
            standing.take(table, outcome)
            return
        if table is not standing.table and standing.take(table, outcome) and publish:
            publish(standing.schedule)


def _share_of(effort: Effort, share: float) -> Effort:
    return effort._replace(
        time_limit=None if effort.time_limit is None else effort.time_limit * share,
        iterations=None if effort.iterations is None else max(int(effort.iterations * share), 1),
    )
