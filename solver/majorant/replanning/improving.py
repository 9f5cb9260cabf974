"""The second answer: a search from the repaired schedule, whose result is taken only where it is worth the change."""

from collections.abc import Callable
from time import monotonic

from majorant.engines.effort import Effort, OnImprovement
from majorant.engines.search import search
from majorant.model.schedule import Schedule, Time
from majorant.problem.following import follow
from majorant.problem.instance import Solution
from majorant.problem.reduction import Reduction
from majorant.replanning.incumbent import Incumbent, OnRejected
from majorant.replanning.revision import Revision
from majorant.reporting.table_method import sequence_contours

Publish = Callable[[Schedule], None]
OnProgress = Callable[[Time, Time], None]

FIRST_STAGE = 0.15  # of a replan's effort, after which its gain so far is published
# Of each stage, spent on coming back towards the published orders. A long plan has much further to come.
CALMING, CALMING_A_LONG_PLAN, LONG_PLAN = 0.2, 0.6, 120
FIRST_PUBLICATION, PUBLISH_EVERY = 0.1, 0.5  # seconds, at the least
PUBLISHING_SHARE = 0.1  # of the search's time, at the most


def improve(
    revision: Revision,
    effort: Effort,
    publish: Publish | None = None,
    on_rejected: OnRejected | None = None,
    on_progress: OnProgress | None = None,
) -> Schedule:
    """The final schedule, never worse than the revision's. `publish` is given verified improvements on the way.

    With `publish`, an interruption means that news is waiting, so what was last published is returned at once.
    """
    if revision.settled:
        return revision.schedule
    incumbent = Incumbent(revision, on_rejected)

    def report(solution: Solution, lower_bound: int) -> None:
        if on_progress:
            finish, bound = map(incumbent.reduction.real_time, (solution.cost.finish, lower_bound))
            on_progress(*map(revision.compiled.layout.scale.write_time, (finish, bound)))

    (_search_calmly if revision.published else _search_afresh)(incumbent, effort, publish, report)
    return incumbent.schedule


def _search_afresh(incumbent: Incumbent, effort: Effort, publish: Publish | None, report: OnImprovement) -> None:
    next_publication = monotonic() + FIRST_PUBLICATION

    def on_improvement(solution: Solution, lower_bound: int) -> None:
        nonlocal next_publication
        report(solution, lower_bound)
        if publish and (began := monotonic()) >= next_publication:
            table = incumbent.successor(solution, False, effort)
            if table is not incumbent.table and incumbent.take(table):
                publish(incumbent.schedule)
            next_publication = monotonic() + max(PUBLISH_EVERY, (monotonic() - began) / PUBLISHING_SHARE)

    outcome = search(incumbent.reduction.instance, incumbent.solution(), effort, on_improvement, incumbent.bound)
    if not (publish and effort.interrupted()):
        incumbent.take(incumbent.successor(outcome.solution, outcome.optimal, effort), outcome)


def _search_calmly(incumbent: Incumbent, effort: Effort, publish: Publish | None, report: OnImprovement) -> None:
    instance, best = incumbent.reduction.instance, incumbent.solution()
    calming = CALMING_A_LONG_PLAN if incumbent.revision.least_gain and len(instance.modes) >= LONG_PLAN else CALMING
    for share in (FIRST_STAGE, 1 - FIRST_STAGE) if publish else (1.0,):
        outcome = search(instance, best, effort.share(share * (1 - calming)), report, incumbent.bound)
        if publish and effort.interrupted():
            return
        best, is_last = outcome.solution, outcome.optimal or share != FIRST_STAGE
        table = incumbent.successor(best, outcome.optimal, effort.share(share * calming))
        if publish and effort.interrupted():
            return
        if is_last:
            incumbent.take(table, outcome)
            return
        if table is not incumbent.table and incumbent.take(table, outcome) and publish:
            publish(incumbent.schedule)


def by_table_method(revision: Revision) -> Schedule:
    """The schedule in the orders that the book's method gives, with no search."""
    reduction = Reduction(revision.instance, revision.repaired)
    tables = sequence_contours(reduction.instance)
    table = follow(revision.instance, reduction.guide(tables.starts, tables.modes))
    return revision.present(table, revision.bound.finish, table.cost <= revision.bound)
