"""From a timetable to the schedule that users see."""

from collections import defaultdict
from functools import partial

from majorant.model.memo import Memo
from majorant.model.schedule import Hold, Schedule, ScheduledActivity
from majorant.problem.compiling import CompiledPlan
from majorant.problem.instance import NOBODY
from majorant.problem.layout import Layout
from majorant.problem.timetable import Reason, Timetable
from majorant.reporting.floats import critical_path, find_floats
from majorant.reporting.past import Past
from majorant.reporting.warnings import find_warnings


class Presenter:
    """Writes the schedules of one compiled plan. It reuses what it can of an earlier revision's presenter."""

    def __init__(self, compiled: CompiledPlan, earlier: "Presenter | None" = None) -> None:
        self.compiled = compiled
        self._past: Past = Past(compiled, earlier._past if earlier else None)
        is_alike = earlier is not None and earlier.compiled.layout is compiled.layout
        self._holds: Memo[Reason, Hold] = (
            earlier._holds if earlier and is_alike else Memo(partial(_hold, compiled.layout), compiled.layout.count)
        )

    def schedule(self, table: Timetable, lower_bound: int, optimal: bool) -> Schedule:
        compiled, layout, cost = self.compiled, self.compiled.layout, table.cost
        scale = layout.scale
        by_start = [*compiled.running, *sorted(table.instance.free, key=table.start.__getitem__)]
        holders = self._holders(table, by_start)
        path = critical_path(compiled, table)
        return Schedule(
            now=scale.write_time(table.instance.now),
            finish=scale.write_time(cost.finish),
            lower_bound=scale.write_time(cost.finish if optimal else min(lower_bound, cost.finish)),
            optimal=optimal,
            lateness=scale.write_duration(cost.lateness + compiled.finished.lateness) if layout.dues else None,
            activities=self._rows(table, find_floats(compiled, table, by_start, holders), set(path)),
            sequences={
                resource: sequence
                for resource in layout.resource_ids
                if (sequence := self._sequence(table, resource, holders.get(resource, [])))
            },
            critical_path=[layout.ids[node] for node in path],
            warnings=find_warnings(compiled, self._past, table),
        )

    def _holders(self, table: Timetable, by_start: list[int]) -> dict[str, list[int]]:
        """By resource, its unfinished work in order of start, then of finish, then of the plan."""
        holders: dict[str, list[int]] = defaultdict(list)
        modes, resources = table.mode, self.compiled.plan.resources
        for node in by_start:
            for name in modes[node].names:
                holders[name].append(node)
        for name, nodes in holders.items():
            if resources[name].capacity > 1 or nodes[0] in self.compiled.running:
                nodes.sort()
                nodes.sort(key=table.finish.__getitem__)
                nodes.sort(key=table.start.__getitem__)
        return holders

    def _sequence(self, table: Timetable, resource: str, nodes: list[int]) -> list[str]:
        if self._past.has_used(resource):
            return self._past.sequence(resource, [(table.start[node], table.finish[node], node) for node in nodes])
        return list(map(self.compiled.layout.ids.__getitem__, nodes))

    def _rows(self, table: Timetable, floats: dict[int, int], on_path: set[int]) -> tuple[ScheduledActivity, ...]:
        layout, running, dues = self.compiled.layout, self.compiled.running, table.instance.dues
        ids, days, count, holds = layout.ids, layout.days, layout.count, self._holds
        write_time, write_duration = layout.scale.write_time, layout.scale.write_duration
        starts, finishes, modes, reasons = table.start, table.finish, table.mode, table.reason
        rows = self._past.rows.copy()
        for node in self.compiled.open:
            if node >= count:
                continue
            slack, reason, finish = floats.get(node), reasons[node], finishes[node]
            rows[node] = ScheduledActivity(
                ids[node],
                write_time(starts[node]),
                write_time(finish),
                write_duration(slack, days[node]) if slack else 0,
                not slack or node in on_path,
                "started" if node in running else "planned",
                modes[node].names,
                holds[reason if reason[1] < count else _past_junctions(table, reason, count)],
                write_duration(finish - dues[node]) if node in dues and finish > dues[node] else None,
            )
        return tuple(rows)


def _past_junctions(table: Timetable, reason: Reason, count: int) -> Reason:
    """The same reason, naming the activity that the junction waits for."""
    kind, source = reason[0], reason
    while source[1] >= count:
        source = table.reason[source[1]]
    return source if kind == "link" else (kind, *source[1:])


def _hold(layout: Layout, reason: Reason) -> Hold:
    kind, other, resource, travel = reason
    return Hold(
        kind,
        None if other == NOBODY else layout.ids[other],
        None if resource == NOBODY else layout.resource_ids[resource],
        layout.scale.write_duration(travel) if travel else None,
    )
