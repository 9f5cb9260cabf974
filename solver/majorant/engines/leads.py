"""Putting work ahead of its own predecessor on a resource, as a lead or a link to a finish may allow.

The local searches keep every order in step with the links, so this is tried on their result, with the timer.
"""

from collections.abc import Callable, Iterator

from majorant.problem.following import Guide, follow
from majorant.problem.instance import Arc, Instance, Solution
from majorant.problem.timetable import Timetable


def passable(instance: Instance) -> list[Arc]:
    """The links whose ends may share a resource, and may take it in either order."""

    def resources(activity: int) -> set[int]:
        return {resource for mode in instance.modes[activity] if mode.duration for resource, _ in mode.uses}

    arcs = (arc for arc in instance.graph.overlapping if arc.lag < 0 or not arc.from_finish)
    return [arc for arc in arcs if not resources(arc.source).isdisjoint(resources(arc.target))]


def search(instance: Instance, start: Solution, trials: float, is_over: Callable[[], bool]) -> Solution:
    """Reverses one pair at a time, for as long as that gains. Never worse than `start`."""
    modes = [each[index] for each, index in zip(instance.modes, start.modes, strict=True)]
    finishes = [begins + mode.duration for begins, mode in zip(start.starts, modes, strict=True)]
    best, arcs = follow(instance, Guide(start.starts, finishes, modes)), passable(instance)
    turn = since_gain = 0
    while since_gain < len(arcs) and turn < trials and not is_over():
        trial = min((follow(instance, each) for each in _reversed(best, arcs[turn % len(arcs)])), key=lambda x: x.cost)
        turn, since_gain = turn + 1, 0 if trial.cost < best.cost else since_gain + 1
        best = min(trial, best, key=lambda each: each.cost)
    if best.cost >= start.cost:
        return start
    return Solution(best.start, [each.index(x) for each, x in zip(instance.modes, best.mode, strict=True)], best.cost)


def _reversed(table: Timetable, arc: Arc) -> Iterator[Guide]:
    """The later of the two moved just ahead of the earlier, and the earlier just behind the later."""
    early, late = sorted((arc.source, arc.target), key=table.start.__getitem__)
    for moved, start in ((late, table.start[early] - 1), (early, table.start[late] + 1)):
        starts, finishes = list(table.start), list(table.finish)
        starts[moved], finishes[moved] = start, start + table.finish[moved] - table.start[moved]
        yield Guide(starts, finishes, table.mode)
