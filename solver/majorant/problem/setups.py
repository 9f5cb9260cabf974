"""Travel and changeovers: their tables as numbers, and what each job in a timetable needs of them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from majorant.model.plan import Micros, Plan
from majorant.problem.instance import NOWHERE, Instance, Mode

Table = Mapping[str, Mapping[str, Micros]]
Matrix = list[list[Micros]]


class Setup(NamedTuple):
    trip: int = 0
    changeover: int = 0


def places_of(plan: Plan) -> dict[str | None, int]:
    """A number for each location that some resource has a travel time for, and under None one for all others."""
    tables = (resource.travel or {} for resource in plan.resources.values())
    names = dict.fromkeys(name for table in tables for here, each in table.items() for name in (here, *each))
    return {name: number for number, name in enumerate([*names, None] if names else ())}


def families_of(plan: Plan) -> dict[str, int]:
    if not any(resource.changeover for resource in plan.resources.values()):
        return {}
    names = dict.fromkeys(each.family for each in plan.activities.values() if each.family)
    return {name: number for number, name in enumerate(names)}


def travel_matrix(travel: Table | None, places: Mapping[str | None, int]) -> Matrix | None:
    """A direction that is not given takes the opposite one's time."""
    if not travel:
        return None
    matrix = [[0] * len(places) for _ in places]
    given = [(places[here], places[there], time) for here, each in travel.items() for there, time in each.items()]
    for here, there, time in (*((there, here, time) for here, there, time in given), *given):
        matrix[here][there] = time
    return matrix


def changeover_matrix(table: Table, families: Mapping[str, int]) -> Matrix | None:
    """A family's own row counts before that of `*`."""
    matrix = []
    for done in families:
        own, anyone = table.get(done, {}), table.get("*", {})
        row = own if "*" in own else {**anyone, **own}
        matrix.append([0 if coming == done else row.get(coming, row.get("*", 0)) for coming in families])
    return matrix if any(map(any, matrix)) else None


def setups_of(instance: Instance, modes: Sequence[Mode], planned: Iterable[int]) -> dict[tuple[int, int], Setup]:
    """By resource and activity, for planned work in order of start."""
    supplies, setups = instance.supplies, {}
    last = {n: (each.location, each.family) for n, each in enumerate(supplies) if each.travel or each.changeover}
    for node in planned if last else ():
        for resource, _ in modes[node].uses:
            if resource in last:
                (place, family), supply = last[resource], supplies[resource]
                here, coming = instance.locations.get(node, place), instance.families.get(node, family)
                trip = supply.trip(place, instance.locations.get(node, NOWHERE))
                changeover = supply.change(family, coming)
                last[resource] = here, coming
                if trip or changeover:
                    setups[resource, node] = Setup(trip, changeover)
    return setups
