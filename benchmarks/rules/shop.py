"""A shop of about 1,000 operations with changeovers, priorities and operators' skills.

It works round the clock, so that CP-SAT can have the textbook model. That starts from the best rule's schedule.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, permutations
from math import exp
from statistics import mean
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

import majorant
from benchmarks.markdown import print_table
from majorant.document import read_plan
from majorant.examples import workshop_by_routings
from majorant.model.plan import MINUTE, Plan
from majorant.model.schedule import Schedule

ORDERS = 195
WORKING_MINUTES_PER_DAY = 16 * 60


class Operation(NamedTuple):
    order: int
    family: str
    lag: int  # after the operation before it in its order
    minutes: dict[str, int]  # by machine
    operators: list[str]  # any one of them, if there are any


class Placed(NamedTuple):
    start: int
    machine: str
    operator: str | None


class Shop:
    """The operations of an order stand together, in their sequence."""

    def __init__(self, plan: Plan) -> None:
        self._plan, number = plan, {id: number for number, id in enumerate(plan.orders)}
        self.dues = [((each.due or 0) // MINUTE, int(each.priority)) for each in plan.orders.values()]
        self.operations = [
            Operation(
                number[each.order or ""],
                each.family or "",
                sum(link.lag for link in each.after) // MINUTE,
                {option.resource: (option.duration or 0) // MINUTE for option in each.uses[-1].options},
                [option.resource for use in each.uses[:-1] for option in use.options],
            )
            for each in plan.activities.values()
        ]

    def changeover(self, machine: str, done: str | None, coming: str) -> int:
        table = self._plan.resources[machine].changeover or {}
        times = (table.get(row, {}).get(column) for row in (done or "", "*") for column in (coming, "*"))
        return next((time // MINUTE for time in times if time is not None), 0) if done not in (None, coming) else 0

    def is_first(self, index: int) -> bool:
        return index in (0, len(self.operations)) or self.operations[index - 1].order != self.operations[index].order

    def weighted_lateness(self, placed: list[Placed]) -> int:
        """Of a schedule, which must keep every rule."""
        work = self.operations
        ends = [start + each.minutes[machine] for each, (start, machine, _) in zip(work, placed, strict=True)]
        is_valid = all(self.is_first(n) or placed[n].start >= ends[n - 1] + each.lag for n, each in enumerate(work))
        is_valid &= all(x.operator in w.operators or not w.operators for x, w in zip(placed, work, strict=True))
        for name in self._plan.resources:
            for one, other in pairwise(sorted((n for n, x in enumerate(placed) if name in x), key=ends.__getitem__)):
                is_valid &= placed[other].start >= ends[one] + self.changeover(
                    name, work[one].family, work[other].family
                )
        if not is_valid:
            raise ValueError("The schedule breaks a rule.")
        finishes = {each.order: end for each, end in zip(work, ends, strict=True)}
        return sum(weight * max(0, finishes[order] - due) for order, (due, weight) in enumerate(self.dues))


def round_the_clock(seed: int) -> Plan:
    """The example with its closed time cut out, and with quantities that take whole minutes."""
    document: dict[str, Any] = workshop_by_routings(ORDERS, seed)
    dated = read_plan(document)
    for order in document["orders"]:
        weeks, days = divmod((dated.orders[order["id"]].due or 0) // (24 * 60 * MINUTE), 7)
        order["due"] = (5 * weeks + days) * WORKING_MINUTES_PER_DAY + 600
    return read_plan({k: v for k, v in document.items() if k not in ("start", "timezone", "calendar", "calendars")})


def by_rule(shop: Shop, slack_scale: float, setup_scale: float) -> list[Placed]:
    """Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo): of the work that can start soonest."""
    work, placed = shop.operations, dict[int, Placed]()
    usual = mean(min(each.minutes.values()) for each in work)
    left = [0] * (len(work) + 1)
    for n in reversed(range(len(work))):
        left[n] = min(work[n].minutes.values()) + (0 if shop.is_first(n + 1) else work[n + 1].lag + left[n + 1])
    ready = {n: 0 for n in range(len(work)) if shop.is_first(n)}
    free: dict[str | None, int] = defaultdict(int)
    family: dict[str, str] = {}
    while ready:
        offers = []
        for n, since in ready.items():
            operator = min(work[n].operators, key=free.__getitem__, default=None)
            for machine, minutes in work[n].minutes.items():
                setup, (due, weight) = (
                    shop.changeover(machine, family.get(machine), work[n].family),
                    shop.dues[work[n].order],
                )
                start = max(since, free[machine] + setup, free[operator])
                urgency = exp(-max(0, due - start - 2 * left[n]) / slack_scale / usual - setup / setup_scale / usual)
                offers.append(
                    (
                        max(since, free[machine], free[operator]),
                        -weight / minutes * urgency,
                        n,
                        start,
                        machine,
                        operator,
                    )
                )
        _, _, n, start, machine, operator = min(offers, key=lambda offer: offer[:3])
        placed[n], end = Placed(start, machine, operator), start + work[n].minutes[machine]
        free.update({machine: end, operator: end if operator else 0})
        family[machine] = work[n].family
        del ready[n]
        ready |= {} if shop.is_first(n + 1) else {n + 1: end + work[n + 1].lag}
    return [placed[n] for n in range(len(work))]


def by_cp_sat(shop: Shop, hint: list[Placed], seconds: float, workers: int) -> list[Placed]:
    """Changeovers bind each pair in its order. That is exact here, since no job is a short cut between two others."""
    cp, work, horizon = cp_model.CpModel(), shop.operations, 2 * max(each.start for each in hint)

    def hinted(variable: cp_model.IntVar, value: int) -> cp_model.IntVar:
        cp.add_hint(variable, value)
        return variable

    starts = [hinted(cp.new_int_var(0, horizon, ""), each.start) for each in hint]
    ends, takes, spans = [], [], defaultdict(list)
    for each, start, was in zip(work, starts, hint, strict=True):
        on = {name: hinted(cp.new_bool_var(""), name in was) for name in (*each.minutes, *each.operators)}
        size = hinted(
            cp.new_int_var(min(each.minutes.values()), max(each.minutes.values()), ""), each.minutes[was.machine]
        )
        end = hinted(cp.new_int_var(0, horizon, ""), was.start + each.minutes[was.machine])
        cp.add(size == sum(minutes * on[machine] for machine, minutes in each.minutes.items()))
        for names in filter(None, (list(each.minutes), each.operators)):
            cp.add_exactly_one(on[name] for name in names)
        for name, is_on in on.items():
            spans[name].append(cp.new_optional_interval_var(start, size, end, is_on, ""))
        ends.append(end)
        takes.append(on)
    for each_spans in spans.values():
        cp.add_no_overlap(each_spans)
    first: dict[tuple[int, int], cp_model.IntVar] = {}
    for one, other in permutations(range(len(work)), 2):
        for machine in work[one].minutes.keys() & work[other].minutes.keys():
            if setup := shop.changeover(machine, work[one].family, work[other].family):
                low, high = pair = min(one, other), max(one, other)
                if pair not in first:
                    first[pair] = hinted(cp.new_bool_var(""), hint[low].start < hint[high].start)
                both = [first[pair] if one == low else ~first[pair], takes[one][machine], takes[other][machine]]
                cp.add(starts[other] >= ends[one] + setup).only_enforce_if(both)
    late = []
    for n, each in enumerate(work):
        if not shop.is_first(n):
            cp.add(starts[n] >= ends[n - 1] + each.lag)
        if shop.is_first(n + 1):
            due, weight = shop.dues[each.order]
            past = hinted(cp.new_int_var(0, horizon, ""), max(0, hint[n].start + each.minutes[hint[n].machine] - due))
            cp.add(past >= ends[n] - due)
            late.append(weight * past)
    cp.minimize(sum(late))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, seconds
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = (
        0  # which leaves it more time to search
    )
    if solver.solve(cp) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return hint
    chosen = [[name for name, is_on in on.items() if solver.value(is_on)] for on in takes]
    return [Placed(solver.value(start), x[0], x[1] if x[1:] else None) for start, x in zip(starts, chosen, strict=True)]


def as_placed(schedule: Schedule) -> list[Placed]:
    return [Placed(int(x.start), x.uses[-1], x.uses[0] if x.uses[1:] else None) for x in schedule.activities]


def run(seeds: list[int], seconds: float, peer_seconds: float) -> None:
    def rows() -> Iterator[list[object]]:
        for seed in seeds:
            shop = Shop(plan := round_the_clock(seed))
            rules = (by_rule(shop, slack, setup) for slack in (2, 5, 12, 30) for setup in (0.1, 0.5, 2))
            schedules = {"The best of 12 priority rules": min(rules, key=shop.weighted_lateness)}
            [rule] = schedules.values()
            schedules[f"Majorant, {seconds:g} s"] = as_placed(majorant.solve(plan, time_limit=seconds))
            for workers in (2, 8) if peer_seconds else ():
                schedules[f"CP-SAT, {peer_seconds:g} s, {workers} workers"] = by_cp_sat(
                    shop, rule, peer_seconds, workers
                )
            yield from (
                [seed, len(rule), name, f"{shop.weighted_lateness(x) / 60:,.0f}"] for name, x in schedules.items()
            )

    print_table(
        "A shop with changeovers, priorities and skills",
        ["Seed", "Operations", "Solver", "Weighted lateness, h"],
        rows(),
    )
