"""Travel between the activities that one resource does in turn. Each function yields between small steps."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExprT, LiteralT

from majorant.problem.instance import NOWHERE, Supply


class Visit(NamedTuple):
    activity: int
    place: int
    shortest: int
    start: IntVar
    finish: LinearExprT
    present: LiteralT


class Routes:
    def __init__(self, cp: CpModel) -> None:
        self.cp = cp
        self._goes_first: dict[tuple[int, int], IntVar] = {}  # by pair of activities, on whichever resource

    def add(self, supply: Supply, visits: Sequence[Visit]) -> Iterator[None]:
        needs_order = any(visit.place == NOWHERE for visit in visits) or _has_short_cuts(supply, visits)
        return (self._as_circuit if needs_order else self._pair_by_pair)(supply, visits)

    def _pair_by_pair(self, supply: Supply, visits: Sequence[Visit]) -> Iterator[None]:
        """With no short cuts, the direct journey fits between any two visits, neighbours or not."""
        for visit in visits:
            self._arrive(supply, visit, visit.present)
        for one, other in combinations(visits, 2):
            there, back = supply.trip(one.place, other.place), supply.trip(other.place, one.place)
            if one.activity != other.activity and (there or back):
                if (pair := (one.activity, other.activity)) not in self._goes_first:
                    self._goes_first[pair] = self.cp.new_bool_var("")
                first, both = self._goes_first[pair], [one.present, other.present]
                self.cp.add(other.start >= one.finish + there).only_enforce_if([first, *both])
                self.cp.add(one.start >= other.finish + back).only_enforce_if([~first, *both])
                yield

    def _as_circuit(self, supply: Supply, visits: Sequence[Visit]) -> Iterator[None]:
        """From the resource's last place, node 0, through its visits. One without a place leaves it where it was."""
        cp, places = self.cp, sorted({supply.location, *(visit.place for visit in visits)})
        stands = [
            cp.new_int_var(0, len(places) - 1, "") if v.place == NOWHERE else places.index(v.place) for v in visits
        ]

        def journey(origin: IntVar | int, destination: int) -> IntVar | int:
            times = [supply.trip(place, destination) for place in places]
            if isinstance(origin, int) or not any(times):
                return times[origin] if isinstance(origin, int) else 0
            cp.add_element(origin, times, time := cp.new_int_var(0, max(times), ""))
            return time

        arcs: list[tuple[int, int, LiteralT]] = [(0, 0, cp.new_bool_var(""))]
        for node, visit in enumerate(visits, 1):
            self._arrive(supply, visit, is_first := cp.new_bool_var(""))
            arcs += [(0, node, is_first), (node, 0, cp.new_bool_var(""))]
            if visit.place == NOWHERE:
                cp.add(stands[node - 1] == places.index(supply.location)).only_enforce_if(is_first)
            if not isinstance(visit.present, int):
                arcs.append((node, node, ~visit.present))
        for (tail, one), (head, other) in permutations(enumerate(visits, 1), 2):
            if one.activity != other.activity:
                arcs.append((tail, head, is_next := cp.new_bool_var("")))
                cp.add(other.start - journey(stands[tail - 1], other.place) >= one.finish).only_enforce_if(is_next)
                if other.place == NOWHERE:
                    cp.add(stands[head - 1] == stands[tail - 1]).only_enforce_if(is_next)
                yield
        cp.add_circuit(arcs)

    def _arrive(self, supply: Supply, visit: Visit, condition: LiteralT) -> None:
        arrival = supply.free_since + supply.trip(supply.location, visit.place)
        self.cp.add(visit.start >= arrival).only_enforce_if(condition)


def _has_short_cuts(supply: Supply, visits: Sequence[Visit]) -> bool:
    """Whether some journey is quicker with a visit on the way."""
    stays: dict[int, int] = {}
    for visit in visits:
        stays[visit.place] = min(visit.shortest, stays.get(visit.place, visit.shortest))
    times = {origin: {to: supply.trip(origin, to) for to in stays} for origin in (supply.location, *stays)}
    return any(
        direct[via] + stay + times[via][to] < direct[to]
        for direct in times.values()
        for via, stay in stays.items()
        for to in stays
    )
