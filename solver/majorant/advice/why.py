"""The chain of waits from an activity back to its first cause."""

from collections.abc import Iterator
from functools import cached_property

from msgspec import Struct

from majorant.errors import InputError, Problem, did_you_mean, shown
from majorant.model.calendars import calendars_of, combined_timeline
from majorant.model.cycles import members_by_contour
from majorant.model.facts import events_in
from majorant.model.history import baseline_of, planned_duration, working_time
from majorant.model.junctions import direct_links
from majorant.model.plan import Micros
from majorant.model.schedule import Hold, Number, Time
from majorant.week.pages import as_text, local
from majorant.week.record import Note, Record

_WAITS_FOR = {
    "link": "follows {activity}",
    "resource": "waits for {resource}",
    "location": "waits for the place {location}",
    "material": "waits for {material}",
    "max_lag": "is put off so that {activity} can follow in time",
    "calendar": "waits for working time",
    "not_before": "may not start sooner",
    "pin": "is pinned",
    "now": "can start now",
    "as_late_as_possible": "starts as late as it can",
    "wait": "waits because that gives a better schedule",
}


class ChainStep(Struct, frozen=True):
    activity: str
    held_by: Hold
    start: Time
    finish: Time
    waited: Number  # elapsed, from when the next step of the chain let it go. A link's lag is not counted
    overran: Number  # working time beyond the planner's duration, with breakdowns and pauses
    slip: Number | None  # of its finish, against the baseline
    reports: tuple[Note, ...]  # the breakdowns, estimates and notes behind that
    summary: str


class Why(Struct, frozen=True):
    chain: tuple[ChainStep, ...]


def why(record: Record, id: str) -> Why:
    """An order's chain begins with the activity that ends it."""
    plan, chains = record.plan, Chains(record)
    if id not in record.rows and (last := chains.last_of(id)):
        id = last
    if id not in record.rows:
        if id in record.finished:
            raise InputError(Problem("archived", f"{shown(id)} has been archived. See the review of its period."))
        hint = did_you_mean(id, [*plan.activities, *plan.orders])
        raise InputError(Problem("unknown_activity", f"The plan has no activity or order {shown(id)}.{hint}"))
    return Why(tuple(chains.step(*each) for each in chains.back_from(id)))


class Chains:
    def __init__(self, record: Record) -> None:
        self._record, self._baseline = record, baseline_of(record.plan)

    def last_of(self, order: str) -> str | None:
        members = (id for id in self._record.rows if self._record.plan.activities[id].order == order)
        return max(members, key=lambda id: self._record.span(id)[1], default=None)

    def back_from(self, id: str | None) -> Iterator[tuple[str, str | None]]:
        """Each activity, with the one that held it. A maximum lag can lead round in a circle."""
        seen = set()
        while id is not None and id in self._record.rows and id not in seen:
            seen.add(id)
            hold = self._record.rows[id].held_by
            held_by = self._made_late_by(id) if hold.kind in ("reported", "now") else hold.activity
            yield id, held_by
            id = held_by

    def step(self, id: str, held_by: str | None) -> ChainStep:
        record, row, activity = self._record, self._record.rows[id], self._record.plan.activities[id]
        plan, scale, (start, finish) = record.plan, record.scale, record.span(id)
        since = min(start, self.ready_since(id, held_by))
        calendars = calendars_of(plan, activity, row.uses) if activity.interruptible else ()
        taken = working_time(combined_timeline(plan, calendars), start, finish)
        overran = max(0, taken - planned_duration(activity, plan.facts.reports.get(id), row.uses))
        reports, day = tuple(self._reports(id, since, finish)), scale.day_of(activity.calendar)
        words = [f"{shown(id)} {self._hold_in_words(id, held_by)}"]
        words += [f"which costs {scale.in_words(start - since)}"] * (start > since)
        words += [
            f"and {'took' if row.state == 'finished' else 'takes'} {scale.in_words(overran, day)} longer than planned"
        ] * (overran > 0)
        return ChainStep(
            id,
            row.held_by,
            row.start,
            row.finish,
            waited=scale.write_duration(start - since),
            overran=scale.write_duration(overran, day),
            slip=scale.write_duration(finish - self._baseline[id][1]) if id in self._baseline else None,
            reports=reports,
            summary=" ".join([f"{', '.join(words)}.", *map(_report_in_words, reports)]),
        )

    def ready_since(self, id: str, held_by: str | None) -> Micros:
        """When it could have started, had nothing but the work before it held it."""
        record, start, kind = self._record, self._record.span(id)[0], self._record.rows[id].held_by.kind
        if kind in ("link", "max_lag"):
            return start
        if held_by in record.rows:
            return record.span(held_by)[1]
        if kind in ("reported", "now"):
            return self._baseline[id][0] if id in self._baseline else start
        return max([record.now, *(record.span(each)[1] for each in self._predecessors(id))])

    def _made_late_by(self, id: str) -> str | None:
        """Where the schedule names no cause: what ended last before it, if that was past its planned start."""
        record = self._record
        if id not in self._baseline:
            return None
        machines = (each for each in record.rows[id].uses if record.plan.resources[each].capacity == 1)
        orders = (record.schedule.sequences.get(machine, []) for machine in machines)
        before = [*self._predecessors(id), *(each[each.index(id) - 1] for each in orders if id in each[1:])]
        ends = [
            (end, each)
            for each in before
            if self._baseline[id][0] < (end := record.span(each)[1]) <= record.span(id)[0]
        ]
        return max(ends)[1] if ends else None

    def _predecessors(self, id: str) -> list[str]:
        plan = self._record.plan
        return [link.predecessor for link in direct_links(plan, plan.activities[id], self._members)]

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        return members_by_contour(self._record.plan.activities.values())

    def _reports(self, id: str, since: Micros, finish: Micros) -> Iterator[Note]:
        record, write = self._record, self._record.scale.write_time
        place, uses = record.plan.activities[id].location, {each for *_, uses in record.parts(id) for each in uses}
        for resource, location, times, reason, note in record.stoppages:
            if (resource in uses or (location and location == place)) and times.start < finish and times.end > since:
                yield Note(write(times.start), "down", None, resource, location, reason, note)
        said = {(each.at, each.type): each for each in record.remarks.get(id, ()) if each.reason or each.note}
        if report := record.plan.facts.reports.get(id):
            plain = [(at, type) for type, at in events_in(report) if type in ("duration", "progress", "paused")]
            yield from (Note(write(at), type, id) for at, type in plain if (at, type) not in said)
        yield from (Note(write(x.at), x.type, id, reason=x.reason, note=x.note) for x in said.values())

    def _hold_in_words(self, id: str, held_by: str | None) -> str:
        hold = self._record.rows[id].held_by
        names = {name: shown(getattr(hold, name)) for name in ("activity", "resource", "location", "material")}
        words = _WAITS_FOR.get(hold.kind, "has begun").format(**names)
        after = f" after {shown(held_by)}" if held_by and hold.kind not in ("link", "max_lag") else ""
        return words + after + " and its travel" * bool(hold.travel) + " and a changeover" * bool(hold.changeover)


def _report_in_words(report: Note) -> str:
    said = "; ".join(filter(None, (report.reason, report.note)))
    subject = f" of {shown(report.resource or report.location)}" if report.type == "down" else ""
    return f'Reported: "{report.type}"{subject} at {as_text(local(report.at))}{f" ({said})" if said else ""}.'
