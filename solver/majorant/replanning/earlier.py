"""The schedules that stood before the last few writes, which the library keeps in `applied` as differences."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from msgspec.structs import replace

from majorant.model.schedule import Earlier, Placement, Schedule
from majorant.replanning.baseline import Rows

MOST_KEPT = 20
MOST_PLACEMENTS = 5_000  # in all, or two for each activity if that is more


def placements(rows: Rows, earlier: Sequence[Earlier] = ()) -> tuple[Placement, ...]:
    """Of the schedule that is reached by going back from these rows through each of `earlier`."""
    by_id = {row.id: Placement(row.id, row.start, row.finish, row.uses) for row in rows}
    for each in earlier:
        by_id.update((row.id, row) for row in each.placements)
    return tuple(by_id.values())


def leading_to(new: Schedule, whole: Earlier, older: Sequence[Earlier]) -> tuple[Earlier, ...]:
    """What `new` is to hold. `whole` is the schedule before it, with every placement."""
    same = set(placements(new.activities))
    newest = replace(whole, placements=tuple(row for row in whole.placements if row not in same))
    return tuple(_within_limits([newest, *older], max(MOST_PLACEMENTS, 2 * len(whole.placements))))


def _within_limits(earlier: Sequence[Earlier], most: int) -> Iterator[Earlier]:
    totals = accumulate(len(each.placements) for each in earlier)
    return (each for each, total in zip(earlier[:MOST_KEPT], totals, strict=False) if total <= most)
