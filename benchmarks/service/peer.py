"""The repaired schedule beside CP-SAT, rebuilt for each update with the old schedule as its hint.

CP-SAT's clock covers building the textbook model and solving until its finish is as early as the repair's. It runs in
this process, with no HTTP or storage to pay for, while the service is idle; the quicker of 2 and 8 workers counts.
"""

import statistics
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import gcd

from benchmarks.markdown import print_table
from benchmarks.service.site import Site
from majorant.document import read_plan
from majorant.examples import mine
from majorant.model.plan import HOUR, Plan
from tests.http_calls import Api

WORKERS = (2, 8)
LIMIT_SECONDS = 10.0


def measure(api: Api, samples: int) -> None:
    header = ["Update", "Finish, hours", "Majorant", "CP-SAT to as early a finish", "Times sooner"]
    print_table("Beside CP-SAT, at 1,000 activities", header, _rows(api, max(samples // 10, 1)))


def seconds_to_match(plan: Plan, old_starts: Mapping[str, float], finish: float, workers: int) -> float:
    """At most `LIMIT_SECONDS`, which stands for "not by then". The plan has finish-to-start links and contours only."""
    from ortools.sat.python import cp_model

    began = time.perf_counter()
    activities = plan.activities
    lengths = [length for a in activities.values() for length in (a.duration, *(link.lag for link in a.after))]
    tick = gcd(*lengths)
    horizon = sum(lengths) // tick
    model = cp_model.CpModel()
    starts = {id: model.new_int_var(0, horizon, "") for id in activities}
    ends = {id: starts[id] + activity.duration // tick for id, activity in activities.items()}
    holders = defaultdict(list)
    for id, activity in activities.items():
        model.add_hint(starts[id], round(old_starts[id] * HOUR / tick))
        for link in activity.after:
            model.add(starts[id] >= ends[link.predecessor] + link.lag // tick)
        interval = model.new_fixed_size_interval_var(starts[id], activity.duration // tick, "")
        for use in activity.uses if activity.duration else ():
            holders[use.options[0].resource].append(interval)
    for intervals in holders.values():
        model.add_no_overlap(intervals)
    followed = {link.predecessor for activity in activities.values() for link in activity.after}
    last = model.new_int_var(0, horizon, "")
    model.add_max_equality(last, [end for id, end in ends.items() if id not in followed])
    model.minimize(last)
    matched = [LIMIT_SECONDS]

    class Stopper(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            if self.objective_value <= round(finish * HOUR / tick):
                matched.append(time.perf_counter() - began)
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = LIMIT_SECONDS
    solver.parameters.catch_sigint_signal = False
    solver.solve(model, Stopper())
    return min(matched)


def _rows(api: Api, updates: int) -> Iterator[list[object]]:
    ratios = []
    with Site(api, mine(1_000, full=False)) as site:
        site.settle()
        for number in range(1, updates + 1):
            old_starts = {activity["id"]: activity["start"] for activity in site.schedule["activities"]}
            ours = site.report(site.overrun())
            finish = site.schedule["finish"]
            site.settle()
            plan = read_plan(api.get(site.path).json)
            theirs = min(seconds_to_match(plan, old_starts, finish, workers) for workers in WORKERS)
            ratios.append(theirs / ours)
            over = "over " if theirs == LIMIT_SECONDS else ""
            yield [number, finish, f"{1000 * ours:.0f} ms", f"{over}{theirs:.2f} s", f"{over}{ratios[-1]:.0f}"]
    yield ["Median, and least", "", "", "", f"{statistics.median(ratios):.0f}, {min(ratios):.0f}"]
