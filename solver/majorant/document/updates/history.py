"""The updates that add to a plan's history: `committed`, `archived`, and any with a reason or a note."""

from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from majorant.document.kinds import read_quantity
from majorant.document.updates.amendment import Amendment
from majorant.document.updates.archiving import take_out
from majorant.document.values import Fields, read_id, read_text
from majorant.model.calendars import calendar_timeline
from majorant.model.choices import offered_to
from majorant.model.cycles import members_by_contour
from majorant.model.facts import start_of, state_of
from majorant.model.history import finished_work, remarks_by_activity, work_of
from majorant.model.junctions import direct_links
from majorant.model.parts import held_by
from majorant.model.plan import Commitment, Remark, Resource, Work

NEED_A_SCHEDULE = ("committed", "archived")


def committed(plan: Amendment, update: Fields) -> None:
    """An earlier commitment is kept for the time before this one, so that committing again rewrites no review."""
    at, work = plan.at(update), tuple(_as_scheduled(plan, update))
    earlier = [each for each in plan.history.commitments if each.at < at]
    earlier[-1:] = [replace(each, work=tuple(x for x in each.work if x.start <= at)) for each in earlier[-1:]]
    new = Commitment(at, update.get("name", read_text, None), work)
    plan.history = replace(plan.history, commitments=(*earlier, new))


def archived(plan: Amendment, update: Fields) -> None:
    before = update.require("before", plan.scale.read_time, 0)
    done = {work.id: work for work in _as_scheduled(plan, update)}
    staying = set(_still_needed(plan, done))
    if plan.original.replanning.missing_reports == "presume":
        staying |= set(_evidence(plan, done, staying))
    current, remarks = plan.plan(), remarks_by_activity(plan.history)
    leaving = [
        finished_work(current, work, remarks.get(id, ()))
        for id, work in done.items()
        if work.finish < before and id not in staying
    ]
    plan.history = replace(plan.history, archive=(*plan.history.archive, *leaving))
    take_out(plan)


def remark(plan: Amendment, type: str, update: Fields) -> None:
    """A `down` or an `up` keeps its own reason and note."""
    subject = update.values.get("activity")
    activity = None if subject is None else read_id(subject["id"] if isinstance(subject, dict) else subject)
    if type == "retracted" and activity:
        others = tuple(each for each in plan.history.remarks if each.activity != activity)
        plan.history = replace(plan.history, remarks=others)
    if type not in ("down", "up") and any(map(update.has, ("reason", "note", "done"))):
        reason, note = (update.get(name, read_text, None) for name in ("reason", "note"))
        at, done = update.get("at", plan.scale.read_time, plan.now), update.get("done", read_quantity, None)
        plan.new_remarks.append(Remark(at, type, activity, reason, note, done))


def _as_scheduled(plan: Amendment, update: Fields) -> Iterator[Work]:
    """When the plan is derived again without an earlier write, some of the work may be gone, or no longer finished."""
    if (rows := next(plan.stood, None)) is None:
        update.fault(
            "no_schedule", "it needs the plan's schedule, so it cannot be part of the plan. Send it afterwards."
        )
    for row in rows or ():
        is_void = row.is_reported and state_of(plan.reports.get(row.id)) != "finished"
        if row.id in plan.activities and not is_void:
            start, finish = map(plan.scale.read_time, (row.start, row.finish))
            yield work_of(plan.activities[row.id], start, finish, row.uses)


def _still_needed(plan: Amendment, done: Mapping[str, Work]) -> Iterator[str]:
    """The finished work that binds the rest in a way that no plain bound can say."""
    current, members = plan.plan(), members_by_contour(plan.activities.values())
    retains = current.replanning.out_of_sequence == "retain"
    waiting = [each for id, each in plan.activities.items() if id not in done]
    unfinished = {each.id for each in waiting}
    yield from (id for id, work in done.items() if work.finish + plan.activities[id].tail > plan.now)
    for activity in waiting:
        yield from (x.predecessor for x in direct_links(current, activity, members) if x.max_lag is not None)
    while retains and (
        early := {
            id
            for id in done.keys() - unfinished
            if any(link.predecessor in unfinished for link in direct_links(current, plan.activities[id], members))
        }
    ):
        unfinished |= early
        yield from early
    for resource in plan.resources.values():
        if resource.travel or resource.changeover:
            own = sorted((work for work in done.values() if resource.id in work.uses), key=lambda work: work.finish)
            yield from _last_setup(plan, resource, own, unfinished)


def _evidence(plan: Amendment, done: Mapping[str, Work], staying: set[str]) -> Iterator[str]:
    """The finished work from which something is presumed of what stays in the plan."""
    unreported = [done[id].finish for id in staying if id in done and state_of(plan.reports.get(id)) != "finished"]
    since = {
        id: switches[-1].at
        for id, switches in plan.switches.items()
        if not switches[-1].up and switches[-1].until is None
    }
    for id, report in plan.reports.items():
        if id not in done and (start := start_of(report)) is not None:
            since |= {name: min(start, since.get(name, start)) for name in held_by(plan.activities[id], report.uses)}
    for resource, time in since.items():
        later = [work for work in done.values() if resource in work.uses and work.start >= time]
        yield from [work.id for work in sorted(later, key=lambda work: work.start)][:1]
    yield from (id for id, work in done.items() if unreported and work.finish >= min(unreported))


def _last_setup(plan: Amendment, resource: Resource, own: list[Work], unfinished: set[str]) -> Iterator[str]:
    """The jobs that say where a machine is and what it is set up for, while its next job may have to wait for that."""
    trip, change = (
        max((time for row in (table or {}).values() for time in row.values()), default=0)
        for table in (resource.travel, resource.changeover)
    )
    ready = (own[-1].finish if own else 0) + trip
    timeline = calendar_timeline(plan.plan(), resource.calendar)
    ready = timeline.first_fit(ready, change)[1] if timeline and change else ready + change
    coming = [plan.activities[id] for id in unfinished if resource.id in offered_to(plan.activities[id])]
    for field in ("location",) * bool(trip) + ("family",) * bool(change):
        last = [work.id for work in own if getattr(plan.activities[work.id], field)][-1:]
        if last and (ready > plan.now or not all(getattr(each, field) for each in coming)):
            yield from (*last, own[-1].id)
