"""The plan in force is derived: from an upload, by the edits and reports in the log since.

Uploads and writes are stored as they came. A checkpoint is the result at some position in the log, so that only the
writes after it need be applied again. Older checkpoints let the plan be derived without any later write.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from majorant.errors import InputError, Problem
from majorant.model.plan import Plan
from majorant.model.schedule import Write
from majorant_store.records import LogEntry
from majorant_store.stored_form import encode, unpack_plan

CHECKPOINT_EVERY = 200  # updates
BYTES_PER_UPDATE = 4_096  # a larger one counts as several, since the log is trimmed only up to a checkpoint
RECENT_CHECKPOINTS = 2
SPREAD_CHECKPOINTS = 5  # over the length of the log
MOST_UPLOADS = 10
NOTHING_TO_MERGE = Problem(
    "cannot_merge", "No earlier upload of this plan is kept to compare the file with. Upload it once without merging."
)


class Source(NamedTuple):
    """A checkpoint, and the writes after it. None is an accepted upload or undo, since each of those gets one."""

    checkpoint: bytes
    writes: list[LogEntry]

    def plan(self) -> Plan:
        return replayed(unpack_plan(self.checkpoint), self.writes)


def applied(plan: Plan | None, write: LogEntry, upload: bytes | None = None, last_upload: bytes | None = None) -> Plan:
    """The plan after one write, or `InputError`. Only an upload can come first, and only a merge needs the last."""
    from majorant.document.updates import apply_write, replace_plan
    from majorant.document.updates.left_out import is_left_out
    from majorant.document.updates.merging import merged
    from majorant.model.validation import validate

    if upload is not None:
        new = unpack_plan(upload)
        if write.merges and plan and last_upload:
            new = merged(unpack_plan(last_upload), new, plan)
        elif write.merges and (plan or any(is_left_out(each.meta) for each in new.activities.values())):
            raise InputError(NOTHING_TO_MERGE)
        if plan is None:
            validate(new)
        plan = new if plan is None else replace_plan(plan, new)
    assert plan is not None
    return apply_write(plan, _as_write(write)) if write.updates or plan.clock == "wall" else plan


def replayed(plan: Plan, writes: Iterable[LogEntry]) -> Plan:
    """The plan after the accepted ones among these lists of updates."""
    from majorant.document.updates import replay

    return replay(plan, (_as_write(write) for write in writes if write.state == "accepted"))


def weight_of(writes: Iterable[LogEntry]) -> int:
    """Towards the next checkpoint."""
    return sum(max(1, len(write.updates), len(encode(write)) // BYTES_PER_UPDATE) for write in writes)


def outdated(
    checkpoints: Sequence[int], uploads: Sequence[int], kept_writes: int
) -> tuple[Collection[int], Collection[int]]:
    """Of the positions of a plan's checkpoints and uploads, each in order and with its newest, those to delete."""
    first = max(checkpoints[-1] - kept_writes + 1, *uploads[-MOST_UPLOADS - 1 : -MOST_UPLOADS], 0)
    usable = [position for position in checkpoints if position >= first]
    spread = {position * SPREAD_CHECKPOINTS // kept_writes: position for position in reversed(usable)}
    kept = {*spread.values(), *usable[-RECENT_CHECKPOINTS - 1 :]}
    # The upload behind the oldest checkpoint stays, for a merge to be compared with.
    return set(checkpoints) - kept, [position for position in uploads if position <= min(kept)][:-1]


def _as_write(write: LogEntry) -> Write:
    return Write(tuple(write.updates), write.received, write.assumed, write.stood)
