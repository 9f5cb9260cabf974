"""Work that must pass through a limited capacity, whichever modes are chosen."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from majorant.problem.instance import Instance, Mode, shortest

Uses = tuple[tuple[int, int], ...]

MOST_OVERLAPPING_FLEETS = 64  # past this many, only their unions are weighed


class Load(NamedTuple):
    """Groups of like activities, each with the least duration times amount that one of them takes."""

    capacity: int
    groups: list[tuple[list[int], int]]

    @property
    def members(self) -> list[int]:
        return [node for nodes, _ in self.groups for node in nodes]

    @property
    def work(self) -> list[int]:
        """Along `members`."""
        return [work for nodes, work in self.groups for _ in nodes]

    @property
    def is_shared(self) -> bool:
        return len(self.groups) > 1 or any(len(nodes) > 1 for nodes, _ in self.groups)


def resource_loads(instance: Instance) -> list[Load]:
    loads = [Load(supply.capacity, []) for supply in instance.supplies]
    for nodes in instance.alike:
        modes = instance.modes[nodes[0]]
        if duration := shortest(modes).duration:
            for resource, amount in modes[0].uses if len(modes) == 1 else certain_uses(modes):
                loads[resource].groups.append((nodes, duration * amount))
    return [load for load in loads if load.is_shared]


def certain_uses(modes: Sequence[Mode]) -> Uses:
    """What an activity holds in every one of its modes."""
    return tuple(sorted(set(modes[0].uses).intersection(*[mode.uses for mode in modes[1:]])))


def fleet_loads(instance: Instance) -> list[Load]:
    """What each set of alternative machines must do between them."""
    if all(len(instance.modes[nodes[0]]) == 1 for nodes in instance.alike):
        return []
    by_options: dict[tuple[Uses, ...], list[tuple[list[int], int]]] = defaultdict(list)
    for nodes in instance.alike:
        modes = instance.modes[nodes[0]]
        by_options[tuple([mode.uses for mode in modes])].append((nodes, shortest(modes).duration))
    touching = defaultdict(list)
    for options in by_options:
        for resource, _ in options[0]:
            touching[resource].append(options)

    fleets = {fleet: None for options in by_options if len(options) > 1 for fleet in _alternatives(options)}
    loads = []
    for fleet in dict.fromkeys([*(fleets if len(fleets) <= MOST_OVERLAPPING_FLEETS else ()), *_unions(fleets)]):
        loads.append(load := Load(sum(instance.supplies[resource].capacity for resource in fleet), []))
        for options in dict.fromkeys(options for resource in fleet for options in touching[resource]):
            amount = min(sum(amount for resource, amount in uses if resource in fleet) for uses in options)
            load.groups.extend(
                (nodes, duration * amount) for nodes, duration in by_options[options] if duration * amount
            )
    return [load for load in loads if load.is_shared]


def _alternatives(options: Sequence[Uses]) -> list[frozenset[int]]:
    """The resources that stand in for each other: those that no mode holds together."""
    modes_using: dict[int, int] = defaultdict(int)
    for index, uses in enumerate(options):
        for resource, _ in uses:
            modes_using[resource] |= 1 << index
    fleets: list[list[int]] = []
    for resource, modes in modes_using.items():
        fleet = next((fleet for fleet in fleets if not any(modes_using[other] & modes for other in fleet)), None)
        if fleet is None:
            fleets.append([resource])
        else:
            fleet.append(resource)
    return [frozenset(fleet) for fleet in fleets if len(fleet) > 1]


def _unions(fleets: Iterable[Collection[int]]) -> list[frozenset[int]]:
    """The fleets joined wherever they share a machine."""
    union_of: dict[int, frozenset[int]] = {}
    for fleet in fleets:
        parts = {union_of.get(resource) or frozenset([resource]) for resource in fleet}
        if len(parts) > 1:
            union = frozenset[int]().union(*parts)
            union_of.update(dict.fromkeys(union, union))
    return list(dict.fromkeys(union_of.values()))
