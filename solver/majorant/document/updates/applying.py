"""Applying a list of updates, all or nothing."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, get_args

from majorant.document.fields import UPDATES
from majorant.document.updates import edits, history, reports
from majorant.document.updates.amendment import Amendment
from majorant.document.updates.shapes import shaped
from majorant.document.values import Faults, Fields
from majorant.errors import InputError, Problem, shown
from majorant.model.plan import SECOND, Plan, StepType
from majorant.model.schedule import Assumed, Schedule, Write
from majorant.model.validation import impossible_logic, impossible_work, past_limits

# Each type of update has a function of its own name, but for the one that would hide a built-in.
_HANDLERS: dict[str, Callable[[Amendment, Fields], None]] = {
    type: getattr(reports if each.is_report else edits, "chosen_next" if type == "next" else type)
    for type, each in UPDATES.items()
    if type not in history.NEED_A_SCHEDULE
} | {"committed": history.committed, "archived": history.archived}


def new_write(updates: Sequence[Any], schedule: Schedule | None = None, wall: datetime | None = None) -> Write:
    """The updates, with all that is needed to apply them again later to the same effect.

    `schedule` is the published one, for what a report leaves unsaid: when work began, and on which machine.
    `wall` is when the updates arrived, which is `now` for a plan on the wall clock.
    """
    named = {str(each.get("activity")).strip() for each in updates if _may_begin_work(each)}
    rows = schedule.activities if schedule and named else ()
    return Write(tuple(updates), wall, {row.id: Assumed(row.start, row.uses) for row in rows if row.id in named})


def apply_updates(
    plan: Plan, updates: Sequence[Any], schedule: Schedule | None = None, wall: datetime | None = None
) -> Plan:
    return apply_write(plan, new_write(updates, schedule, wall))


def apply_write(plan: Plan, write: Write) -> Plan:
    """The plan after this write, or `InputError`. It shares with the old plan every value that is the same."""
    faults = Faults()
    amendment = Amendment(plan, write.assumed, write.stood)
    if write.wall and plan.clock == "wall":
        amendment.move_clock(amendment.scale.from_datetime(write.wall) // SECOND * SECOND)
    for type, update in shaped(faults, write.updates):
        if not UPDATES[type].is_report:
            reports.clock(amendment, update)
        _HANDLERS[type](amendment, update)
        history.remark(amendment, type, update)
    for id, update in amendment.touched.items():
        if id not in plan.activities and id in amendment.archived_ids:
            update.fault("duplicate_id", f"{shown(id)} is the id of archived work. Give the new work another.")
        reports.check_order_of_events(amendment, id, update)
    amended = amendment.plan()
    to_check = amended.activities if amendment.resources_changed else amendment.touched
    faults.problems += impossible_work(amended, (amended.activities[id] for id in to_check))
    if amendment.relinked:
        faults.problems += _newly_impossible(plan, amended)
    if amendment.grew:
        faults.problems += past_limits(amended)
    faults.raise_any()
    return amended


def _newly_impossible(plan: Plan, amended: Plan) -> list[Problem]:
    """What a retraction has brought to light must not block every later edit."""
    problems = impossible_logic(amended)
    known = {problem.code for problem in impossible_logic(plan)} if problems else ()
    return [problem for problem in problems if problem.code not in known]


def replay(plan: Plan, writes: Iterable[Write]) -> Plan:
    """The plan after writes that were once accepted, had only these been sent: one that no longer fits is refused."""
    for write in writes:
        with suppress(InputError):
            plan = apply_write(plan, write)
    return plan


def _may_begin_work(update: object) -> bool:
    return isinstance(update, dict) and str(update.get("type")).strip().lower() in get_args(StepType)
