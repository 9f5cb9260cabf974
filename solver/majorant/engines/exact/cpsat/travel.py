"""Travel between the activities that one resource does in turn. Each function yields between small steps."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExprT, LiteralT

from majorant.problem.instance import Supply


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
        return (self._as_circuit if _has_short_cuts(supply, visits) else self._pair_by_pair)(supply, visits)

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
        """From the resource's last place, node 0, through its visits."""
        cp = self.cp
        arcs: list[tuple[int, int, LiteralT]] = [(0, 0, cp.new_bool_var(""))]
        for node, visit in enumerate(visits, 1):
            self._arrive(supply, visit, is_first := cp.new_bool_var(""))
            arcs += [(0, node, is_first), (node, 0, cp.new_bool_var(""))]
            if not isinstance(visit.present, int):
                arcs.append((node, node, ~visit.present))
        for (tail, one), (head, other) in permutations(enumerate(visits, 1), 2):
            if one.activity != other.activity:
                arcs.append((tail, head, is_next := cp.new_bool_var("")))
                cp.add(other.start >= one.finish + supply.trip(one.place, other.place)).only_enforce_if(is_next)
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
