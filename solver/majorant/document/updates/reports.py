"""Reports from the site. They count by `at`; a start or finish that is reported again is a correction."""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from majorant.document.activities import contour_of
from majorant.document.updates.amendment import Amendment
from majorant.document.values import Fields, read_flag, read_ids
from majorant.errors import Problem, shown
from majorant.model.choices import choices_of
from majorant.model.plan import HOUR, Activity, Micros, Option, Progress, Report, Switch, Use

NOTHING = Report()
# Were every activity this much longer, no sum could overflow, so the plan's total need not be counted again.
HARMLESS_ESTIMATE = 100 * HOUR


def duration(plan: Amendment, update: Fields) -> None:
    if (activity := plan.activity(update)) is None:
        return
    at, estimate = plan.at(update), _work(plan, update, activity, "duration")
    report = plan.reports.get(activity.id, NOTHING)
    if report.estimated is not None and at < report.estimated:
        return
    if report.progress and report.progress.at <= at:
        report = replace(report, progress=None, overtaken=report.progress)
    plan.reports[activity.id] = replace(report, estimated=at)
    set_duration(plan, activity, estimate)


def set_duration(plan: Amendment, activity: Activity, estimate: Micros) -> None:
    """On whichever machine."""
    uses = tuple(Use(tuple(Option(option.resource) for option in use.options), use.amount) for use in activity.uses)
    plan.activities[activity.id] = replace(activity, duration=estimate, uses=uses)
    plan.grew |= estimate > HARMLESS_ESTIMATE


def started(plan: Amendment, update: Fields) -> None:
    if (activity := plan.activity(update)) is None:
        return
    report = _with_uses(plan, update, activity)
    if update.get("presumed", read_flag, False):
        plan.reports[activity.id] = _presuming(report, plan.at(update))
        return
    plan.reports[activity.id] = replace(report, started=plan.at(update), presumed_start=None)
    if report.started is not None:
        plan.recount_now()


def progress(plan: Amendment, update: Fields) -> None:
    if (activity := plan.activity(update)) is None:
        return
    at, entry = plan.at(update), plan.assumed.get(activity.id)
    news = Progress(at, _work(plan, update, activity, "remaining"), update.get("resumes", plan.scale.read_time, None))
    report = _with_uses(plan, update, activity)
    is_first = report.presumed_start is None and entry is not None
    report = _presuming(report, min(at, plan.scale.read_time(entry.start)) if entry and is_first else at)
    latest = report.progress or report.overtaken
    if latest is None or at >= latest.at:
        is_overtaken = report.estimated is not None and at < report.estimated
        report = replace(report, progress=None if is_overtaken else news, overtaken=news if is_overtaken else None)
    plan.reports[activity.id] = report


def finished(plan: Amendment, update: Fields) -> None:
    if (activity := plan.activity(update)) is None:
        return
    report = _with_uses(plan, update, activity)
    plan.reports[activity.id] = replace(report, finished=plan.at(update))
    if report.finished is not None:
        plan.recount_now()


def down(plan: Amendment, update: Fields) -> None:
    at, until = plan.at(update), update.get("until", plan.scale.read_time, None)
    if until is not None and until < at:
        update.fault("contradiction", f'"until" is before the breakdown at {plan.scale.write_time(at)}. Correct one.')
    _record(plan, update, Switch(at, up=False, until=until))


def up(plan: Amendment, update: Fields) -> None:
    _record(plan, update, Switch(plan.at(update), up=True))


def clock(plan: Amendment, update: Fields) -> None:
    plan.move_clock(update.get("at", plan.scale.read_time, plan.clock))


def retracted(plan: Amendment, update: Fields) -> None:
    """Withdraws an activity's reports, a resource's last `down` or `up`, or, with neither named, the clock."""
    if update.has("activity") and (activity := plan.activity(update)):
        plan.reports.pop(activity.id, None)
    if (resource := update.reference("resource", "resource", plan.resources)) and (
        earlier := plan.switches.pop(resource, ())[:-1]
    ):
        plan.switches[resource] = earlier
    if not update.has("activity") and not update.has("resource"):
        plan.clock = 0
    plan.recount_now()


def check_order_of_events(plan: Amendment, id: str, update: Fields) -> None:
    """After the whole list, so that one list can correct both a start and a finish."""
    report = plan.reports.get(id, NOTHING)
    if report.started is not None and report.finished is not None and report.finished < report.started:
        finish, start = map(plan.scale.write_time, (report.finished, report.started))
        way_out = "Correct the time, or send the right start and finish in one list."
        update.fault("contradiction", f"{shown(id)} would finish at {finish}, before its start at {start}. {way_out}")


def take_resources(activity: Activity, reported: Sequence[str]) -> tuple[str, ...]:
    """The resource that each use runs on, or nothing where there is no choice. Earlier names count for more."""
    if all(len(use.options) == 1 for use in activity.uses):
        return ()
    weights = {resource: 2 ** (len(reported) - position) for position, resource in reversed(list(enumerate(reported)))}
    choices = ([option.resource for option in choice] for choice in choices_of(activity))
    return tuple(max(choices, key=lambda names: sum(weights.get(name, 0) for name in names), default=()))


def allow_resources(plan: Amendment, activity: Activity, reported: Sequence[str]) -> Activity:
    """A crew may take a machine that the plan did not offer: it stands in for one that they did not name."""
    for resource in reported:
        uses = list(activity.uses)
        if any(option.resource == resource for use in uses for option in use.options):
            continue
        unnamed = [
            use
            for use in uses
            if not contour_of(use, plan.resources) and all(option.resource not in reported for option in use.options)
        ]
        if unnamed:
            use = max(
                unnamed, key=lambda use: (len(use.options) > 1, plan.resources[use.options[0].resource].capacity == 1)
            )
            uses[uses.index(use)] = replace(use, options=(*use.options, Option(resource)))
        else:
            uses.insert(0, Use((Option(resource),)))
        activity = plan.activities[activity.id] = replace(activity, uses=tuple(uses))
        message = f"{shown(activity.id)} ran on {shown(resource)}, which the plan did not offer it and now does."
        plan.warnings.append(Problem("unplanned_resource", message, (activity.id,)))
        plan.relinked = True  # it may have joined a contour that it comes after
    return activity


def _with_uses(plan: Amendment, update: Fields, activity: Activity) -> Report:
    report = plan.reports.get(activity.id, NOTHING)
    named = [id for id in update.get("uses", read_ids, []) if update.knows(id, "resource", plan.resources)]
    activity = allow_resources(plan, activity, named)
    if all(len(use.options) == 1 for use in activity.uses):
        return report
    entry = plan.assumed.get(activity.id)
    return replace(report, uses=take_resources(activity, [*named, *report.uses, *(entry.uses if entry else ())]))


def _presuming(report: Report, start: Micros) -> Report:
    if report.started is not None:
        return report
    return replace(report, presumed_start=start if report.presumed_start is None else min(start, report.presumed_start))


def _work(plan: Amendment, update: Fields, activity: Activity, field: str) -> Micros:
    return update.require(field, partial(plan.scale.read_duration, day=plan.scale.day_of(activity.calendar)), 0)


def _record(plan: Amendment, update: Fields, switch: Switch) -> None:
    if resource := update.reference("resource", "resource", plan.resources):
        by_time = {(known.at, known.up): known for known in (*plan.switches.get(resource, ()), switch)}
        plan.switches[resource] = tuple(by_time[key] for key in sorted(by_time))
