"""A machine does one job at a time from now on, even where two are reported running on it."""

from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from majorant.errors import Problem, listed, shown
from majorant.model.facts import last_worked, state_of
from majorant.model.parts import held_by, parts_of, with_pause, work_left
from majorant.model.plan import Plan, Report, Step
from majorant.model.schedule import Schedule


def one_at_a_time(plan: Plan) -> tuple[Plan, list[Problem]]:
    """Of the jobs that have work left, the one that was heard of last goes on, and the rest of another waits."""
    reports = plan.facts.reports
    machines = {id: _machines(plan, id) for id, each in reports.items() if state_of(each) == "started"}
    jobs = Counter(name for names in machines.values() for name in names)
    rivals = [id for id, names in machines.items() if any(jobs[name] > 1 for name in names)]
    holders, waiting, warnings = dict[str, str](), {}, []
    for id in sorted(rivals, key=lambda id: (last_worked(reports[id]) or 0, id), reverse=True):
        if not (paused := _set_aside(plan, id)):
            continue
        if taken := next((name for name in machines[id] if name in holders), None):
            waiting[id], pair = paused, (id, holders[taken])
            fact = f"{listed(pair)} are both reported running on {shown(taken)}, so the rest of {shown(id)} waits"
            warnings.append(Problem("overlap", f'{fact}. Report one of them "finished" or "paused".', pair))
        else:
            holders |= dict.fromkeys(machines[id], id)
    return replace(plan, facts=replace(plan.facts, reports={**reports, **waiting})) if waiting else plan, warnings


def with_warnings(schedule: Schedule, warnings: Sequence[Problem]) -> Schedule:
    """Each takes the place of the plainer one, that the two have run at once."""
    pairs = {frozenset(each.activities) for each in warnings}
    others = (each for each in schedule.warnings if each.code != "overlap" or frozenset(each.activities) not in pairs)
    return replace(schedule, warnings=[*others, *warnings]) if warnings else schedule


def _machines(plan: Plan, id: str) -> list[str]:
    activity, report = plan.activities[id], plan.facts.reports[id]
    if report.is_split and parts_of(activity, report)[-1].is_waiting:
        return []
    return [name for name in held_by(activity, report.uses) if plan.resources[name].capacity == 1]


def _set_aside(plan: Plan, id: str) -> Report | None:
    """None if it should be over by now."""
    activity, report, pause = plan.activities[id], plan.facts.reports[id], Step(plan.facts.now, "paused")
    if report.progress and (report.progress.resumes or 0) > plan.facts.now:
        pause = Step(report.progress.at, "paused", resumes=report.progress.resumes)
    paused = with_pause(activity, report, pause)
    parts = parts_of(activity, paused)
    return paused if parts[-1].is_waiting and work_left(plan, activity, paused, parts) else None
