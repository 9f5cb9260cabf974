"""How far ahead a model must reach."""

from typing import NamedTuple

from majorant.model.timeline import FOREVER
from majorant.problem.instance import Cost, Instance
from majorant.problem.reduction import NEVER

FINISH = Cost._fields.index("finish")
MOST_STRETCHES = 100_000  # activities times open stretches, which the time to build a model follows
LARGEST_SUM = 2**50  # CP-SAT reports its bounds as floats, which must be exact


class Horizon(NamedTuple):
    time: int
    is_safe: bool  # no better schedule is lost beyond it, so what the model proves holds


def horizon_for(instance: Instance, best: Cost, part: int) -> Horizon | None:
    """For improving one part of the cost. None if the numbers are too large."""
    horizon = Horizon(best.finish, True)
    if part != FINISH:  # less lateness may be worth any later finish
        time = max(best.finish % NEVER, _one_at_a_time(instance))
        stretches = max((len(calendar.stretches(0, FOREVER)) for calendar in instance.calendars()), default=0)
        is_affordable = stretches * len(instance.modes) <= MOST_STRETCHES
        horizon = Horizon(time, True) if is_affordable else Horizon(2 * (best.finish % NEVER), False)
    return (
        horizon
        if max(horizon.time * max(len(instance.modes), sum(instance.weights.values())), *best[: part + 1])
        <= LARGEST_SUM
        else None
    )


def _one_at_a_time(instance: Instance) -> int:
    """Once the calendars have last closed, idle time that no lag or journey explains can be cut out at no cost."""
    setups = ((supply.travel or [[0]], supply.changeover or [[0]]) for supply in instance.supplies)
    journeys = max((max(map(max, travel)) + max(map(max, changeover)) for travel, changeover in setups), default=0)
    settled = max(
        0,
        *(mode.release for modes in instance.modes for mode in modes),
        *(calendar.stretches(0, FOREVER)[-1][0] for calendar in instance.calendars()),
        *(until for supply in instance.supplies for until, _ in supply.busy),
        *(each[0] if each[1] == NEVER else each[1] for supply in instance.supplies for each in supply.reserved),
        *(time for stock in instance.stocks for time, _, _ in stock.changes),
        *(supply.free_since for supply in instance.supplies),
    )
    work = sum(max(mode.duration for mode in modes) + journeys for modes in instance.modes)
    return settled + work + sum(abs(arc.lag) for arc in instance.graph.arcs) + max(0, *instance.tails)
