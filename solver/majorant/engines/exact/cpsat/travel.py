"""Travel and changeovers between the activities that one resource does in turn. Each function yields between steps."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT, LiteralT

from majorant.engines.exact.cpsat.working_time import worked
from majorant.problem.instance import NOWHERE, Supply


class Visit(NamedTuple):
    activity: int
    place: int
    family: int
    shortest: int
    start: IntVar
    finish: LinearExprT
    present: LiteralT


class Routes:
    def __init__(self, cp: CpModel, horizon: int) -> None:
        self.cp, self._horizon = cp, horizon
        self._goes_first: dict[tuple[int, int], IntVar] = {}  # by pair of activities, on whichever resource

    def add(self, supply: Supply, visits: Sequence[Visit]) -> Iterator[None]:
        is_vague = any(
            (supply.travel and v.place == NOWHERE) or (supply.changeover and v.family == NOWHERE) for v in visits
        )
        if is_vague or (supply.calendar and supply.travel) or _has_short_cuts(supply, visits):
            return self._as_circuit(supply, visits)
        return self._pair_by_pair(supply, visits)

    def _worked(self, supply: Supply, time: LinearExprT) -> LinearExpr:
        return worked(self.cp, supply.calendar, time, min(supply.free_since, 0), max(self._horizon, supply.free_since))

    def _pair_by_pair(self, supply: Supply, visits: Sequence[Visit]) -> Iterator[None]:
        """With no short cuts, the direct journey fits between any two visits, neighbours or not."""
        for visit in visits:
            self._arrive(supply, visit, visit.present)
        timed = [(visit, self._worked(supply, visit.start), self._worked(supply, visit.finish)) for visit in visits]
        for (one, one_start, one_finish), (other, other_start, other_finish) in combinations(timed, 2):
            there, back = _between(supply, one[1:3], other[1:3]), _between(supply, other[1:3], one[1:3])
            if one.activity != other.activity and (there or back):
                if (pair := (one.activity, other.activity)) not in self._goes_first:
                    self._goes_first[pair] = self.cp.new_bool_var("")
                first, both = self._goes_first[pair], [one.present, other.present]
                self.cp.add(other_start >= one_finish + there).only_enforce_if([first, *both])
                self.cp.add(one_start >= other_finish + back).only_enforce_if([~first, *both])
                if supply.calendar:
                    self.cp.add(other.start >= one.finish).only_enforce_if([first, *both])
                    self.cp.add(one.start >= other.finish).only_enforce_if([~first, *both])
                yield

    def _as_circuit(self, supply: Supply, visits: Sequence[Visit]) -> Iterator[None]:
        """From where fixed work left the resource, node 0, through its visits."""
        cp = self.cp
        places = _Setting(cp, supply.location, [v.place if supply.travel else 0 for v in visits], supply.trip)
        families = _Setting(cp, supply.family, [v.family if supply.changeover else 0 for v in visits], supply.change)
        arcs: list[tuple[int, int, LiteralT]] = [(0, 0, cp.new_bool_var(""))]
        arrivals, open_before = [], []  # by visit, if changeovers run on a calendar
        for index, visit in enumerate(visits):
            self._arrive(supply, visit, is_first := cp.new_bool_var(""))
            arcs += [(0, index + 1, is_first), (index + 1, 0, cp.new_bool_var(""))]
            places.pass_on(None, index, is_first)
            families.pass_on(None, index, is_first)
            if not isinstance(visit.present, int):
                arcs.append((index + 1, index + 1, ~visit.present))
            if supply.calendar:
                arrivals.append(arrival := cp.new_int_var(0, self._horizon, ""))
                cp.add(arrival <= visit.start)
                open_before.append(self._worked(supply, visit.start) - self._worked(supply, arrival))
        for (tail, one), (head, other) in permutations(enumerate(visits), 2):
            if one.activity != other.activity:
                arcs.append((tail + 1, head + 1, is_next := cp.new_bool_var("")))
                trip, changeover = places.pass_on(tail, head, is_next), families.pass_on(tail, head, is_next)
                if supply.calendar:
                    cp.add(arrivals[head] - trip >= one.finish).only_enforce_if(is_next)
                    cp.add(open_before[head] >= changeover).only_enforce_if(is_next)
                else:
                    cp.add(other.start - trip - changeover >= one.finish).only_enforce_if(is_next)
                yield
        cp.add_circuit(arcs)

    def _arrive(self, supply: Supply, visit: Visit, condition: LiteralT) -> None:
        arrival = supply.free_since + supply.trip(supply.location, visit.place)
        ready = supply.set_up(arrival, supply.change(supply.family, visit.family))
        self.cp.add(visit.start >= ready).only_enforce_if(condition)


class _Setting:
    """A resource's place, or its family, after each visit. A visit without one leaves it as it was."""

    def __init__(self, cp: CpModel, first: int, own: Sequence[int], time: Callable[[int, int], int]) -> None:
        self._cp, self._own, self._time, self._all = cp, own, time, sorted({first, *own})
        self._first = self._all.index(first)
        self._after = [cp.new_int_var(0, len(self._all) - 1, "") if x == NOWHERE else self._all.index(x) for x in own]

    def pass_on(self, tail: int | None, head: int, is_next: LiteralT) -> IntVar | int:
        """The time from one visit to the next."""
        before = self._first if tail is None else self._after[tail]
        if self._own[head] == NOWHERE:
            self._cp.add(self._after[head] == before).only_enforce_if(is_next)
            return 0
        if isinstance(before, int):
            return self._time(self._all[before], self._own[head])
        if not any(times := [self._time(each, self._own[head]) for each in self._all]):
            return 0
        self._cp.add_element(before, times, time := self._cp.new_int_var(0, max(times), ""))
        return time


def _between(supply: Supply, one: tuple[int, int], other: tuple[int, int]) -> int:
    """Each is a place and a family."""
    return supply.trip(one[0], other[0]) + supply.change(one[1], other[1])


def _has_short_cuts(supply: Supply, visits: Sequence[Visit]) -> bool:
    """Whether some journey is quicker with a visit on the way. Work may not count on a changeover's calendar."""
    stays: dict[tuple[int, int], int] = {}
    for visit in visits:
        key = visit.place if supply.travel else 0, visit.family if supply.changeover else 0
        stays[key] = 0 if supply.calendar else min(visit.shortest, stays.get(key, visit.shortest))
    origins = (supply.location, supply.family), *stays
    times = {origin: {to: _between(supply, origin, to) for to in stays} for origin in origins}
    return any(
        direct[via] + stay + times[via][to] < direct[to]
        for direct in times.values()
        for via, stay in stays.items()
        for to in stays
    )
