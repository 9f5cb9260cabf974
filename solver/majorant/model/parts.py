"""The parts in which an activity was worked: it is split where it was set aside, or moved to another machine.

Reports count by their times. Only those of one and the same time count by their order of arrival.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from majorant.model.calendars import calendars_of, combined_timeline
from majorant.model.choices import choice_taken, duration_with, take_resources
from majorant.model.downtime import stoppages
from majorant.model.facts import start_of, state_of
from majorant.model.plan import SECOND, Activity, Micros, Plan, Report, Step
from majorant.model.timeline import Timeline


class Part(NamedTuple):
    start: Micros | None  # None: nobody said
    end: Micros | None  # None for the last
    uses: tuple[str, ...]  # as in `Report`
    pause: Step | None = None  # the one that it follows
    begun_by: Step | None = None
    is_waiting: bool = False  # it was set aside, and has not been taken up


def parts_of(activity: Activity, report: Report) -> list[Part]:
    """At least one. A `progress` on another machine begins a part, while a `finished` only corrects the last."""
    parts: list[Part] = []
    for worked, pause in _between_pauses(report):
        if parts and not worked:
            parts[-1] = parts[-1]._replace(pause=_restated(parts[-1].pause, pause))
            continue
        waiting = parts.pop() if parts else Part(None, None, ())
        parts += _unbroken(activity, worked or ([pause] if pause else []), waiting)
        if pause:
            parts[-1:] = parts[-1]._replace(end=pause.at), Part(None, None, parts[-1].uses, pause, is_waiting=True)
    return [parts[0]._replace(start=start_of(report)), *parts[1:]]


def is_still_to_begin(activity: Activity, report: Report | None) -> bool:
    """Whether it is planned, or set aside."""
    return report is None or state_of(report) == "planned" or parts_of(activity, report)[-1].is_waiting


def with_parts(activity: Activity, report: Report) -> Report:
    """The report, with the fields that follow from its steps."""
    parts = parts_of(activity, report)
    return replace(report, uses=parts[-1].uses, is_split=len(parts) > 1)


def with_pause(activity: Activity, report: Report, pause: Step) -> Report:
    """Running work, set aside since it was last heard of. A later start had been corrected, and must not take it up."""
    steps = (step for step in report.steps if step.type != "started" or step.at <= pause.at)
    return with_parts(activity, replace(report, steps=(*steps, pause)))


def part_id(id: str, number: int) -> str:
    """No id in a plan has a control character."""
    return f"{id}\x1f{number}"


def whole_id(id: str) -> str:
    """Of the activity that this is, or is a part of."""
    return id.partition("\x1f")[0]


def expected_finish(plan: Plan, activity: Activity, report: Report) -> Micros:
    """Of running work in one part: when the reports say that its work is done, even if that has passed."""
    since, work = start_of(report) or 0, whole_duration(activity, report.uses)
    if progress := report.progress:
        since = max(since, progress.at, progress.at if progress.resumes is None else progress.resumes)
        work = progress.remaining
    timeline = timeline_of(plan, activity, report.uses)
    return timeline.first_fit(since, work)[1] if timeline and work else since + work


def first_start(report: Report) -> Micros | None:
    """A start that is reported after a pause only takes the work up again."""
    return next((step.at for step in _between_pauses(report)[0][0] if step.type == "started"), None)


def work_left(plan: Plan, activity: Activity, report: Report, parts: Sequence[Part]) -> Micros:
    """When the last part begins, and on its machine: the latest word on it, less the work done since."""
    since = parts[-2].end or 0
    words = *(part.begun_by for part in parts), report.progress, *(part.pause for part in parts)
    said = [(each.at, each.remaining) for each in words if each and each.remaining is not None]
    known = [(at, left) for at, left in said if at <= since and (report.estimated is None or report.estimated < at)]
    known_at, left = (
        max(reversed(known), key=lambda each: each[0]) if known else (None, whole_duration(activity, parts[0].uses))
    )
    for part, following in pairwise(parts):
        start, end = part.start or 0, part.end or 0
        if known_at is not None and (end < known_at or (end == known_at and following.start == end)):
            continue
        start = start if known_at is None else max(start, known_at)
        timeline = timeline_of(plan, activity, part.uses)
        left = max(0, left - (timeline.worked(end) - timeline.worked(start) if timeline else end - start))
        left = at_pace(left, whole_duration(activity, following.uses), whole_duration(activity, part.uses))
    return left


def at_pace(work: Micros, whole_there: Micros, whole_here: Micros) -> Micros:
    """What some work takes on another machine. Whole seconds keep the plan's tick coarse."""
    if whole_there == whole_here or not whole_here:
        return work
    return -(-work * whole_there // (whole_here * SECOND)) * SECOND


def timeline_of(plan: Plan, activity: Activity, ran_on: tuple[str, ...]) -> Timeline | None:
    """When work that has begun goes on. If it cannot be interrupted, only a breakdown stops it."""
    names = held_by(activity, ran_on)
    calendars = calendars_of(plan, activity, names) if activity.interruptible else ()
    return combined_timeline(plan, calendars, stoppages(plan, activity.location, names))


def held_by(activity: Activity, ran_on: tuple[str, ...]) -> tuple[str, ...]:
    choice = choice_taken(activity, ran_on)
    return tuple(option.resource for option in choice) if duration_with(activity, choice) else ()


def _restated(pause: Step | None, again: Step | None) -> Step | None:
    """A second pause of work that is already set aside may give a new remainder, and a new time to resume."""
    if not (pause and again):
        return pause
    remaining = pause.remaining if again.remaining is None else again.remaining
    return replace(pause, remaining=remaining, resumes=again.resumes)


def whole_duration(activity: Activity, ran_on: tuple[str, ...]) -> Micros:
    return duration_with(activity, choice_taken(activity, ran_on))


def _between_pauses(report: Report) -> list[tuple[list[Step], Step | None]]:
    """The reports up to each pause, and those after the last. Of several starts there, the one received last stands."""
    end = report.finished if state_of(report) == "finished" else None
    arrived, progress = list(report.steps), report.progress or report.overtaken
    if progress and not any(step.type == "progress" and step.at == progress.at for step in arrived):
        arrived.insert(0, Step(progress.at, "progress", remaining=progress.remaining))
    groups: list[tuple[list[Step], Step | None]] = []
    worked: list[Step] = []
    # A stored plan's presumed start is a progress without a remainder. It never takes work up after a pause.
    for step in sorted(arrived, key=lambda step: (step.type != "progress" or step.remaining is not None, step.at)):
        if end is not None and step.at > end and step.type != "started":
            continue
        if step.type != "paused":
            worked.append(step)
        elif end is None or step.at < end:
            groups.append((worked, step))
            worked = []
    groups.append((worked, None))
    for worked, _ in groups:
        starts = [step for step in arrived if step.type == "started" and any(step is each for each in worked)]
        if len(starts) > 1:
            named = next((step.uses for step in reversed(starts) if step.uses), ())
            worked[:] = [replace(starts[-1], uses=named), *(step for step in worked if step.type != "started")]
    return groups


def _unbroken(activity: Activity, steps: list[Step], waiting: Part) -> list[Part]:
    """The parts between two pauses: one for each machine."""
    begun = [step for step in steps if step.type in ("started", "progress")]
    first = min(begun, key=lambda step: step.at, default=None)
    scheduled = next((step.scheduled for step in steps if step.scheduled), ())
    uses = take_resources(activity, [*scheduled, *waiting.uses])
    parts, is_named = [Part(first.at if first else None, None, uses, waiting.pause, first)], False
    for step in steps:
        if step.uses:
            last = parts[-1]
            uses = take_resources(activity, [*step.uses, *last.uses])
            if is_named and uses != last.uses and step.type == "progress" and step.at > (last.start or 0):
                parts[-1:] = last._replace(end=step.at), Part(step.at, None, uses, begun_by=step)
            else:
                parts[-1] = last._replace(uses=uses)
            is_named = True
    return parts
