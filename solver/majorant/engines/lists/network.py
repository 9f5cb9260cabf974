"""An instance as arrays for the kernels, and its mirror image, in which time t is -t and every arc is reversed."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from majorant.engines.lists.working_time import ALWAYS_OPEN, Calendars, Integers, mirror_calendars, tabulate_calendars
from majorant.model.timeline import FOREVER, Timeline
from majorant.problem.instance import NOWHERE, Instance, Supply

Records = NDArray[np.void]


class Network(NamedTuple):
    """A record's `first_…` runs up to the next record's, so those tables end with a spare row."""

    activities: Records  # first_arc, first_mode, location, uninterruptible
    goals: Records  # by activity: tail, due, pin
    arcs: Records  # by target: source, from_finish, to_finish, lag, calendar
    modes: Records  # duration, release, calendar, first_use
    uses: Records  # resource, amount
    resources: Records  # capacity, first_busy, shortest, location, free_since, travel, from_stride, to_stride
    busy: Records  # until, free
    travel: Integers
    calendars: Calendars
    floor: int


def records(**columns: ArrayLike) -> Records:
    """A table of integer columns. A single number fills its column."""
    filled = np.broadcast_arrays(*(np.asarray(column, np.int64) for column in columns.values()))
    return np.stack(filled, axis=1).view([(name, np.int64) for name in columns]).reshape(-1)


def build_network(instance: Instance) -> Network:
    count = len(instance.modes)
    modes = list(chain.from_iterable(instance.modes))
    held = [mode.uses if mode.duration else () for mode in modes]
    durations = np.array([mode.duration for mode in modes] + [0], np.int64)
    first_uses = _firsts([len(uses) for uses in held])
    resource, amount = _columns(chain.from_iterable(held), 2)
    calendars = instance.calendars()
    number: dict[Timeline | None, int] = {calendar: index for index, calendar in enumerate(calendars)}
    arcs = (
        (arc.source, arc.target, arc.from_finish, arc.to_finish, arc.lag, number.get(arc.calendar, ALWAYS_OPEN))
        for arc in instance.graph.arcs
    )
    source, target, from_finish, to_finish, lag, calendar = _columns(arcs, 6)
    shortest = np.full(len(instance.supplies) + 1, FOREVER)
    np.minimum.at(shortest, resource, np.repeat(durations[:-1], np.diff(first_uses)))
    resources, busy, travel = _tabulate_supplies(instance.supplies, shortest)
    if (amount > resources["capacity"][resource]).any():
        raise ValueError("A mode uses more of a resource than its capacity.")
    return Network(
        activities=records(
            first_arc=_firsts(np.bincount(target, minlength=count)),
            first_mode=_firsts([len(choices) for choices in instance.modes]),
            location=_spread(instance.locations, count + 1, NOWHERE) - NOWHERE,
            uninterruptible=_spread(dict.fromkeys(instance.uninterruptible, 1), count + 1, 0),
        ),
        goals=records(
            tail=instance.tails, due=_spread(instance.dues, count, FOREVER), pin=_spread(instance.pins, count, FOREVER)
        ),
        arcs=records(source=source, from_finish=from_finish, to_finish=to_finish, lag=lag, calendar=calendar),
        modes=records(
            duration=durations,
            release=[max(mode.release, 0) for mode in modes] + [0],
            calendar=[number.get(mode.calendar, ALWAYS_OPEN) for mode in modes] + [0],
            first_use=first_uses,
        ),
        uses=records(resource=resource, amount=amount),
        resources=resources,
        busy=busy,
        travel=travel,
        calendars=tabulate_calendars(calendars),
        floor=instance.floor,
    )


def mirror(network: Network) -> Network:
    """What starts early here finishes late there. Releases and fixed work are left to the next forward pass."""
    count, arcs = len(network.goals), network.arcs
    activities, modes, resources = network.activities.copy(), network.modes.copy(), network.resources.copy()
    targets = np.repeat(np.arange(count), np.diff(activities["first_arc"]))
    activities["first_arc"] = _firsts(np.bincount(arcs["source"], minlength=count))
    modes["release"] = resources["free_since"] = -FOREVER
    resources["first_busy"] = resources["location"] = 0
    resources["from_stride"] = network.resources["to_stride"]
    resources["to_stride"] = network.resources["from_stride"]
    reversed_arcs = records(
        source=targets,
        from_finish=1 - arcs["to_finish"],
        to_finish=1 - arcs["from_finish"],
        lag=arcs["lag"],
        calendar=arcs["calendar"],
    )
    return network._replace(
        activities=activities,
        arcs=reversed_arcs[np.argsort(arcs["source"], kind="stable")],
        modes=modes,
        resources=resources,
        calendars=mirror_calendars(network.calendars),
    )


def _tabulate_supplies(supplies: Sequence[Supply], shortest: Integers) -> tuple[Records, Records, Integers]:
    """Location 0 is nowhere. A resource without travel has strides of 0, so all its trips read one cell of 0."""
    supplies = [*supplies, Supply()]
    matrices = {id(supply.travel): supply.travel for supply in supplies if supply.travel}
    tables = [np.zeros(1, np.int64), *(np.pad(np.array(rows, np.int64), (1, 0)).ravel() for rows in matrices.values())]
    offsets = dict(zip(matrices, np.cumsum([len(table) for table in tables]).tolist(), strict=False))
    levels = [_levels(supply) for supply in supplies]
    until, free = _columns(chain.from_iterable(levels), 2)
    resources = records(
        capacity=[supply.capacity for supply in supplies],
        first_busy=_firsts([len(steps) for steps in levels])[:-1],
        shortest=shortest,
        location=[supply.location - NOWHERE for supply in supplies],
        free_since=[max([supply.free_since, *(end for end, _ in supply.busy)]) for supply in supplies],
        travel=[offsets.get(id(supply.travel), 0) for supply in supplies],
        from_stride=[len(supply.travel) + 1 if supply.travel else 0 for supply in supplies],
        to_stride=[bool(supply.travel) for supply in supplies],
    )
    return resources, records(until=until, free=free), np.concatenate(tables)


def _levels(supply: Supply) -> list[tuple[int, int]]:
    """How much fixed work leaves free, up to each time at which some of it ends."""
    levels: dict[int, int] = {}
    free = supply.capacity - sum(amount for _, amount in supply.busy)
    for until, amount in sorted(supply.busy):
        levels.setdefault(until, free)
        free += amount
    return list(levels.items())


def _columns(rows: Iterable[Sequence[int]], width: int) -> Integers:
    return np.fromiter(chain.from_iterable(rows), np.int64).reshape(-1, width).T


def _firsts(counts: Sequence[int] | Integers) -> Integers:
    return np.concatenate([[0], np.cumsum(np.asarray(counts, np.int64))])


def _spread(values: Mapping[int, int], count: int, default: int) -> Integers:
    column = np.full(count, default, np.int64)
    column[list(values)] = list(values.values())
    return column
