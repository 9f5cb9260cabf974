"""Calendars in compiled code. `worked`, `opening` and `closing` mean what they do in `Timeline`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from majorant.engines.jit import step
from majorant.model.timeline import FOREVER, Timeline

Integers = NDArray[np.int64]

ALWAYS_OPEN = -1  # in place of a calendar
END_OF_TIME = 2 * FOREVER
_SHORT_WALK = 4


class Calendars(NamedTuple):
    """All calendars' open stretches, end to end. Each calendar is open before time 0, so that no time is off it."""

    firsts: Integers  # by calendar
    opens: Integers
    closes: Integers
    done: Integers  # worked(close)


def tabulate_calendars(calendars: Sequence[Timeline]) -> Calendars:
    opens, closes, done = ([np.zeros(0, np.int64)] for _ in range(3))
    for calendar in calendars:
        starts, ends = zip(*calendar.stretches(0, FOREVER), strict=True)
        opens.append(np.array([-END_OF_TIME, *starts], np.int64))
        closes.append(np.array([0, *ends[:-1], END_OF_TIME], np.int64))
        lengths = closes[-1] - opens[-1]
        lengths[0] = 0
        done.append(np.cumsum(lengths))
    firsts = np.cumsum([len(stretches) for stretches in opens], dtype=np.int64)
    return Calendars(firsts, np.concatenate(opens), np.concatenate(closes), np.concatenate(done))


def mirror_calendars(calendars: Calendars) -> Calendars:
    firsts, opens, closes, done = calendars
    flipped = np.repeat(firsts[:-1] + firsts[1:] - 1, np.diff(firsts)) - np.arange(len(opens))
    return Calendars(firsts, -closes[flipped], -opens[flipped], (closes - opens - done)[flipped])


@step
def seek(values: Integers, low: int, high: int, near: int, bound: int) -> int:
    """The first index from `low` whose value is above `bound`, as that at `high` is. It is seldom far from `near`."""
    for _ in range(_SHORT_WALK):
        if values[near] <= bound:
            near += 1
            low = near
        elif near > low and values[near - 1] > bound:
            near -= 1
            high = near
        else:
            return near
    while low < high:
        middle = (low + high) >> 1
        if values[middle] > bound:
            high = middle
        else:
            low = middle + 1
    return low


@step
def _stretch(firsts: Integers, values: Integers, cursors: Integers, calendar: int, bound: int) -> int:
    found = seek(values, firsts[calendar], firsts[calendar + 1] - 1, cursors[calendar], bound)
    cursors[calendar] = found
    return found


@step
def worked(calendars: Calendars, cursors: Integers, calendar: int, time: int) -> int:
    firsts, opens, closes, done = calendars
    here = _stretch(firsts, closes, cursors, calendar, time)
    return int(done[here] - (closes[here] - max(time, opens[here])))


@step
def shift(calendars: Calendars, cursors: Integers, calendar: int, time: int, work: int, to_opening: bool) -> int:
    """The opening, or else the closing, of `worked(time) + work`."""
    firsts, _, closes, done = calendars
    total = worked(calendars, cursors, calendar, time) + work
    there = _stretch(firsts, done, cursors, calendar, total if to_opening else total - 1)
    return int(closes[there] - (done[there] - total))


@step
def fit(
    calendars: Calendars, cursors: Integers, calendar: int, earliest: int, duration: int, uninterruptible: bool
) -> tuple[int, int]:
    """The first start from `earliest` on that the calendar allows, and the finish that follows."""
    firsts, opens, closes, done = calendars
    here = _stretch(firsts, closes, cursors, calendar, earliest)
    start = max(earliest, opens[here])
    while uninterruptible and start + duration > closes[here]:
        here += 1
        start = opens[here]
    if start + duration <= closes[here]:
        return start, start + duration
    total = done[here] - (closes[here] - start) + duration
    there = seek(done, here, firsts[calendar + 1] - 1, here + 1, total - 1)
    return start, closes[there] - (done[there] - total)
