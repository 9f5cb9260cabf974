"""What a plan remembers of its work: what was agreed, what was done, and where time was lost."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from msgspec.structs import replace

from majorant.model.parts import parts_of, timeline_of, whole_duration
from majorant.model.plan import Activity, History, Loss, Micros, Plan, Remark, Report, Span, Work
from majorant.model.timeline import Timeline


def work_of(activity: Activity, start: Micros, finish: Micros, uses: tuple[str, ...]) -> Work:
    """As much as a commitment keeps."""
    return Work(activity.id, start, finish, uses, activity.kind, activity.quantity)


def finished_work(plan: Plan, work: Work, remarks: Sequence[Remark]) -> Work:
    """With all that the archive keeps. `remarks` are those on this activity."""
    activity, report = plan.activities[work.id], plan.facts.reports.get(work.id, Report())
    return replace(
        work,
        name=activity.name,
        location=activity.location,
        calendar=activity.calendar,
        duration=planned_duration(activity, report, work.uses),
        baseline=activity.baseline,
        consumes=activity.consumes,
        produces=activity.produces,
        losses=tuple(losses_of(plan, activity, (work.start, work.finish), remarks)),
    )


def planned_duration(activity: Activity, report: Report | None, uses: tuple[str, ...]) -> Micros:
    """The planner's, whatever the site has estimated since."""
    if report is None or report.planned is None:
        return whole_duration(activity, uses)
    return max((each.duration or 0 for each in report.planned_on if each.resource in uses), default=report.planned)


def working_time(timeline: Timeline | None, start: Micros, end: Micros) -> Micros:
    return max(0, timeline.worked(end) - timeline.worked(start) if timeline else end - start)


def losses_of(plan: Plan, activity: Activity, span: Span, remarks: Sequence[Remark]) -> Iterator[Loss]:
    """The pauses and the overrun for which a report gave a reason. Breakdowns are left out, as they count apart."""
    reasons = [each for each in remarks if each.reason]
    if not reasons or (report := plan.facts.reports.get(activity.id)) is None:
        return
    parts, paused = parts_of(activity, report), {each.at: each.reason for each in reasons if each.type == "paused"}
    for part, following in pairwise(parts):
        if part.end is not None and (reason := paused.get(part.end)):
            until = span[1] if following.start is None else following.start
            if time := working_time(timeline_of(plan, activity, part.uses), part.end, until):
                yield Loss(until, time, reason)
    slow = [each.reason for each in reasons if each.type in ("duration", "progress", "finished")]
    worked = sum(
        working_time(timeline_of(plan, activity, part.uses), start, span[1] if part.end is None else part.end)
        for part, start in zip(parts, [span[0], *(each.start for each in parts[1:])], strict=True)
        if start is not None
    )
    if slow and (over := worked - planned_duration(activity, report, parts[0].uses)) > 0:
        yield Loss(span[1], over, slow[-1] or "")


def remarks_by_activity(history: History) -> dict[str, list[Remark]]:
    """Each in order of time."""
    found: dict[str, list[Remark]] = {}
    for remark in sorted(history.remarks, key=lambda each: each.at):
        if remark.activity:
            found.setdefault(remark.activity, []).append(remark)
    return found


def baseline_of(plan: Plan) -> dict[str, Span]:
    """By activity: the newest commitment's times, or before the first those that the file gave."""
    if commitments := plan.facts.history.commitments:
        return {work.id: (work.start, work.finish) for work in commitments[-1].work}
    return {id: each.baseline for id, each in plan.activities.items() if each.baseline}


def joined(old: History, new: History) -> History:
    """Where both know of the same thing, the old one stands: the new one can only be a copy that was made earlier."""
    commitments = {each.at: each for each in (*new.commitments, *old.commitments)}
    archive = {each.id: each for each in (*new.archive, *old.archive)}
    remarks = dict.fromkeys((*old.remarks, *new.remarks))
    return History(tuple(commitments[at] for at in sorted(commitments)), tuple(archive.values()), tuple(remarks))


def carried_over(history: History, shift: Micros, ids: Mapping[str, str]) -> History:
    """For a new upload, whose times are later by `shift`, and whose activities have these ids."""

    def moved(work: Work, id: str) -> Work:
        baseline = work.baseline and (work.baseline[0] + shift, work.baseline[1] + shift)
        losses = tuple(replace(each, at=each.at + shift) for each in work.losses)
        times = {"start": work.start + shift, "finish": work.finish + shift}
        return replace(work, id=id, **times, baseline=baseline, losses=losses)

    if not shift and all(old == new for old, new in ids.items()):
        return history
    return History(
        tuple(
            replace(each, at=each.at + shift, work=tuple(moved(x, ids.get(x.id, x.id)) for x in each.work))
            for each in history.commitments
        ),
        tuple(moved(each, each.id) for each in history.archive),
        tuple(replace(x, at=x.at + shift, activity=ids.get(x.activity or "", x.activity)) for x in history.remarks),
    )
