"""A plan's finished work, kept from one revision to the next so that a long history costs a repair next to nothing."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping

from msgspec import Struct

from majorant.model.plan import Report
from majorant.problem.instance import LONG_AGO, Mode
from majorant.problem.layout import Layout


class Done(Struct, frozen=True, gc=False):
    node: int
    start: int
    finish: int
    mode: Mode
    end_so_far: int  # the latest finish plus tail of this and all that finished before it


class FinishedWork:
    """`log` is in order of finish. Each entry depends only on those before it, so news redoes only the log's end."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.log: list[Done] = []
        self.by_node: dict[int, Done] = {}
        self.by_resource: dict[int, list[Done]] = {}  # each in order of finish
        self.starts = [LONG_AGO] * layout.graph.count  # by node
        self.finishes = [LONG_AGO] * layout.graph.count

    @property
    def end(self) -> int:
        """The plan's finish, were this all of it."""
        return self.log[-1].end_so_far if self.log else LONG_AGO

    def ending_after(self, resource: int, time: int) -> list[Done]:
        done = self.by_resource.get(resource, [])
        return done[bisect_right(done, time, key=lambda each: each.finish) :]

    def ended_during(self, resource: int, done: Done) -> list[Done]:
        """The work on a resource that ends after this work starts, and stands before it in the log."""
        log = self.by_resource[resource]
        first = bisect_right(log, done.start, key=lambda each: each.finish)
        return log[first : bisect_left(log, _place(done), key=_place)]

    def updated(
        self, changed: Iterable[int], news: Mapping[int, Mode], reports: Mapping[str, Report]
    ) -> "FinishedWork":
        """After something changed about these activities. Those of them that are finished are in `news`."""
        ids, changed = self._layout.ids, set(changed)
        entries = [(self.finishes[node], node) for node in changed if node in self.by_node]
        entries += ((reports[ids[node]].finished or 0, node) for node in news)
        if not entries:
            return self
        kept = bisect_left(self.log, min(entries), key=_place)
        modes = {done.node: done.mode for done in self.log[kept:] if done.node not in changed} | dict(news)
        work = self._up_to(kept)
        for finish, node in sorted((reports[ids[node]].finished or 0, node) for node in modes):
            work._append(node, modes[node], reports[ids[node]], finish)
        return work

    def _up_to(self, length: int) -> "FinishedWork":
        work = FinishedWork(self._layout)
        work.log, work.by_node = self.log[:length], self.by_node.copy()
        work.by_resource = {resource: done.copy() for resource, done in self.by_resource.items()}
        work.starts, work.finishes = self.starts.copy(), self.finishes.copy()
        for done in self.log[length:]:
            del work.by_node[done.node]
            work.starts[done.node] = work.finishes[done.node] = LONG_AGO
            for resource, _ in done.mode.uses:
                work.by_resource[resource].pop()
        return work

    def _append(self, node: int, mode: Mode, report: Report, finish: int) -> None:
        start = report.presumed_start if report.started is None else report.started
        start = min(max(self._likely_starts(node, mode, finish)) if start is None else start, finish)
        done = Done(node, start, finish, mode, max(self.end, finish + self._layout.tails[node]))
        self.log.append(done)
        self.by_node[node], self.starts[node], self.finishes[node] = done, start, finish
        for resource, _ in mode.uses:
            self.by_resource.setdefault(resource, []).append(done)

    def _likely_starts(self, node: int, mode: Mode, finish: int) -> Iterator[int]:
        """Work with no reported start began its duration before its finish, but after what had finished before it.

        This depends on the facts alone, so it is the same whatever order they came in.
        """
        calendar = mode.calendar
        yield from (
            0,
            calendar.opening(calendar.worked(finish) - mode.duration) if calendar else finish - mode.duration,
        )
        for resource, _ in mode.uses:
            if self._layout.supplies[resource].capacity == 1 and (before := self.by_resource.get(resource)):
                yield before[-1].finish
        for arc in self._layout.graph.into[node]:
            if not arc.to_finish and (source := self.by_node.get(arc.source)):
                yield arc.after(source.finish if arc.from_finish else source.start)


def _place(done: Done) -> tuple[int, int]:
    return done.finish, done.node
