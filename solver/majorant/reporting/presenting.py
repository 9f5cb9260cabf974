"""From a timetable to the schedule that users see."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

from msgspec.structs import replace

from majorant.model.memo import Memo
from majorant.model.schedule import Hold, Schedule, ScheduledActivity
from majorant.problem.compiling import CompiledPlan
from majorant.problem.instance import NOBODY
from majorant.problem.layout import Layout
from majorant.problem.setups import Setup, setups_of
from majorant.problem.timetable import Reason, Timetable
from majorant.reporting.floats import Floats, critical_path
from majorant.reporting.orders import OrderTimes, order_times, written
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
        path, orders = critical_path(compiled, table), list(order_times(compiled, table))
        setups = setups_of(table.instance, table.mode, by_start[len(compiled.running) :])
        late = self._lateness(table, orders)
        weighted = round(sum(time * round(layout.priorities[node] * 1000) for node, time in late.items()), -3) // 1000
        return Schedule(
            now=scale.write_time(table.instance.now),
            finish=scale.write_time(cost.finish),
            lower_bound=scale.write_time(cost.finish if optimal else min(lower_bound, cost.finish)),
            optimal=optimal,
            lateness=scale.write_duration(sum(late.values())) if layout.dues else None,
            weighted_lateness=scale.write_duration(weighted) if layout.dues else None,
            activities=self._rows(table, Floats(compiled, table, by_start, setups), set(path), setups),
            orders=tuple(written(compiled, order) for order in orders),
            sequences={
                resource: sequence
                for resource in layout.resource_ids
                if (sequence := self._sequence(table, resource, holders.get(resource, [])))
            },
            critical_path=[layout.ids[node] for node in path],
            warnings=find_warnings(compiled, self._past, table, late),
        )

    def _lateness(self, table: Timetable, orders: list[OrderTimes]) -> dict[int, int]:
        """By activity, finished or not, and by the end of an order."""
        layout, finish = self.compiled.layout, table.finish
        nodes = self._past.late.union(node for node, due in table.instance.dues.items() if finish[node] > due)
        late = {node: finish[node] - layout.dues[node] for node in sorted(nodes) if node < layout.count}
        return late | {layout.order_ends[order.id]: order.late for order in orders if order.late}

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

    def _rows(
        self, table: Timetable, found: Floats, on_path: set[int], setups: Mapping[tuple[int, int], Setup]
    ) -> tuple[ScheduledActivity, ...]:
        layout, running, dues = self.compiled.layout, self.compiled.running, table.instance.dues
        ids, days, count, holds = layout.ids, layout.days, layout.count, self._holds
        write_time, write_duration = layout.scale.write_time, layout.scale.write_duration
        starts, finishes, modes, reasons = table.start, table.finish, table.mode, table.reason
        rows, floats, total_floats = self._past.rows.copy(), found.against_finish(), found.against_dates()
        for node in self.compiled.open:
            if node >= count:
                continue
            slack, reason, finish = floats.get(node), reasons[node], finishes[node]
            own_float = write_duration(slack, days[node]) if slack else 0
            rows[node] = ScheduledActivity(
                ids[node],
                write_time(starts[node]),
                write_time(finish),
                own_float,
                not slack or node in on_path,
                "started" if node in running else "planned",
                modes[node].names,
                holds[reason if reason[1] < count else _past_junctions(table, reason, count)],
                write_duration(finish - dues[node]) if node in dues and finish > dues[node] else None,
                total_float=own_float
                if total_floats is None
                else write_duration(total_floats.get(node, 0), days[node]),
            )
        for (resource, node), setup in setups.items() if layout.families else ():
            if setup.changeover and reasons[node][2] == resource and reasons[node][0] in ("resource", "calendar"):
                day = layout.scale.day_of(self.compiled.plan.resources[layout.supply_ids[resource]].calendar)
                hold = replace(rows[node].held_by, changeover=write_duration(setup.changeover, day))
                rows[node] = replace(rows[node], held_by=hold)
        return tuple(rows)


def _past_junctions(table: Timetable, reason: Reason, count: int) -> Reason:
    """The same reason, naming the activity that the junction waits for."""
    kind, source = reason[0], reason
    while source[1] >= count:
        source = table.reason[source[1]]
    return source if kind == "link" else (kind, *source[1:])


def _hold(layout: Layout, reason: Reason) -> Hold:
    kind, other, number, travel = reason
    activity = None if other == NOBODY else layout.ids[other]
    if kind == "material":
        return Hold(kind, activity, material=layout.material_ids[number])
    if number >= len(layout.resource_ids):
        return Hold("location" if kind == "resource" else kind, activity, location=layout.supply_ids[number])
    resource = None if number == NOBODY else layout.resource_ids[number]
    return Hold(kind, activity, resource, layout.scale.write_duration(travel) if travel else None)
