"""The handover: how a shift went, and what it leaves to the next."""

from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from majorant.errors import Problem, listed
from majorant.model.history import baseline_of, working_time
from majorant.model.parts import timeline_of
from majorant.model.plan import Micros, Work
from majorant.model.schedule import Number
from majorant.week.record import Note, Record, is_within
from majorant.week.review import Review, review_between
from majorant.week.sheet import Down, ResourceJobs, ShiftJob, down_between, job_of, jobs_in
from majorant.week.shifts import ShiftTimes, coming_shift, ending_shift

OF_MISSING_REPORTS = ("overrun", "out_of_sequence", "overlap", "missing_report", "presumed", "assumed_downtime")


class Handover(Struct, frozen=True):
    shift: ShiftTimes
    review: Review  # of the shift
    done: tuple[ShiftJob, ...]
    running: tuple[ShiftJob, ...]  # at its end, or now if that is sooner
    down: tuple[Down, ...]  # likewise
    notes: tuple[Note, ...]
    missing: tuple[Problem, ...]  # reports that are missing or presumed, as things stand now
    next_shift: ShiftTimes
    next: tuple[ResourceJobs, ...]  # each resource's first job in it


def handover(record: Record, at: object = None) -> Handover:
    """Of the shift that led up to this time, by default now."""
    plan, time = record.plan, record.time("at", at)
    time = record.now if time is None else time
    shift = ending_shift(plan, time) if time else coming_shift(plan, time)
    following, cut = coming_shift(plan, shift.end), min(shift.end, record.now)
    done = [work for work in record.finished.values() if is_within(work.finish, shift.start, shift.end)]
    return Handover(
        shift.written(record.scale),
        review_between(record, shift.start, shift.end),
        done=tuple(job_of(record, work, "finished") for work in sorted(done, key=lambda work: work.finish)),
        running=tuple(_running(record, cut)),
        down=down_between(record, cut, cut + 1),
        notes=tuple(record.notes(shift.start, shift.end)),
        missing=tuple(_missing(record, done)),
        next_shift=following.written(record.scale),
        next=tuple(replace(each, jobs=each.jobs[:1]) for each in jobs_in(record, following)),
    )


def _running(record: Record, time: Micros) -> Iterator[ShiftJob]:
    unfinished = [record.work(id) for id, row in record.rows.items() if row.state == "started"]
    since_finished = [work for work in record.finished.values() if work.finish > time]
    for work in (*unfinished, *since_finished):
        if work.start <= time:
            yield replace(job_of(record, work, "started"), remaining=_remaining(record, work, time))


def _remaining(record: Record, work: Work, time: Micros) -> Number | None:
    """Archived work has no calendars left to count it on."""
    plan = record.plan
    if (activity := plan.activities.get(work.id)) is None:
        return None
    progress = plan.facts.reports[work.id].progress if work.id in plan.facts.reports else None
    if progress and progress.resumes is not None and progress.at <= time:
        time = max(time, progress.resumes)
    parts = record.parts(work.id)
    left = sum(working_time(timeline_of(plan, activity, uses), max(a, time), b) for a, b, uses in parts)
    return record.scale.write_duration(left, record.scale.day_of(activity.calendar))


def _missing(record: Record, done: list[Work]) -> Iterator[Problem]:
    """Warnings about work that ended in other shifts are old news."""
    rows, baseline = record.rows, baseline_of(record.plan)
    current = {work.id for work in done} | {id for id, row in rows.items() if row.state != "finished"}
    for warning in record.schedule.warnings:
        if warning.code in OF_MISSING_REPORTS and not (warning.activities and current.isdisjoint(warning.activities)):
            yield warning
    if presumed := [id for id, row in rows.items() if row.presumed and id in current]:
        yield Problem("presumed", f"Other reports only imply the state of {listed(presumed)}.", tuple(presumed))
    ready = (id for id, row in rows.items() if row.state == "planned" and row.held_by.kind == "now")
    if silent := [id for id in ready if baseline.get(id, (0, 0))[0] < record.now]:
        yield Problem("not_begun", f"{listed(silent)} could have begun, but no start is reported.", tuple(silent))
