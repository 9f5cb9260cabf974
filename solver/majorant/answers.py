"""The library's verbs for the shift and the week. Each takes a plan and its schedule, as `replan` does."""

from collections.abc import Sequence
from datetime import datetime

from majorant.advice import quote as quoting
from majorant.advice import remedies as remedying
from majorant.advice import why as chains
from majorant.advice.trials import effort_for
from majorant.document import check_updates
from majorant.errors import InputError, Problem
from majorant.library import Document, as_plan, plan_behind
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule, Time
from majorant.week import handover as handing_over
from majorant.week import loading, sheet
from majorant.week import review as reviewing
from majorant.week.record import Record

Moment = Time | datetime | None


def why(plan: Plan | Document, schedule: Schedule, id: str) -> chains.Why:
    """The chain of waits from an activity or an order back to its first cause."""
    return chains.why(_record(plan, schedule), id)


def review(plan: Plan | Document, schedule: Schedule, start: Moment = None, end: Moment = None) -> reviewing.Review:
    """A period against its baseline: by default, from the newest commitment until now."""
    return reviewing.review(_record(plan, schedule), start, end)


def handover(plan: Plan | Document, schedule: Schedule, at: Moment = None) -> handing_over.Handover:
    """How the shift went that led up to this time, and what it leaves to the next."""
    return handing_over.handover(_record(plan, schedule), at)


def shift_sheet(plan: Plan | Document, schedule: Schedule, at: Moment = None) -> sheet.ShiftSheet:
    """Each resource's jobs in the shift that goes on from this time."""
    return sheet.shift_sheet(_record(plan, schedule), at)


def resource_load(
    plan: Plan | Document, schedule: Schedule, start: Moment = None, end: Moment = None, step: Time | None = None
) -> loading.Load:
    """How much of each resource is held and how much there is, in steps of this length."""
    return loading.resource_load(_record(plan, schedule), start, end, step)


def quote(
    plan: Plan | Document,
    schedule: Schedule,
    updates: Sequence[Document] | Document,
    *,
    iterations: int | None = None,
    seed: int = 0,
) -> quoting.Quote:
    """When the work in some `added` updates could be done."""
    return quoting.quote(_record(plan, schedule), check_updates(updates), effort_for(schedule, iterations, seed))


def remedies(
    plan: Plan | Document, schedule: Schedule, *, iterations: int | None = None, seed: int = 0
) -> remedying.Remedies:
    """What a manager could do about the late work, or else the finish. `replan` then keeps what each one promised."""
    answer, schedules = remedying.remedies(_record(plan, schedule), effort_for(schedule, iterations, seed))
    vars(schedule)["promised"] = [(x.updates, each) for x, each in zip(answer.remedies, schedules, strict=True)]
    return answer


def _record(plan: Plan | Document, schedule: Schedule) -> Record:
    current = plan_behind(as_plan(plan), schedule)
    if current.activities.keys() != {row.id for row in schedule.activities}:
        raise InputError(Problem("other_plan", "The schedule has other activities than the plan. Replan it first."))
    return Record(current, schedule)
