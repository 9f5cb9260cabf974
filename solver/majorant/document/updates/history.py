"""The updates that add to a plan's history: `committed`, `archived`, and any with a reason or a note."""

from collections.abc import Iterator

from msgspec.structs import replace

from majorant.document.kinds import read_quantity
from majorant.document.updates.amendment import Amendment
from majorant.document.updates.archiving import take_out
from majorant.document.updates.reports import in_order
from majorant.document.updates.still_needed import still_needed
from majorant.document.values import Fields, read_id, read_text
from majorant.model.downtime import outages
from majorant.model.facts import state_of
from majorant.model.history import finished_work, remarks_by_activity, work_of
from majorant.model.parts import whole_duration
from majorant.model.plan import Commitment, Micros, Plan, Remark, Switch, Work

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
    current, remarks = plan.plan(), remarks_by_activity(plan.history)
    staying = still_needed(current, done)
    leaving = [
        finished_work(current, work, remarks.get(id, ()))
        for id, work in done.items()
        if work.finish < before and id not in staying
    ]
    plan.history = replace(plan.history, archive=(*plan.history.archive, *leaving))
    if current.replanning.missing_reports == "presume":
        _record_presumed_repairs(plan, current, [x for x in leaving if state_of(plan.reports.get(x.id)) == "finished"])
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


def _record_presumed_repairs(plan: Amendment, current: Plan, leaving: list[Work]) -> None:
    """A machine that was presumed up, since work began on it, must not go down again when that work leaves."""

    def began(work: Work) -> Micros:
        started = plan.reports[work.id].started
        return work.finish - whole_duration(plan.activities[work.id], work.uses) if started is None else started

    for id in (id for id in current.facts.switches if current.resources[id].capacity == 1):
        starts = [began(work) for work in leaving if id in work.uses]
        for since, until in outages(current, id):
            if begun := [start for start in starts if since < start < until]:
                plan.switches[id] = in_order([*plan.switches[id], Switch(min(begun), up=True)])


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
