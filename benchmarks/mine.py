"""The example mine with every feature: the finish beside CP-SAT's and a priority rule's, and a first schedule's speed.

CP-SAT gets the product's own exact model, and the priority rule's schedule as a hint. Every schedule is verified.
"""

import argparse
from collections.abc import Iterator
from time import monotonic

import majorant
from benchmarks.markdown import print_table
from majorant.document import read_plan
from majorant.engines.effort import Effort
from majorant.engines.exact import cpsat
from majorant.engines.search import warm_up
from majorant.engines.state import SearchState
from majorant.examples import mine
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule, Time
from majorant.model.times import TimeScale
from majorant.replanning import repair
from majorant.replanning.incumbent import Incumbent

HOUR = 3_600_000_000
PEER_WORKERS = (2, 8)


def by_cp_sat(plan: Plan, seconds: float, workers: int) -> Schedule:
    incumbent = Incumbent(repair(plan))
    state = SearchState(incumbent.solution(), Effort(seconds))
    state.prove(incumbent.bound)
    cpsat.search(incumbent.reduction.instance, state, state.is_over, workers)
    incumbent.take(incumbent.successor(state.best, state.is_proved, Effort(0)), state.outcome())
    return incumbent.schedule


def hours(plan: Plan, schedule: Schedule, time: Time) -> float:
    scale = TimeScale(plan)
    return (scale.read_time(time) - scale.read_time(schedule.now)) / HOUR


def finish_rows(activities: int, seeds: int, seconds: float, peer_seconds: float) -> Iterator[list[object]]:
    for seed in range(seeds):
        plan = read_plan(mine(activities, seed))
        rule = repair(plan).schedule
        schedules = {"A priority rule": rule, f"Majorant, {seconds:g} s": majorant.solve(plan, time_limit=seconds)}
        for workers in PEER_WORKERS if peer_seconds else ():
            schedules[f"CP-SAT, {peer_seconds:g} s, {workers} workers"] = by_cp_sat(plan, peer_seconds, workers)
        for name, schedule in schedules.items():
            if problems := majorant.verify(plan, schedule):
                raise ValueError(f"{name}: {problems[0].message}")
            finish, bound = (hours(plan, schedule, time) for time in (schedule.finish, schedule.lower_bound))
            gain = 1 - finish / hours(plan, rule, rule.finish)
            yield [seed, name, f"{finish:.1f}", f"{gain:.1%}", schedule.lateness or 0, f"{bound:.1f}"]


def large_rows(activities: int, seconds: float) -> Iterator[list[object]]:
    document = mine(activities)
    plan = read_plan(document)
    for name, time_limit in (("The first schedule", 0.0), (f"After {seconds:g} s of search", seconds)):
        began = monotonic()
        schedule = majorant.solve(document, time_limit=time_limit)
        yield [
            name,
            f"{monotonic() - began:.2f}",
            f"{hours(plan, schedule, schedule.finish):.1f}",
            schedule.lateness or 0,
        ]


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks mine", description=__doc__)
    parser.add_argument("--activities", type=int, default=1000)
    parser.add_argument("--seeds", type=int, default=2, help="each is another mine")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--peer-seconds", type=float, default=120, help="0 leaves CP-SAT out")
    parser.add_argument("--large", type=int, default=10_000, help="activities of the large mine; 0 leaves it out")
    options = parser.parse_args(argv)
    warm_up()
    print_table(
        f"The full mine, {options.activities:,} activities",
        ["Seed", "Solver", "Finish, h", "Gain over the rule", "Late, h", "Lower bound, h"],
        finish_rows(options.activities, options.seeds, options.seconds, options.peer_seconds),
    )
    if options.large:
        print_table(
            f"The full mine, {options.large:,} activities, from its JSON values to a verified schedule",
            ["Schedule", "Seconds", "Finish, h", "Late, h"],
            large_rows(options.large, options.seconds),
        )
