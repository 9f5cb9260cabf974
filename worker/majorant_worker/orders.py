"""The orders that a revision starts from, other than the published ones: a preview's, or those before a mistake."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from msgspec.structs import replace

from majorant.errors import Problem
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule
from majorant.replanning import Rows, mistakes
from majorant_store.records import CLOCK, LogEntry, tag_of_revision
from majorant_store.store import Store
from majorant_store.undoing import Withdrawal
from majorant_store.what_ifs import Answer
from majorant_store.writes import digest_of

MOST_LISTED = 10
MOST_TICKS_PASSED = 1_440  # a day of the service's own
PREVIEW_OUTDATED = Problem(
    "preview_outdated", "The plan or the write has changed since the preview, so this schedule may differ from it."
)
_OF_ONE_REVISION = ("writes_dropped", PREVIEW_OUTDATED.code, "search_abandoned")


class Orders(NamedTuple):
    keep: Schedule | None = None  # was made for this very plan, and stands as it is
    candidates: Sequence[Rows] = ()
    warnings: tuple[Problem, ...] = ()

    @property
    def resumes_search(self) -> bool:
        """The search of the schedule to keep was cut short."""
        return self.keep is not None and self.keep.final is False


def after_undo(store: Store, plan_id: str, withdrawal: Withdrawal) -> Orders:
    warnings = (_dropped(withdrawal.undo),) if withdrawal.undo.fell_away else ()
    if (published := store.schedules.before(plan_id, withdrawal.first_revision)) is None:
        return Orders(warnings=warnings)
    earlier = published.schedule()
    # Writes that were decided together share a schedule, so the one from just before may never have been made.
    if withdrawal.is_latest and published.revision == withdrawal.first_revision - 1:
        lasting = [warning for warning in earlier.warnings if warning.code not in _OF_ONE_REVISION]
        return Orders(keep=replace(earlier, warnings=lasting), warnings=warnings)
    return Orders(candidates=[earlier.activities], warnings=warnings)


def is_as_previewed(answer: Answer, tag: str, write: LogEntry, upload: bytes | None) -> bool:
    """`tag` is that of the plan's newest schedule."""
    return (answer.preview.revision, answer.preview.question) == (tag_of_revision(tag), digest_of(write, upload))


def after_preview(answer: Answer | None, is_current: bool) -> Orders:
    if answer and is_current:
        return Orders(keep=answer.schedule)
    return Orders(candidates=[answer.schedule.activities] if answer else [], warnings=(PREVIEW_OUTDATED,))


def before_mistakes(store: Store, plan_id: str, plan: Plan, writes: Sequence[LogEntry]) -> list[Rows]:
    """The schedules that stood before the writes that these correct. `plan` is as it stood before these."""
    kept = store.settings.kept_revisions
    among_ticks = islice(store.writes.accepted(plan_id), kept + MOST_TICKS_PASSED)
    recent = islice((write for write in among_ticks if write.reporter != CLOCK), kept)
    updates = [update for write in writes for update in write.updates]
    revisions = mistakes(plan, updates, ((write.revision or 0, write.updates) for write in recent))
    earlier = {each.revision: each for revision in revisions if (each := store.schedules.before(plan_id, revision))}
    return [each.schedule().activities for each in earlier.values()]


def _dropped(undo: LogEntry) -> Problem:
    count = len(undo.fell_away)
    revisions = ", ".join(map(str, undo.fell_away[:MOST_LISTED])) + (", …" if count > MOST_LISTED else "")
    which = (
        f"revision {revisions} no longer fits, and was"
        if count == 1
        else f"revisions {revisions} no longer fit, and were"
    )
    return Problem(
        "writes_dropped", f"Without revision {undo.undoes}, {which} withdrawn too. Send again whatever still holds."
    )
