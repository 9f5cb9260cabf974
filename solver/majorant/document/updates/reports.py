"""Reports from the site. They count by `at`; a start or finish that is reported again is a correction."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from msgspec.structs import replace

from majorant.document.kinds import read_quantity
from majorant.document.updates.amendment import Amendment
from majorant.document.uses import contour_of
from majorant.document.values import Fields, read_count, read_flag, read_ids, read_object, read_text
from majorant.errors import Problem, shown
from majorant.model.choices import choice_taken, take_resources, with_duration
from majorant.model.facts import events_in, state_of
from majorant.model.parts import first_start, is_still_to_begin, parts_of, whole_duration, with_parts
from majorant.model.plan import HOUR, Activity, Micros, Option, Progress, Report, Step, StepType, Switch, Use
from majorant.model.quantities import time_left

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
    if update.has("planned"):
        read = partial(plan.scale.read_duration, day=plan.scale.day_of(activity.calendar))
        own = {id: update.read(id, time, read, 0) for id, time in update.get("planned_on", read_object, {}).items()}
        activity = with_duration(activity, _work(plan, update, activity, "planned"), lambda o: own.get(o.resource))
    else:
        activity = as_planned(activity, report)
    set_estimate(plan, activity, _dated(replace(report, estimated=at), "duration", at, update), estimate)


def set_estimate(plan: Amendment, planned: Activity, report: Report, estimate: Micros) -> None:
    """The site's estimate holds on whichever machine. The planner's times are kept beneath it."""
    own = tuple(option for use in planned.uses for option in use.options if option.duration is not None)
    plan.reports[planned.id] = replace(report, planned=planned.duration, planned_on=own)
    plan.activities[planned.id] = with_duration(planned, estimate, lambda _: None)
    plan.grew |= estimate > HARMLESS_ESTIMATE


def as_planned(activity: Activity, report: Report | None) -> Activity:
    """Without the site's estimate."""
    if report is None or report.planned is None:
        return activity
    own = {option.resource: option.duration for option in report.planned_on}
    return with_duration(activity, report.planned, lambda option: own.get(option.resource))


def started(plan: Amendment, update: Fields) -> None:
    if (activity := plan.activity(update)) is None:
        return
    report, step = plan.reports.get(activity.id, NOTHING), _step(plan, update, activity, "started")
    if update.get("presumed", read_flag, False):
        presumed = Step(step.at, "progress", step.uses, step.scheduled)
        _take(plan, activity, _presuming(report, step.at), presumed)
        return
    _take(plan, activity, _dated(report, "started", step.at, update), step)
    if any(type == "started" for type, _ in events_in(report)):
        plan.recount_now()


def progress(plan: Amendment, update: Fields) -> None:
    if (activity := plan.activity(update)) is None:
        return
    step = _step(plan, update, activity, "progress")
    report = _dated(_begun_by(plan, activity, step.at), "progress", step.at, update)
    news, latest = Progress(step.at, step.remaining or 0, step.resumes), report.progress or report.overtaken
    if latest is None or step.at >= latest.at:
        is_overtaken = report.estimated is not None and step.at < report.estimated
        report = replace(report, progress=None if is_overtaken else news, overtaken=news if is_overtaken else None)
    _take(plan, activity, report, step)


def paused(plan: Amendment, update: Fields) -> None:
    if (activity := plan.activity(update)) is None:
        return
    step, report = _step(plan, update, activity, "paused"), plan.reports.get(activity.id, NOTHING)
    if state_of(report) == "finished" and (report.finished or 0) < step.at:
        finish = plan.scale.write_time(report.finished or 0)
        update.fault("contradiction", f'{shown(activity.id)} finished at {finish}. If not, report "progress" first.')
    _take(plan, activity, _dated(_begun_by(plan, activity, step.at), "paused", step.at, update), step)


def finished(plan: Amendment, update: Fields) -> None:
    if (activity := plan.activity(update)) is None:
        return
    report, step = plan.reports.get(activity.id, NOTHING), _step(plan, update, activity, "finished")
    for earlier in (each for each in report.steps if each.type == "finished"):
        step = replace(step, uses=step.uses or earlier.uses)
    corrected = replace(report, finished=step.at, steps=tuple(each for each in report.steps if each.type != "finished"))
    _take(plan, activity, _dated(corrected, "finished", step.at, update), step)
    if report.finished is not None:
        plan.recount_now()


def down(plan: Amendment, update: Fields) -> None:
    since, until = (update.get(field, plan.scale.read_time, None) for field in ("from", "until"))
    at = plan.at(update) if since is None else since
    if until is not None and until < at:
        update.fault("contradiction", f'"until" is before the breakdown at {plan.scale.write_time(at)}. Correct one.')
    _record(plan, update, Switch(at, up=False, until=until, is_announced=since is not None))


def up(plan: Amendment, update: Fields) -> None:
    _record(plan, update, Switch(plan.at(update), up=True))


def clock(plan: Amendment, update: Fields) -> None:
    plan.move_clock(update.get("at", plan.scale.read_time, plan.clock))


def retracted(plan: Amendment, update: Fields) -> None:
    """Withdraws an activity's reports, the last `down` or `up` of a resource or a place, or else the clock."""
    if update.has("activity") and (activity := plan.activity(update)):
        plan.activities[activity.id] = as_planned(activity, plan.reports.pop(activity.id, None))
    for id, switches in _switched(plan, update):
        if earlier := switches.pop(id, ())[:-1]:
            switches[id] = earlier
    if not any(map(update.has, ("activity", "resource", "location"))):
        plan.clock = 0
    plan.recount_now()


def check_order_of_events(plan: Amendment, id: str, update: Fields) -> None:
    """After the whole list, so that one list can correct both a start and a finish."""
    report = plan.reports.get(id, NOTHING)
    starts = [at for type, at in events_in(report) if type == "started"]
    if state_of(report) != "finished":  # work that is open again may be taken up after its old finish
        starts = starts[:1] if report.started is not None else []
    if starts and report.finished is not None and report.finished < max(starts):
        finish, start = map(plan.scale.write_time, (report.finished, max(starts)))
        way_out = "Correct the time, or send the right start and finish in one list."
        update.fault("contradiction", f"{shown(id)} would finish at {finish}, before its start at {start}. {way_out}")


def carry_report(plan: Amendment, old: Activity, report: Report, keeps_estimate: bool) -> None:
    """Puts the reports on an activity onto the new version of it that is in the plan."""
    activity = plan.activities[old.id]
    if state_of(report) != "planned":
        was_chosen = {option.resource for use in old.uses if len(use.options) > 1 for option in use.options}
        for part in parts_of(old, report):
            ran_on = [resource for resource in part.uses if resource in plan.resources and resource in was_chosen]
            activity = allow_resources(plan, activity, ran_on)
        held = tuple(option.resource for option in choice_taken(old, report.uses))
        report = replace(report, steps=tuple(replace(step, scheduled=step.scheduled or held) for step in report.steps))
        report = with_parts(activity, report)
    if keeps_estimate and report.estimated is not None:
        set_estimate(plan, activity, report, old.duration)
    elif state_of(report) == "planned":
        plan.reports.pop(old.id, None)
    else:
        progress = report.progress or report.overtaken
        plan.reports[old.id] = replace(
            report, progress=progress, overtaken=None, estimated=None, planned=None, planned_on=()
        )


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
        unnamed += [
            use for use in dict.fromkeys(uses) if use.is_team and use not in unnamed and _is_short(uses, use, reported)
        ]
        if unnamed:
            use = max(
                unnamed, key=lambda use: (len(use.options) > 1, plan.resources[use.options[0].resource].capacity == 1)
            )
            uses[uses.index(use)] = replace(use, options=(*use.options, Option(resource)), skill=None)
        else:
            uses.insert(0, Use((Option(resource),)))
        activity = plan.activities[activity.id] = replace(activity, uses=tuple(uses))
        message = f"{shown(activity.id)} ran on {shown(resource)}, which the plan did not offer it and now does."
        plan.warnings.append(Problem("unplanned_resource", message, (activity.id,)))
        plan.relinked = True  # it may have joined a contour that it comes after
    return activity


def _is_short(uses: list[Use], team: Use, reported: Sequence[str]) -> bool:
    """Whether fewer of a team's members were named than it takes."""
    return sum(option.resource in reported for option in team.options) < uses.count(team)


def _step(plan: Amendment, update: Fields, activity: Activity, type: StepType) -> Step:
    named = [id for id in update.get("uses", read_ids, []) if update.knows(id, "resource", plan.resources)]
    has_choices = any(len(use.options) > 1 for use in allow_resources(plan, activity, named).uses)
    entry = plan.assumed.get(activity.id) if has_choices else None
    remaining = _work(plan, update, activity, "remaining") if update.has("remaining") else None
    if update.has("done"):
        ran_on = [*named, *plan.reports.get(activity.id, NOTHING).uses, *(entry.uses if entry else ())]
        remaining = _left_after(plan, update, plan.activities[activity.id], ran_on)
    resumes = update.get("resumes", plan.scale.read_time, None)
    return Step(plan.at(update), type, tuple(named), entry.uses if entry else (), remaining, resumes)


def _left_after(plan: Amendment, update: Fields, activity: Activity, ran_on: list[str]) -> Micros:
    if activity.quantity is None:
        update.fault("value", f'{shown(activity.id)} has no "quantity" for "done" to be part of. Send "remaining".')
    whole = whole_duration(activity, take_resources(activity, ran_on))
    return time_left(activity, whole, update.get("done", read_quantity, 0), plan.original.start is not None)


def _take(plan: Amendment, activity: Activity, report: Report, step: Step) -> None:
    """Adds a step, and works out again when the activity began and where it runs."""
    steps = [each for each in report.steps if replace(each, scheduled=step.scheduled) != step]
    last_two = steps[-2:]
    if len(last_two) == 2 and all(_goes_on(each, step) for each in last_two):
        steps.pop()  # of a run of like progress reports, the first and the last say it all
    report = replace(report, steps=(*steps, step))
    if (start := first_start(report)) is not None:
        report = replace(report, started=start, presumed_start=None)
    elif report.started is not None:  # that start has turned out to follow a pause
        report = replace(report, started=None, presumed_start=min(each.at for each in report.steps))
    report = plan.reports[activity.id] = with_parts(plan.activities[activity.id], report)
    if activity.id in plan.next_up and not is_still_to_begin(plan.activities[activity.id], report):
        del plan.next_up[activity.id]


def _goes_on(earlier: Step, step: Step) -> bool:
    are_progress = earlier.type == step.type == "progress" and earlier.remaining is not None
    return are_progress and earlier.uses == step.uses and earlier.at <= step.at


def _dated(report: Report, type: str, at: Micros, update: Fields) -> Report:
    """Notes whether a report came without `at`, or as `ahead`."""
    if update.get("ahead", read_flag, False) and at not in report.ahead:
        report = replace(report, ahead=(*report.ahead, at))
    standing = set(events_in(report)) if report.undated else ()
    undated = tuple(each for each in report.undated if each in standing and each != (type, at))
    return replace(report, undated=undated if update.has("at") else (*undated, (type, at)))


def _begun_by(plan: Amendment, activity: Activity, at: Micros) -> Report:
    """Work that is under way began when the schedule said, unless it was reported to."""
    report, entry = plan.reports.get(activity.id, NOTHING), plan.assumed.get(activity.id)
    is_first = report.presumed_start is None and entry is not None
    return _presuming(report, min(at, plan.scale.read_time(entry.start)) if entry and is_first else at)


def _presuming(report: Report, start: Micros) -> Report:
    if report.started is not None:
        return report
    return replace(report, presumed_start=start if report.presumed_start is None else min(start, report.presumed_start))


def _work(plan: Amendment, update: Fields, activity: Activity, field: str) -> Micros:
    return update.require(field, partial(plan.scale.read_duration, day=plan.scale.day_of(activity.calendar)), 0)


def _switched(plan: Amendment, update: Fields) -> Iterator[tuple[str, dict[str, tuple[Switch, ...]]]]:
    """The resource or the place that an update names, and where its switches are kept."""
    if resource := update.reference("resource", "resource", plan.resources):
        yield resource, plan.switches
    if update.has("location") and (location := update.reference("location", "location", plan.places())):
        yield location, plan.closures


def _record(plan: Amendment, update: Fields, switch: Switch) -> None:
    amount = update.get("amount", read_count, None)
    switch = replace(switch, **{name: update.get(name, read_text, None) for name in ("reason", "note")})
    for id, switches in _switched(plan, update):
        capacity = plan.resources[id].capacity if switches is plan.switches else None
        if amount and capacity is None:
            update.fault("value", 'a location is closed as a whole. Remove "amount", or change its capacity.')
        elif amount and capacity and amount > capacity:
            update.fault("over_capacity", f'"amount" is {amount}, but {shown(id)} has only {capacity}. Lower it.')
        is_undated = not (update.has("at") or switch.is_announced)
        switch = replace(switch, amount=None if amount == capacity else amount, is_undated=is_undated)
        switches[id] = in_order([*switches.get(id, ()), switch])


def in_order(switches: Iterable[Switch]) -> tuple[Switch, ...]:
    """By time. A later report of the same kind and time replaces the earlier."""
    by_time = {(each.at, each.up, each.is_announced, each.amount or 0): each for each in switches}
    return tuple(by_time[key] for key in sorted(by_time))
