"""Applying a list of updates, all or nothing."""

from collections.abc import Callable, Sequence
from datetime import datetime

from msgspec.structs import replace

from majorant.cycles import find_cycles
from majorant.document.fields import Faults, Fields
from majorant.document.update_shapes import shaped
from majorant.errors import Problem
from majorant.facts import state_of
from majorant.plan import SECOND, Facts, Plan, Progress, Report, Switch
from majorant.schedule import Schedule
from majorant.times import TimeScale
from majorant.updates import edits, reports
from majorant.updates.amendment import Amendment
from majorant.validation import impossible_work, past_limits, validate

Handler = Callable[[Amendment, Fields], None]

_REPORTS: dict[str, Handler] = {
    "duration": reports.duration,
    "started": reports.started,
    "progress": reports.progress,
    "finished": reports.finished,
    "retracted": reports.retracted,
    "down": reports.down,
    "up": reports.up,
    "clock": reports.clock,
}
_EDITS: dict[str, Handler] = {
    "pinned": edits.pinned,
    "unpinned": edits.unpinned,
    "added": edits.added,
    "removed": edits.removed,
    "linked": edits.linked,
    "unlinked": edits.unlinked,
}


def apply_updates(
    plan: Plan, updates: Sequence[object], schedule: Schedule | None = None, wall: datetime | None = None
) -> Plan:
    """The plan after these updates, or `InputError`.

    `schedule` is the published one, for what a report leaves unsaid: when work began, and on which machine.
    `wall` is when the updates arrived, which is `now` for a plan on the wall clock.
    """
    faults = Faults()
    amendment = Amendment(plan, schedule)
    if wall and plan.clock == "wall":
        amendment.move_clock(amendment.scale.from_datetime(wall) // SECOND * SECOND)
    for type, update in shaped(faults, updates):
        if type in _EDITS:
            reports.clock(amendment, update)
        (_EDITS.get(type) or _REPORTS[type])(amendment, update)
    for id, update in amendment.touched.items():
        reports.check_order_of_events(amendment, id, update)
    amended = amendment.plan()
    faults.problems += impossible_work(amended, (amended.activities[id] for id in amendment.touched))
    if amendment.relinked:
        faults.problems += find_cycles(amended.activities)
    if amendment.grew:
        faults.problems += past_limits(amended)
    faults.raise_any()
    return amended


def replace_plan(old: Plan, new: Plan) -> Plan:
    """The new plan, with the progress, pins and breakdowns of whatever remains. Its own reports come first."""
    amendment = Amendment(new, None)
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
