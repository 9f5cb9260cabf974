"""The first answer, which takes milliseconds and no compiled code."""

from collections.abc import Sequence

from majorant.engines.effort import Effort
from majorant.engines.exact import exhaustive
from majorant.engines.selection import Role, engines_for
from majorant.engines.state import SearchState
from majorant.model.plan import Plan
from majorant.model.schedule import Cause, Schedule
from majorant.replanning.baseline import Baseline, Rows
from majorant.replanning.incumbent import Incumbent
from majorant.replanning.revision import PlanCache, Revision

TINY_EFFORT = Effort(time_limit=0.03)
TINY_BUDGET = 4_000  # activities timed


def repair(
    plan: Plan,
    baseline: Baseline | None = None,
    causes: Sequence[Cause] = (),
    cache: PlanCache | None = None,
    candidates: Sequence[Rows] = (),
    keep: Schedule | None = None,
) -> Revision:
    """A revision whose `schedule` is ready: the baseline's orders timed again, or for a tiny plan the best.

    `keep` is a schedule that was made for this very plan, and is to stand whatever it costs.
    """
    revision = Revision(plan, baseline, causes, cache=cache, candidates=candidates)
    if keep:
        revision.keep(keep)
    if len(revision.instance.free) <= exhaustive.SURE_ACTIVITIES and not revision.settled:
        _settle_tiny(revision)
    _ = revision.schedule  # so that whatever is wrong is raised here
    return revision


def _settle_tiny(revision: Revision) -> None:
    """A plan that can be solved outright in that time needs no second answer."""
    incumbent = Incumbent(revision)
    instance = incumbent.reduction.instance
    if "exhaustive" not in engines_for(Role.SHORTCUT, instance):
        return
    state = SearchState(incumbent.solution(), Effort(time_limit=None))
    state.prove(incumbent.bound)
    exhaustive.search(instance, state, state.is_over, TINY_BUDGET)
    outcome = state.outcome()
    if outcome.optimal and incumbent.take(incumbent.successor(outcome.solution, True, TINY_EFFORT), outcome):
        revision.schedule, revision.settled = incumbent.schedule, True
