"""Which earlier writes a list of updates corrects, so that the orders from before the mistake can be tried again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar

from msgspec.structs import replace

from majorant.model.facts import state_of
from majorant.model.plan import Plan
from majorant.model.schedule import Cause
from majorant.reporting.changes import causes_of

T = TypeVar("T")
Updates = Sequence[Mapping[str, Any]]

MOST_MISTAKES = 2  # each costs about as much as a repair
_TAKES_BACK = {
    "retracted": ("duration", "started", "progress", "paused", "finished", "down", "up", "clock"),
    "unpinned": ("pinned", "next"),
    "unlinked": ("linked",),
    "removed": ("added",),
    "up": ("up", "down"),
    "clock": (),
}
# A new estimate is far more often news than a correction, unless it follows the last one closely.
_ESTIMATES, ESTIMATE_CORRECTED_WITHIN = ("duration", "progress", "paused", "changed"), 5  # writes
_RECURRING = ("progress", "paused", "down", "up")  # at another time, one of these is news and not a correction


def mistakes(plan: Plan, updates: Updates, earlier: Iterable[tuple[T, Updates]]) -> list[T]:
    """The labels of the writes that the updates repeat or take back. `plan` is as it stood before the updates.

    `earlier` has each write's label and updates, newest first, and is read only as far as needed.
    """
    suspects = dict(_corrected(plan, updates))
    if not suspects:
        return []

    if all(cause.type in _ESTIMATES for cause in suspects):
        earlier = islice(earlier, ESTIMATE_CORRECTED_WITHIN)

    def is_corrected(sent: Updates) -> bool:
        pairs = zip(causes_of(sent), sent, strict=True)
        return any(cause in suspects and _may_be_same(suspects[cause], update.get("at")) for cause, update in pairs)

    return list(islice((label for label, sent in earlier if is_corrected(sent)), MOST_MISTAKES))


def _corrected(plan: Plan, updates: Updates) -> Iterator[tuple[Cause, object]]:
    """Each kind of earlier update that these would correct, with the `at` that it must have."""
    for cause, update in zip(causes_of(updates), updates, strict=True):
        if not _is_first_of_its_kind(plan, cause):
            at = update.get("at") if cause.type in _RECURRING else None
            for type in _TAKES_BACK.get(cause.type, (cause.type,)):
                yield replace(cause, type=type), at


def _is_first_of_its_kind(plan: Plan, cause: Cause) -> bool:
    """Most reports are, and then the log need not be read."""
    report = plan.facts.reports.get(cause.activity or "")
    if cause.type in ("started", "progress"):
        return state_of(report) == "planned"
    if cause.type == "finished":
        return state_of(report) != "finished"
    return cause.type == "duration" and report is None


def _may_be_same(at: object, other: object) -> bool:
    return at is None or other is None or str(at) == str(other)
