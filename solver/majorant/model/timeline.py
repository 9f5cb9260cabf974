"""Arithmetic in working time. Open time is laid out a page at a time, and only where it is asked about."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Sequence
from itertools import accumulate

from majorant.errors import InputError, Problem
from majorant.model.plan import Span
from majorant.model.spans import merged, overlap

FOREVER = 1 << 61
MOST_PAGES = 512  # kept by one timeline

# The open stretches' starts and ends, and the working time at each start and lastly at the page's end.
_Page = tuple[list[int], list[int], list[int]]


class Timeline:
    """`worked` turns a time into working time, counted from time 0; `opening` and `closing` turn it back.

    A whole closed period has one working time: `closing` gives the period's beginning and `opening` its end.
    `lay_out` gives the open stretches between two times, and `open_time` their total, which may be quicker to find.
    Work that would end more than `reach` from time 0 is refused.
    """

    def __init__(
        self, lay_out: Callable[[int, int], Sequence[Span]], open_time: Callable[[int, int], int], page: int, reach: int
    ) -> None:
        self._lay_out, self._open_time, self._length, self._reach = lay_out, open_time, page, reach
        self._pages: dict[int, _Page] = {}
        self._edges = (0, [0])  # a page's number, and the working time at its start and at each later page's
        self._last_used: _Page = ([], [], [0])

    @classmethod
    def of(cls, stretches: Sequence[Span]) -> "Timeline":
        """A timeline that is open in just these stretches."""

        def lay_out(low: int, high: int) -> list[Span]:
            return overlap(stretches, [(low, high)])

        return cls(lay_out, lambda low, high: total_length(lay_out(low, high)), 2 * FOREVER, FOREVER)

    @classmethod
    def covering(cls, timelines: Collection["Timeline"], until: int) -> "Timeline":
        """A timeline that is open whenever one of these is. Pages past `until` are taken as all open, to save time."""

        def lay_out(low: int, high: int) -> list[Span]:
            if low > until:
                return [(low, high)]
            return merged(span for timeline in timelines for span in timeline.stretches(low, high))

        page, reach = min((timeline._length, timeline._reach) for timeline in timelines)
        return cls(lay_out, lambda low, high: total_length(lay_out(low, high)), page, reach)

    def worked(self, time: int) -> int:
        starts, ends, worked = self._pages.get(time // self._length) or self._page(time // self._length)
        i = bisect_right(ends, time)
        return worked[i] + time - starts[i] if i < len(starts) and time > starts[i] else worked[i]

    def opening(self, working_time: int) -> int:
        starts, _, worked = self._last_used
        if not worked[0] <= working_time < worked[-1]:
            starts, _, worked = self._last_used = self._page_of_work(working_time)
        i = bisect_right(worked, working_time) - 1
        return starts[i] + working_time - worked[i]

    def closing(self, working_time: int) -> int:
        return self.opening(working_time - 1) + 1

    def first_fit(self, earliest: int, duration: int, unbroken: bool = False) -> Span:
        """The first start from `earliest` on that is an open moment, and the finish after so much work."""
        starts, ends, before = self._pages.get(earliest // self._length) or self._page(earliest // self._length)
        i = bisect_right(ends, earliest)
        if i < len(starts):
            start = starts[i] if starts[i] > earliest else earliest
            if start + duration <= ends[i]:
                return start, start + duration
            if not unbroken:
                return start, self.opening(before[i] + start - starts[i] + duration - 1) + 1
        worked = self.worked(earliest)
        while True:
            start = self.opening(worked)
            finish = self.closing(worked + duration) if duration else start
            if not unbroken or finish - start == duration:
                return start, finish
            worked = self.stretch_of_work(worked)[1]

    def last_fit(self, latest_start: int, latest_finish: int, duration: int, unbroken: bool = False) -> int:
        """The last working time at which work of some duration can start, to start and finish by those times."""
        worked = self.worked(latest_finish) - duration
        if latest_start < latest_finish:
            worked = min(worked, self.worked(latest_start))
        while unbroken and self.closing(worked + duration) - self.opening(worked) > duration:
            worked = self.stretch_of_work(worked + duration - 1)[0] - duration
        return worked

    def stretches(self, low: int, high: int) -> list[Span]:
        """The open time between two times."""
        pages = range(low // self._length, (high - 1) // self._length + 1)
        spans = merged(span for page in pages for span in self._lay_out(*self._span_of(page)))
        return overlap(spans, [(low, high)])

    def open_within(self, low: int, high: int) -> list[Span]:
        """As `stretches`, but quick for a short time, whose page is kept."""
        starts, ends, _ = self._pages.get(number := low // self._length) or self._page(number)
        if high > (number + 1) * self._length:
            return self.stretches(low, high)
        first = bisect_right(ends, low)
        if first < len(starts) and starts[first] <= low < high <= ends[first]:
            return [(low, high)]
        stretches = range(first, bisect_right(starts, high - 1) if low < high else first)
        return [(max(starts[i], low), min(ends[i], high)) for i in stretches]

    def stretch_of_work(self, working_time: int) -> Span:
        """In working time, the part of an open stretch on one page that holds this moment."""
        _, _, worked = self._page_of_work(working_time)
        i = bisect_right(worked, working_time)
        return worked[i - 1], worked[i]

    def _span_of(self, page: int) -> Span:
        return page * self._length, (page + 1) * self._length

    def _page_of_work(self, working_time: int) -> _Page:
        first, edges = self._edges
        while not edges[0] <= working_time < edges[-1]:
            first, edges = self._extend(later=working_time >= edges[-1])
        number = first + bisect_right(edges, working_time) - 1
        return self._pages.get(number) or self._page(number)

    def _page(self, number: int) -> _Page:
        first, edges = self._edges
        while not first <= number < first + len(edges):
            first, edges = self._extend(later=number >= first)
        spans = self._lay_out(*self._span_of(number))
        worked = list(accumulate((end - start for start, end in spans), initial=edges[number - first]))
        if len(self._pages) >= MOST_PAGES:
            self._pages.clear()
        page = self._pages[number] = [start for start, _ in spans], [end for _, end in spans], worked
        return page

    def _extend(self, later: bool) -> tuple[int, list[int]]:
        """Count the working time of more pages. The edges are replaced whole, since threads share a timeline."""
        first, edges = self._edges
        last, more = first + len(edges) - 1, 1 + len(edges) // 4
        if (last if later else -first) * self._length > self._reach:
            raise InputError(Problem("limit", "The work does not fit in the horizon. Shorten it, or open more time."))
        pages = range(last, last + more) if later else range(first - more, first)
        totals = [self._open_time(*self._span_of(page)) for page in pages]
        if later:
            extended = first, [*edges[:-1], *accumulate(totals, initial=edges[-1])]
        else:
            extended = first - more, [*accumulate(totals, initial=edges[0] - sum(totals)), *edges[1:]]
        self._edges = extended
        return extended


def total_length(spans: Sequence[Span]) -> int:
    return sum(end - start for start, end in spans)
