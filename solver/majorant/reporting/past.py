"""What a schedule says of finished work. Each revision takes over the last one's, and adds what is new."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

from majorant.model.schedule import Hold, ScheduledActivity
from majorant.problem.compiling import CompiledPlan
from majorant.problem.finished import Done

_REPORTED = Hold("reported")

Place = tuple[int, int, int]  # in a resource's sequence: start, finish and node


class Past:
    """Never changed once made."""

    def __init__(self, compiled: CompiledPlan, earlier: "Past | None" = None) -> None:
        self.layout, self._finished, log = compiled.layout, compiled.finished, compiled.finished.log
        if earlier and earlier.layout is not self.layout:
            earlier = None
        old = earlier._finished.log if earlier else []
        kept = bisect_left(range(min(len(old), len(log))), True, key=lambda index: old[index] is not log[index])
        self.rows: list[Any] = earlier.rows.copy() if earlier else [None] * self.layout.count  # by activity
        self.late: set[int] = earlier.late.copy() if earlier else set()
        # Only these can have run out of sequence, or have overloaded a resource, so only they need looking at.
        self.maybe_early: set[int] = earlier.maybe_early.copy() if earlier else set()
        self.overlapping: dict[int, list[int]] = earlier.overlapping.copy() if earlier else {}
        self._sequences: dict[str, tuple[list[Place], list[str]]] = earlier._sequences.copy() if earlier else {}
        for name in {name for done in (*old[kept:], *log[kept:]) for name in done.mode.names}:
            places, ids = self._sequences.get(name, ([], []))
            self._sequences[name] = places.copy(), ids.copy()
        for done in old[kept:]:
            self._remove(done)
        for done in log[kept:]:
            self._add(done)

    def sequence(self, resource: str, others: list[Place]) -> list[str]:
        """The ids of a resource's finished work and of these other activities, in order of start."""
        places, ids = self._sequences.get(resource, ([], []))
        kept = bisect_left(places, others[0]) if others else len(places)
        return ids[:kept] + [self.layout.ids[node] for _, _, node in sorted(places[kept:] + others)]

    def has_used(self, resource: str) -> bool:
        return resource in self._sequences

    def _remove(self, done: Done) -> None:
        self.late.discard(done.node)
        self.maybe_early.discard(done.node)
        self.overlapping.pop(done.node, None)
        for places, ids in map(self._sequences.__getitem__, done.mode.names):
            at = bisect_left(places, (done.start, done.finish, done.node))
            del places[at], ids[at]

    def _add(self, done: Done) -> None:
        layout, node = self.layout, done.node
        write, late = layout.scale.write_time, None
        if done.finish > layout.dues.get(node, done.finish):
            late = layout.scale.write_duration(done.finish - layout.dues[node])
            self.late.add(node)
        self.rows[node] = ScheduledActivity(
            layout.ids[node],
            write(done.start),
            write(done.finish),
            0,
            False,
            "finished",
            done.mode.names,
            _REPORTED,
            late,
        )
        for places, ids in map(self._sequences.__getitem__, done.mode.names):
            at = bisect_left(places, (done.start, done.finish, node))
            places.insert(at, (done.start, done.finish, node))
            ids.insert(at, layout.ids[node])
        if not self._kept_its_links(done):
            self.maybe_early.add(node)
        for resource, amount in done.mode.uses:
            beside = self._finished.ended_during(resource, done)
            if _is_overload(beside, resource, layout.supplies[resource].capacity - amount):
                self.overlapping.setdefault(node, []).extend(other.node for other in beside)

    def _kept_its_links(self, done: Done) -> bool:
        """For good: a predecessor that finishes later may still change."""
        for arc in self.layout.graph.into[done.node]:
            source = self._finished.by_node.get(arc.source)
            if source is None or (source.finish, source.node) > (done.finish, done.node):
                return False
            if arc.after(source.finish if arc.from_finish else source.start) > (
                done.finish if arc.to_finish else done.start
            ):
                return False
        return True


def _is_overload(work: Sequence[Done], resource: int, room: int) -> bool:
    """Whether this work ever holds more of the resource than there is room for."""
    amounts = [(done, dict(done.mode.uses)[resource]) for done in work]
    held = 0
    for _, change in sorted(
        step for done, amount in amounts for step in ((done.start, amount), (done.finish, -amount))
    ):
        if (held := held + change) > room:
            return True
    return False
