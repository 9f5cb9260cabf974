"""Sets of time, as sorted lists of spans that neither overlap nor touch."""

from collections.abc import Iterable, Sequence

from majorant.model.plan import Micros, Span


def merged(spans: Iterable[Span]) -> list[Span]:
    result: list[Span] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        elif start < end:
            result.append((start, end))
    return result


def overlap(these: Sequence[Span], those: Sequence[Span]) -> list[Span]:
    result = []
    i = j = 0
    while i < len(these) and j < len(those):
        start, end = max(these[i][0], those[j][0]), min(these[i][1], those[j][1])
        if start < end:
            result.append((start, end))
        if these[i][1] < those[j][1]:
            i += 1
        else:
            j += 1
    return result


def outside(spans: Iterable[Span], low: Micros, high: Micros) -> list[Span]:
    """What the spans leave of the time from `low` to `high`."""
    edges = [low, *(edge for span in overlap(merged(spans), [(low, high)]) for edge in span), high]
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]
