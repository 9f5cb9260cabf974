"""An instance as arrays for the kernels, and its mirror image, in which time t is -t and every arc is reversed."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from majorant.engines.lists.rules import FLOW, TIE, mirrored_rules, rule_rows
from majorant.engines.lists.working_time import ALWAYS_OPEN, Calendars, Integers, mirror_calendars, tabulate_calendars
from majorant.model.timeline import FOREVER, Timeline
from majorant.problem.instance import NOWHERE, Instance, Supply
from majorant.problem.reduction import NEVER
from majorant.problem.rules import Stock

Records = NDArray[np.void]

# A setting is a place and a family in one number, either of which is 0 for none.
FAMILY_SHIFT = 24
PLACE = (1 << FAMILY_SHIFT) - 1
FAMILY = PLACE << FAMILY_SHIFT


class Network(NamedTuple):
    """A record's `first_…` runs up to the next record's, so those tables end with a spare row."""

    activities: Records  # first_arc, first_mode, setting, uninterruptible, first_rule
    goals: Records  # by activity: tail, due, pin, weight
    arcs: Records  # by target: source, from_finish, to_finish, lag, calendar
    modes: Records  # duration, release, calendar, first_use
    uses: Records  # resource, amount
    # The resources, and then the stocks: capacity, the `level` after its last busy step, first_busy, varies, shortest,
    # setting, free_since, the `parts` of a setting that matter to it, and where to find its travel and changeovers.
    resources: Records
    busy: Records  # until, free
    tables: Integers  # of travel, changeovers, and the resources that tied modes take
    rules: Records  # by activity: see `rules.py`
    calendars: Calendars
    floor: int
    first_stock: int  # among the resources


def records(**columns: ArrayLike) -> Records:
    """A table of integer columns. A single number fills its column."""
    filled = np.broadcast_arrays(*(np.asarray(column, np.int64) for column in columns.values()))
    return np.stack(filled, axis=1).view([(name, np.int64) for name in columns]).reshape(-1)


def build_network(instance: Instance) -> Network:
    count = len(instance.modes)
    modes = list(chain.from_iterable(instance.modes))
    held = [mode.uses if mode.duration else () for mode in modes]
    durations = np.array([mode.duration for mode in modes] + [0], np.int64)
    first_uses, first_modes = _firsts([len(uses) for uses in held]), _firsts([len(each) for each in instance.modes])
    resource, amount = _columns(chain.from_iterable(held), 2)
    calendars = instance.calendars()
    number: dict[Timeline | None, int] = {None: ALWAYS_OPEN, **{each: index for index, each in enumerate(calendars)}}
    shortest = np.full(len(instance.supplies) + len(instance.stocks) + 1, FOREVER)
    np.minimum.at(shortest, resource, np.repeat(durations[:-1], np.diff(first_uses)))
    resources, busy, tables = _tabulate_supplies(instance, shortest, number)
    if (amount > resources["capacity"][resource]).any():
        raise ValueError("A mode uses more of a resource than its capacity.")
    rules, labels = rule_rows(instance, first_modes.tolist(), len(tables), number)
    links = (
        (arc.source, arc.target, arc.from_finish, arc.to_finish, arc.lag, number.get(arc.calendar, ALWAYS_OPEN))
        for arc in instance.graph.arcs
    )
    # A tied activity only comes behind its leader in the order: the lag lets it start at any time.
    behind = [(leader, node, 0, 0, -FOREVER, ALWAYS_OPEN) for node, kind, leader, *_ in rules if kind == TIE]
    columns = _columns(chain(links, behind), 6)
    source, target, from_finish, to_finish, lag, calendar = columns[:, np.argsort(columns[1], kind="stable")]
    first_rules, rule_records = _by_activity(_columns(rules, 7), count)
    return Network(
        activities=records(
            first_arc=_firsts(np.bincount(target, minlength=count)),
            first_mode=first_modes,
            setting=_setting(*(_spread(each, count + 1, NOWHERE) for each in (instance.locations, instance.families))),
            uninterruptible=_spread(dict.fromkeys(instance.uninterruptible, 1), count + 1, 0),
            first_rule=first_rules,
        ),
        goals=records(
            tail=instance.tails,
            due=_spread(instance.dues, count, FOREVER),
            pin=_spread(instance.pins, count, FOREVER),
            weight=_spread(instance.weights, count, 1),
        ),
        arcs=records(source=source, from_finish=from_finish, to_finish=to_finish, lag=lag, calendar=calendar),
        modes=records(
            duration=durations,
            release=[max(mode.release, 0) for mode in modes] + [0],
            calendar=[number[mode.calendar] for mode in modes] + [0],
            first_use=first_uses,
        ),
        uses=records(resource=resource, amount=amount),
        resources=resources,
        busy=busy,
        tables=np.concatenate([tables, np.array(labels, np.int64)]),
        rules=rule_records,
        calendars=tabulate_calendars(calendars),
        floor=instance.floor,
        first_stock=len(instance.supplies),
    )


def mirror(network: Network) -> Network:
    """What starts early here finishes late there. Releases, deliveries and fixed work are left to the forward pass."""
    count, arcs = len(network.goals), network.arcs
    activities, modes, resources = network.activities.copy(), network.modes.copy(), network.resources.copy()
    targets = np.repeat(np.arange(count), np.diff(activities["first_arc"]))
    activities["first_arc"] = _firsts(np.bincount(arcs["source"], minlength=count))
    owners = np.repeat(np.arange(count), np.diff(activities["first_rule"]))
    activities["first_rule"], rules = _by_activity(mirrored_rules(owners, network.rules), count)
    modes["release"] = resources["free_since"] = -FOREVER
    resources["setting"] = 0
    for one, other in (("from_stride", "to_stride"), ("from_family", "to_family")):
        resources[one], resources[other] = network.resources[other], network.resources[one]
    flows = network.rules[network.rules["kind"] == FLOW]
    np.add.at(resources["level"], flows["other"], flows["first"] + flows["second"])
    levels = [_mirrored_levels(network, index) for index in range(len(resources))]
    resources["first_busy"] = _firsts([len(steps) for steps in levels])[:-1]
    until, free = _columns(chain.from_iterable(levels), 2)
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
        busy=records(until=until, free=free),
        rules=rules,
        calendars=mirror_calendars(network.calendars),
    )


def _mirrored_levels(network: Network, index: int) -> list[tuple[int, int]]:
    """Those of a varying capacity. Before time 0 all of it is there."""
    resource = network.resources[index]
    if not resource["varies"]:
        return []
    steps = network.busy[resource["first_busy"] : network.resources[index + 1]["first_busy"]].tolist()
    mirrored = [(-since, free) for (since, _), (_, free) in pairwise([(0, 0), *steps])][::-1]
    return mirrored if steps[-1][0] == NEVER else [(-steps[-1][0], int(resource["capacity"])), *mirrored]


def _by_activity(columns: Integers, count: int) -> tuple[Integers, Records]:
    owner, kind, other, first, second, lag, calendar = columns[:, np.argsort(columns[0], kind="stable")]
    rules = records(kind=kind, other=other, first=first, second=second, lag=lag, calendar=calendar)
    return _firsts(np.bincount(owner, minlength=count)), rules


def _setting(place: Integers, family: Integers) -> Integers:
    return (place - NOWHERE) | (family - NOWHERE) << FAMILY_SHIFT


def _tabulate_supplies(
    instance: Instance, shortest: Integers, calendars: Mapping[Timeline | None, int]
) -> tuple[Records, Records, Integers]:
    """Place 0 is nowhere. A resource without travel has strides of 0, so all its trips read one cell of 0."""
    supplies = [*instance.supplies, *[Supply(2)] * len(instance.stocks), Supply()]
    matrices = {id(rows): rows for supply in supplies for rows in (supply.travel, supply.changeover) if rows}
    tables = [np.zeros(1, np.int64), *(np.pad(np.array(rows, np.int64), (1, 0)).ravel() for rows in matrices.values())]
    offsets = dict(zip(matrices, np.cumsum([len(table) for table in tables]).tolist(), strict=False))
    levels = [*map(_levels, instance.supplies), *map(_stock_levels, instance.stocks), []]
    until, free = _columns(chain.from_iterable(levels), 2)
    last_levels = [stock.level + sum(amount for _, amount, _ in stock.changes) for stock in instance.stocks]
    resources = records(
        capacity=[supply.capacity for supply in supplies],
        level=[*(supply.capacity for supply in instance.supplies), *last_levels, 0],
        first_busy=_firsts([len(steps) for steps in levels])[:-1],
        varies=[bool(supply.reserved) for supply in supplies],
        shortest=shortest,
        setting=_setting(*np.array([(supply.location, supply.family) for supply in supplies], np.int64).T),
        free_since=[max([supply.free_since, *(end for end, _ in supply.busy)]) for supply in supplies],
        parts=[PLACE * bool(supply.travel) | FAMILY * bool(supply.changeover) for supply in supplies],
        travel=[offsets.get(id(supply.travel), 0) for supply in supplies],
        from_stride=[len(supply.travel) + 1 if supply.travel else 0 for supply in supplies],
        to_stride=[bool(supply.travel) for supply in supplies],
        changeover=[offsets.get(id(supply.changeover), 0) for supply in supplies],
        from_family=[len(supply.changeover or ()) + 1 for supply in supplies],
        to_family=1,
        calendar=[calendars[supply.calendar] for supply in supplies],
    )
    return resources, records(until=until, free=free), np.concatenate(tables)


def _levels(supply: Supply) -> list[tuple[int, int]]:
    """How much is free, up to each time at which that changes."""
    changes = [*supply.busy, *(each for a, b, amount in supply.reserved for each in ((a, -amount), (b, amount)))]
    return _steps(supply.capacity - sum(amount for _, amount in supply.busy), changes)


def _stock_levels(stock: Stock) -> list[tuple[int, int]]:
    return _steps(stock.level, [change[:2] for change in stock.changes])


def _steps(level: int, changes: list[tuple[int, int]]) -> list[tuple[int, int]]:
    levels: dict[int, int] = {}
    for until, amount in sorted(changes):
        levels.setdefault(until, level)
        level += amount
    return list(levels.items())


def _columns(rows: Iterable[Sequence[int]], width: int) -> Integers:
    return np.fromiter(chain.from_iterable(rows), np.int64).reshape(-1, width).T


def _firsts(counts: Sequence[int] | Integers) -> Integers:
    return np.concatenate([[0], np.cumsum(np.asarray(counts, np.int64))])


def _spread(values: Mapping[int, int], count: int, default: int) -> Integers:
    column = np.full(count, default, np.int64)
    column[list(values)] = list(values.values())
    return column
