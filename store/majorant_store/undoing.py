"""Which write an undo withdraws, and what the plan is without it."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from majorant.document.fields import UPDATES
from majorant.errors import InputError, Problem
from majorant.model.plan import Plan
from majorant_store.derivation import applied
from majorant_store.records import CLOCK, LogEntry
from majorant_store.store import Store


class Withdrawal(NamedTuple):
    undo: LogEntry  # with what it withdraws filled in
    plan: Plan
    writes: list[LogEntry]  # the one that was named, and those that fell away with it
    first_revision: int  # the plan is as it was before this one, apart from the writes that stand since
    is_latest: bool  # none does


def withdrawal(store: Store, plan_id: str, undo: LogEntry) -> Withdrawal:
    """Raises `InputError` if there is no such write, or if the sender may not withdraw it."""
    withdrawn = store.writes.withdrawn(plan_id)
    target = _target(store, plan_id, undo.undoes, withdrawn)
    assert target.revision is not None
    plan, log, fell_away = store.plans.derived_without(plan_id, [target.revision])
    writes = [target, *fell_away]
    if not undo.may_undo_edits and (edit := next(filter(_is_edit, writes), None)):
        message = f'This would withdraw revision {edit.revision}, a change to the plan. That needs the role "plan".'
        raise InputError(Problem("role", message))
    undo = replace(undo, undoes=target.revision, fell_away=tuple(write.revision or 0 for write in fell_away))
    first = _first_withdrawn(target.revision, log)
    gone = {*withdrawn, target.revision, *undo.fell_away}
    standing = (w.revision for w in log if w.revision and w.kind != "undo" and w.revision not in gone)
    return Withdrawal(undo, applied(plan, undo), writes, first, all(revision < first for revision in standing))


def _target(store: Store, plan_id: str, revision: int | None, withdrawn: dict[int, int]) -> LogEntry:
    if revision in withdrawn:
        raise _refusal(f"Revision {revision} was withdrawn already, by revision {withdrawn[revision]}. See the log.")
    for write in store.writes.accepted(plan_id):
        stands = write.kind != "undo" and write.reporter != CLOCK and write.revision not in withdrawn
        if write.revision == revision or (revision is None and stands):
            if write.revision == 1:
                raise _refusal("The plan's first upload cannot be undone. Upload another, or delete the plan.")
            if write.kind == "undo":
                raise _refusal(f"Revision {revision} is an undo, which cannot be undone. Send the write again.")
            return write
        if revision and (write.revision or 0) < revision:
            break
    which = f"Revision {revision} is not" if revision else "No write that stands is"
    raise InputError(Problem("no_revision", f"{which} among the writes that are kept. See the plan's log."))


def _first_withdrawn(revision: int, log: Sequence[LogEntry]) -> int:
    """The schedule from before a write is of no use if an undo since has withdrawn something that it reflects."""
    for write in reversed(log):
        if write.withdraws and (write.revision or 0) > revision:
            revision = min(revision, *write.withdraws)
    return revision


def _is_edit(write: LogEntry) -> bool:
    return write.kind == "plan" or not all(UPDATES[update["type"]].is_report for update in write.updates)


def _refusal(message: str) -> InputError:
    return InputError(Problem("nothing_to_undo", message))
