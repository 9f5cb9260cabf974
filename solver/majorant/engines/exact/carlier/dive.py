"""One path down Carlier's tree, aimed at a given finish. Each step redoes only the end of the order.

A long contour has many small faults that are far apart. The tree mends one for each pass over the contour; this
mends them all in about one pass, though it proves nothing when it fails.
"""

from heapq import heapify, heappop, heappush

PASSES = 10  # over the contour, before giving up


def dive(heads: list[int], durations: list[int], tails: list[int], target: int) -> tuple[list[int], list[int]] | None:
    """An order and its starts that end by `target`, tails included."""
    heads, tails = heads.copy(), tails.copy()
    coming = [(head, row) for row, head in enumerate(heads)]
    heapify(coming)
    available: list[tuple[int, int]] = []
    order: list[int] = []
    starts: list[int] = []
    for _ in range(PASSES * len(heads)):
        if len(order) == len(heads):
            return order, starts
        now = starts[-1] + durations[order[-1]] if order else 0
        if not available:
            now = max(now, coming[0][0])
        while coming and coming[0][0] <= now:
            _, row = heappop(coming)
            heappush(available, (-tails[row], row))
        _, row = heappop(available)
        if heads[row] > now:  # it was available only in a part of the order that has been undone
            heappush(coming, (heads[row], row))
            continue
        order.append(row)
        starts.append(now)
        if now + durations[row] + tails[row] <= target:
            continue

        undo = intruder_at(order, starts, durations, tails, len(order) - 1)
        if undo is None:
            return None
        intruder, work = order[undo], now + durations[row] - starts[undo + 1]
        after_them = min(heads[each] for each in order[undo + 1 :]) + work
        if after_them + durations[intruder] + tails[intruder] <= target:
            heads[intruder] = after_them
        elif heads[intruder] + durations[intruder] + work + tails[row] <= target:
            tails[intruder] = work + tails[row]
            while undo and starts[undo - 1] >= heads[intruder]:
                undo -= 1
        else:
            return None
        for each in order[undo:]:
            heappush(coming, (heads[each], each))
        del order[undo:], starts[undo:]
    return None


def intruder_at(order: list[int], starts: list[int], durations: list[int], tails: list[int], last: int) -> int | None:
    """The place of the nearest less urgent activity that delays the one at `last`, with no idle time between."""
    for place in range(last - 1, -1, -1):
        if starts[place] + durations[order[place]] < starts[place + 1]:
            break
        if tails[order[place]] < tails[order[last]]:
            return place
    return None
