"""A new upload of a plan, with what the site has reported on the old one."""

from msgspec.structs import replace

from majorant.document.updates import reports
from majorant.document.updates.amendment import Amendment
from majorant.errors import Problem
from majorant.model.facts import state_of
from majorant.model.plan import Facts, Plan, Progress, Report, Switch
from majorant.model.times import TimeScale
from majorant.model.validation import validate


def replace_plan(old: Plan, new: Plan) -> Plan:
    """The new plan, with the progress, pins and breakdowns of whatever remains. Its own reports come first."""
    amendment = Amendment(new)
    if (old.start is None) == (new.start is None):
        _carry_over(old, amendment, TimeScale(new).from_datetime(old.start) if old.start else 0)
    elif old.facts != Facts():
        message = 'The plan gained or lost its "start", so the earlier reports have no place in it. Report them again.'
        amendment.warnings.append(Problem("reports_dropped", message))
    plan = amendment.plan()
    validate(plan)
    return plan


def _carry_over(old: Plan, new: Amendment, shift: int) -> None:
    """`shift` is the old plan's start on the new plan's axis."""

    def moved(time: int | None) -> int | None:
        return None if time is None else time + shift

    for id, report in old.facts.reports.items():
        if id not in new.activities or state_of(report) == "planned" or _says_as_much(new.reports.get(id), report):
            continue
        ran_on = [resource for resource in report.uses if resource in new.resources]
        activity = reports.allow_resources(new, new.activities[id], [r for r in ran_on if _was_chosen(old, id, r)])
        latest = report.progress or report.overtaken
        progress = latest and Progress(latest.at + shift, latest.remaining, moved(latest.resumes))
        uses = reports.take_resources(activity, ran_on)
        carried = Report(moved(report.started), moved(report.presumed_start), uses, progress, moved(report.finished))
        if report.overtaken:
            carried = replace(carried, progress=None, overtaken=progress, estimated=moved(report.estimated))
            reports.set_duration(new, activity, old.activities[id].duration)
        new.reports[id] = carried
    for id, start in old.facts.pins.items():
        if id in new.activities:
            new.pins.setdefault(id, start + shift)
    for id, switches in old.facts.switches.items():
        if id in new.resources:
            new.switches.setdefault(id, tuple(Switch(s.at + shift, s.up, moved(s.until)) for s in switches))
    new.recount_now()
    if old.facts.now and old.facts.now + shift > new.now:
        new.move_clock(old.facts.now + shift)


def _says_as_much(report: Report | None, other: Report) -> bool:
    stages = ("planned", "started", "finished")
    return stages.index(state_of(report)) >= stages.index(state_of(other))


def _was_chosen(plan: Plan, id: str, resource: str) -> bool:
    uses = plan.activities[id].uses
    return any(len(use.options) > 1 and option.resource == resource for use in uses for option in use.options)
