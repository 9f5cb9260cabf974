"""A schedule's answer for each order."""

from collections.abc import Iterator
from typing import NamedTuple

from majorant.model.schedule import ScheduledOrder, State
from majorant.problem.compiling import CompiledPlan
from majorant.problem.timetable import Timetable


class OrderTimes(NamedTuple):
    id: str
    start: int
    finish: int
    late: int
    state: State


def order_times(compiled: CompiledPlan, table: Timetable) -> Iterator[OrderTimes]:
    """An order that has no activities left is passed over."""
    done = compiled.finished.by_node
    for id, members in compiled.layout.orders.items():
        if members:
            finish, due = max(map(table.finish.__getitem__, members)), compiled.plan.orders[id].due
            state: State = "started" if any(map(compiled.has_begun, members)) else "planned"
            yield OrderTimes(
                id,
                min(map(table.start.__getitem__, members)),
                finish,
                0 if due is None else max(0, finish - due),
                "finished" if all(map(done.__contains__, members)) else state,
            )


def written(compiled: CompiledPlan, order: OrderTimes) -> ScheduledOrder:
    scale = compiled.layout.scale
    start, finish = scale.write_time(order.start), scale.write_time(order.finish)
    return ScheduledOrder(order.id, start, finish, scale.write_duration(order.late), order.state)
