"""A plan's work and reports over all its life, whether archived or still in the schedule."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from majorant.errors import InputError, Problem
from majorant.expansion import Expansion
from majorant.model.downtime import Downtime, closures, downtimes
from majorant.model.history import finished_work, remarks_by_activity, work_of
from majorant.model.plan import Micros, Plan, Span, Work
from majorant.model.schedule import Schedule, Time
from majorant.model.timeline import FOREVER
from majorant.model.times import BadValue, TimeScale


class Note(Struct, frozen=True, omit_defaults=True):
    """A report, with what its sender said of it."""

    at: Time
    type: str
    activity: str | None = None
    resource: str | None = None
    location: str | None = None
    reason: str | None = None
    note: str | None = None


class Stoppage(NamedTuple):
    """A resource that is down, or a place that is closed."""

    resource: str | None
    location: str | None
    times: Downtime
    reason: str | None
    note: str | None


class Record:
    def __init__(self, plan: Plan, schedule: Schedule) -> None:
        self.plan, self.schedule, self.scale = plan, schedule, TimeScale(plan)
        self.now = self.scale.read_time(schedule.now)
        self.rows = {row.id: row for row in schedule.activities if row.id in plan.activities}
        self.remarks = remarks_by_activity(plan.facts.history)

    def time(self, name: str, value: object) -> Micros | None:
        """One that the asker gave."""
        try:
            return None if value is None else self.scale.read_time(value)
        except BadValue as bad:
            raise InputError(Problem("option", f'"{name}" {bad}')) from None

    def span(self, id: str) -> Span:
        return self.scale.read_time(self.rows[id].start), self.scale.read_time(self.rows[id].finish)

    def work(self, id: str) -> Work:
        """As the schedule has it."""
        activity = self.plan.activities[id]
        work = work_of(activity, *self.span(id), self.rows[id].uses)
        return replace(work, name=activity.name, location=activity.location)

    def parts(self, id: str) -> list[tuple[Micros, Micros, tuple[str, ...]]]:
        """When it holds which resources."""
        read, row = self.scale.read_time, self.rows[id]
        return [(read(each.start), read(each.finish), each.uses) for each in row.parts or (row,)]

    @cached_property
    def finished(self) -> dict[str, Work]:
        ids = (id for id, row in self.rows.items() if row.state == "finished")
        recent = (finished_work(self.plan, self.work(id), self.remarks.get(id, ())) for id in ids)
        return {work.id: work for work in (*self.plan.facts.history.archive, *recent)}

    def agreed(self) -> Iterator[tuple[Work, Span]]:
        """The work of every baseline, oldest first, each with the time for which that baseline was the newest."""
        commitments = self.plan.facts.history.commitments
        changes = [*(each.at for each in commitments), FOREVER]
        from_file = -FOREVER, changes[0]
        for work in self.plan.facts.history.archive:
            if work.baseline:
                yield replace(work, start=work.baseline[0], finish=work.baseline[1]), from_file
        for activity in self.plan.activities.values():
            if activity.baseline:
                yield work_of(activity, *activity.baseline, self.rows[activity.id].uses), from_file
        for commitment, until in zip(commitments, changes[1:], strict=True):
            yield from ((work, (commitment.at, until)) for work in commitment.work)

    @cached_property
    def stoppages(self) -> list[Stoppage]:
        """Each has the reason of its first report that gave one, which may be the `up`."""
        plan, found = Expansion(self.plan).plan, []  # a machine may be presumed to be up
        subjects = [(id, None, downtimes(plan, id), each) for id, each in self.plan.facts.switches.items()]
        for resource, location, spans, switches in (
            *subjects,
            *((None, id, closures(plan, id), each) for id, each in self.plan.facts.closures.items()),
        ):
            explained = [each for each in switches if each.reason or each.note]
            moments = [each.at for each in explained]
            for times in spans:
                during = explained[bisect_left(moments, times.start) : bisect_right(moments, times.end)]
                said = [x for x in during if (x.at > times.start if x.up else x.at < times.end)]
                said = [x for x in said if x.up or x.amount == times.amount] or said
                reason, note = (
                    next(filter(None, (getattr(x, name) for x in said)), None) for name in ("reason", "note")
                )
                found.append(Stoppage(resource, location, times, reason, note))
        return found

    def notes(self, start: Micros, end: Micros) -> list[Note]:
        """The reports of a period that have a reason or a note, in order of time."""
        facts, write = self.plan.facts, self.scale.write_time
        said = [(x, x.type, {"activity": x.activity}) for x in facts.history.remarks if is_within(x.at, start, end)]
        switches = [
            (switch, "up" if switch.up else "down", {subject: id})
            for subject, by_id in (("resource", facts.switches), ("location", facts.closures))
            for id, each in by_id.items()
            for switch in each
            if is_within(switch.at, start, end)
        ]
        notes = [
            (each.at, Note(write(each.at), type, **subject, reason=each.reason, note=each.note))
            for some in (said, switches)
            for each, type, subject in some
            if each.reason or each.note
        ]
        return [note for _, note in sorted(notes, key=lambda each: each[0])]


def is_within(time: Micros, start: Micros, end: Micros) -> bool:
    """An instant belongs to the period that it ends, and the plan's start to the one that it begins."""
    return start < time <= end or time == start == 0
