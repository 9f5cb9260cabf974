"""When work that is under way will finish."""

from collections.abc import Mapping
from typing import NamedTuple

from majorant.model.downtime import stoppages
from majorant.model.facts import start_of
from majorant.model.parts import expected_finish
from majorant.model.plan import Plan
from majorant.problem.finished import FinishedWork
from majorant.problem.instance import LONG_AGO, Mode
from majorant.problem.layout import Layout


class Placed(NamedTuple):
    """Work that is to stay where it is."""

    start: int
    finish: int
    mode: Mode


class Running(NamedTuple):
    placed: dict[int, Placed]
    overrunning: list[int]


def time_running_work(plan: Plan, layout: Layout, finished: FinishedWork, modes: Mapping[int, Mode]) -> Running:
    """Each ends when its work is done, but not before now, its earliest finish, or a link to its finish allows.

    Overdue work on a machine that is down ends when the machine is back.
    """
    placed: dict[int, Placed] = {}
    overrunning = []

    def bound_on(node: int, of_finish: bool = True) -> int:
        bounds = [layout.finish_not_before.get(node, LONG_AGO)]
        for arc in (arc for arc in layout.graph.into[node] if arc.to_finish or not of_finish):
            if arc.source >= layout.count:
                bounds.append(bound_on(arc.source, of_finish=False))
            elif source := placed.get(arc.source) or finished.by_node.get(arc.source):
                bounds.append(arc.after(source.finish if arc.from_finish else source.start))
        return max(bounds)

    is_linked = any(arc.to_finish for node in modes for arc in layout.graph.into[node])
    for node in filter(modes.__contains__, layout.graph.order) if is_linked else modes:
        id = layout.ids[node]
        report = plan.facts.reports[id]
        done, bound = expected_finish(plan, plan.activities[id], report), bound_on(node)
        if max(done, bound) < plan.facts.now:
            overrunning.append(node)
        finish = (
            done if done >= plan.facts.now else _when_all_are_up(plan, plan.activities[id].location, modes[node].names)
        )
        placed[node] = Placed(start_of(report) or 0, max(finish, bound), modes[node])
    return Running(dict(sorted(placed.items())), sorted(overrunning))


def _when_all_are_up(plan: Plan, location: str | None, resources: tuple[str, ...]) -> int:
    time = plan.facts.now
    for start, end in sorted(stoppages(plan, location, resources)):
        time = end if start <= time < end else time
    return time
