"""The first answer, which takes milliseconds and no compiled code."""

from collections.abc import Sequence

from majorant.engines import exhaustive
from majorant.engines.effort import Effort
from majorant.engines.progress import Progress
from majorant.plan import Plan
from majorant.schedule import Cause, Schedule
from majorant.scheduling.draft import Baseline, Draft
from majorant.scheduling.standing import Standing

TINY_EFFORT = Effort(time_limit=0.03)
TINY_BUDGET = 4_000  # activities timed


def repair(
    plan: Plan, baseline: Baseline | None = None, causes: Sequence[Cause] = (), resume: Schedule | None = None
) -> Draft:
    """`resume` is the best schedule published for this same revision, when its search was interrupted."""
    draft = Draft(plan, baseline, causes, resume)
    if not draft.settled and len(draft.translation.nodes) <= exhaustive.SURE_ACTIVITIES:
        _settle_tiny(draft)
    _ = draft.schedule  # so that whatever is wrong is raised here
    return draft


def _settle_tiny(draft: Draft) -> None:
    """A plan that can be solved outright in that time needs no second answer."""
    standing = Standing(draft)
    progress = Progress(standing.solution(), Effort(time_limit=None))
    progress.prove(draft.bound)
    exhaustive.search(standing.translation.instance, progress, progress.is_over, TINY_BUDGET)
    outcome = progress.outcome()
    if outcome.optimal and standing.take(standing.successor(outcome.solution, True, TINY_EFFORT), outcome):
        draft.schedule, draft.settled = standing.schedule, True
