"""Work that must pass through a limited capacity, whichever modes are chosen."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from majorant.engines.instance import Instance, Mode

Uses = tuple[tuple[int, int], ...]

MOST_OVERLAPPING_POOLS = 64  # past this many, only their unions are weighed


class Load(NamedTuple):
    capacity: int
    work: dict[int, int]  # by activity: the least duration times amount that it takes


def resource_loads(instance: Instance) -> list[Load]:
    loads = [Load(supply.capacity, {}) for supply in instance.supplies]
    for activity, modes in enumerate(instance.modes):
        duration, uses = modes[0].duration, modes[0].uses
        if len(modes) > 1:
            duration, uses = min(modes).duration, certain_uses(modes)
        if duration:
            for resource, amount in uses:
                loads[resource].work[activity] = duration * amount
    return [load for load in loads if len(load.work) > 1]


def certain_uses(modes: Sequence[Mode]) -> Uses:
    """What an activity holds in every one of its modes."""
    return tuple(sorted(set(modes[0].uses).intersection(*[mode.uses for mode in modes[1:]])))


def pool_loads(instance: Instance) -> list[Load]:
    """What each set of alternative machines must do between them."""
    if not instance.has_choices:
        return []
    alike: dict[tuple[Uses, ...], list[int]] = defaultdict(list)
    for activity, modes in enumerate(instance.modes):
        alike[tuple([mode.uses for mode in modes])].append(activity)
    touching = defaultdict(list)
    for options in alike:
        for resource, _ in options[0]:
            touching[resource].append(options)

    pools = {pool: None for options in alike if len(options) > 1 for pool in _alternatives(options)}
    loads = []
    for pool in dict.fromkeys([*(pools if len(pools) <= MOST_OVERLAPPING_POOLS else ()), *_unions(pools)]):
        work = {}
        for options in dict.fromkeys(options for resource in pool for options in touching[resource]):
            amount = min(sum(amount for resource, amount in uses if resource in pool) for uses in options)
            for activity in alike[options] if amount else ():
                if duration := min(instance.modes[activity]).duration:
                    work[activity] = duration * amount
        if len(work) > 1:
            loads.append(Load(sum(instance.supplies[resource].capacity for resource in pool), work))
    return loads


def _alternatives(options: Sequence[Uses]) -> list[frozenset[int]]:
    """The resources that stand in for each other: those that no mode holds together."""
    modes_using: dict[int, int] = defaultdict(int)
    for index, uses in enumerate(options):
        for resource, _ in uses:
            modes_using[resource] |= 1 << index
    pools: list[list[int]] = []
    for resource, modes in modes_using.items():
        pool = next((pool for pool in pools if not any(modes_using[other] & modes for other in pool)), None)
        if pool is None:
            pools.append([resource])
        else:
            pool.append(resource)
    return [frozenset(pool) for pool in pools if len(pool) > 1]


def _unions(pools: Iterable[Collection[int]]) -> list[frozenset[int]]:
    """The pools joined wherever they share a machine."""
    union_of: dict[int, frozenset[int]] = {}
    for pool in pools:
        parts = {union_of.get(resource) or frozenset([resource]) for resource in pool}
        if len(parts) > 1:
            union = frozenset[int]().union(*parts)
            union_of.update(dict.fromkeys(union, union))
    return list(dict.fromkeys(union_of.values()))
