"""The schedules that stood before the last few writes, which the library keeps in `applied` as differences."""

from collections.abc import Sequence
from itertools import accumulate

from msgspec.structs import replace

from majorant.model.schedule import Earlier, Schedule

MOST_KEPT = 20
MOST_ROWS = 5_000  # in all, or two for each activity if that is more
IDS_PER_ROW = 10  # so many entries of a sequence take the space of a row


def gone_back(schedule: Schedule, earlier: Sequence[Earlier]) -> Schedule:
    """The last of `earlier`, with every activity. It also has any that were added since."""
    rows = {row.id: row for each in (schedule, *(each.schedule for each in earlier)) for row in each.activities}
    return replace(earlier[-1].schedule, activities=tuple(rows.values()))


def leading_to(new: Schedule, writes: int, old: Schedule, older: Sequence[Earlier]) -> tuple[Earlier, ...]:
    """What `new` is to hold, if `old` stood before it, after so many writes."""
    same = set(new.activities)
    rows = tuple(row for row in old.activities if row not in same)
    earlier = [Earlier(writes, replace(old, activities=rows, changes=None, applied=None)), *older[: MOST_KEPT - 1]]
    most, totals = max(MOST_ROWS, 2 * len(old.activities)), accumulate(_size(each.schedule) for each in earlier)
    return tuple(each for each, total in zip(earlier, totals, strict=True) if total <= most)


def _size(schedule: Schedule) -> int:
    ids = len(schedule.critical_path) + sum(map(len, schedule.sequences.values()))
    return len(schedule.activities) + ids // IDS_PER_ROW
