"""How far a plan's finish has slipped. It counts from the newest baseline, and work that comes or goes is no slip."""

from collections.abc import Sequence

from majorant.model.history import baseline_of
from majorant.model.plan import SECOND, Plan
from majorant.model.schedule import Cause, Schedule
from majorant.model.times import BadValue, TimeScale
from majorant.reporting.differences import Differences
from majorant_store.records import PlanSummary
from majorant_store.revisions import Trigger

BASELINES_KEPT = 10
OF_SCOPE = {"added", "removed", "archived", "committed", "linked", "unlinked", "clock", "undo"}


def slipped_beside_scope(
    old: Plan, plan: Plan, before: PlanSummary, repaired: Schedule, causes: Sequence[Cause], differences: Differences
) -> float | None:
    """Where work came or went: the seconds by which other news has put off the work that was there. Else None."""
    if not (differences.added or differences.removed):
        return None
    scale, kept = TimeScale(plan), [row for row in repaired.activities if row.id in old.activities]
    if not kept or all(cause.type in OF_SCOPE for cause in causes):
        return 0.0
    try:
        finish = max(scale.read_time(row.finish) + plan.activities[row.id].tail for row in kept)
        moved = (finish - scale.read_time(before.finish)) / SECOND
    except BadValue:  # the plan gained or lost its dates
        return None
    return max(moved, 0.0) if differences.removed else moved


def baselines(
    plan: Plan, schedule: Schedule, finish: float, trigger: Trigger, before: PlanSummary | None
) -> dict[str, float]:
    """For each of the last few baselines, the finish at which slip is 0. The one in force is last."""
    commitments = plan.facts.history.commitments
    newest = commitments[-1] if commitments else None
    key = f"{newest.at} {len(newest.work)} {sum(each.finish for each in newest.work)}" if newest else ""
    known = dict(before.seconds.baselines or {"": before.seconds.first_finish}) if before else {}
    if before is None or schedule.revision == before.first_revision or key not in known:
        level = finish - _behind_baseline(plan, schedule)
    elif trigger.slipped is not None and key == list(known)[-1]:
        slip = before.seconds.finish - before.seconds.first_finish
        level = finish - slip - (trigger.slipped if schedule.revision != before.revision else 0)
    else:
        level = known[key]
    known.pop(key, None)
    return dict([*known.items(), (key, level)][-BASELINES_KEPT:])


def _behind_baseline(plan: Plan, schedule: Schedule) -> float:
    baseline, read = baseline_of(plan), TimeScale(plan).read_time
    ends = [(read(row.finish), baseline[row.id][1]) for row in schedule.activities if row.id in baseline]
    return (max(now for now, _ in ends) - max(agreed for _, agreed in ends)) / SECOND if ends else 0.0
