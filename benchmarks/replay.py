"""A month of the example mine, lived through under each policy with the same overruns.

Crews follow the schedule in force. An overrun is reported only when the work was due to finish, together with
everything that has started or finished since the last report. Searches have iteration limits, so a run gives the
same figures on any machine.
"""

import argparse
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from random import Random
from statistics import mean
from typing import Any, NamedTuple

from benchmarks.markdown import print_table
from majorant.document import read_plan
from majorant.document.updates import apply_updates
from majorant.engines import calm
from majorant.engines.effort import Effort
from majorant.engines.threads import usable_cpus
from majorant.examples import mine
from majorant.model.plan import Micros, Plan
from majorant.model.schedule import Schedule, ScheduledActivity
from majorant.model.times import TimeScale
from majorant.problem.compiling import CompiledPlan
from majorant.problem.instance import Cost
from majorant.replanning import Baseline, Revision, by_table_method, improve, repair
from majorant.reporting.changes import find_changes

HOUR = 3_600_000_000
QUARTER = HOUR // 4
OVERRUN_CHANCE = 0.1  # of each activity that needs a machine
OVERRUN_SHARES = (0.2, 1.0)  # of its duration
FIRST_SEARCH = 10  # the first schedule gets this many times the iterations of an update

Policy = Callable[[Plan, Baseline | None, Effort], Schedule]


def unsearched(plan: Plan, last: Baseline | None = None) -> Revision:
    """The last order timed again, or else the priority rule. `repair` would also solve a tiny remainder outright."""
    return Revision(plan, last)


def keep_the_order(plan: Plan, last: Baseline | None, effort: Effort) -> Schedule:
    return unsearched(plan, last).schedule if last else improve(repair(plan), effort)


OURS, AFRESH = "Majorant", "Majorant's search, afresh each time"
POLICIES: dict[str, Policy] = {
    "Keep the order and shift right": keep_the_order,
    "The table method": lambda plan, last, effort: by_table_method(unsearched(plan)),
    "A priority rule": lambda plan, last, effort: unsearched(plan).schedule,
    OURS: lambda plan, last, effort: improve(repair(plan, last), effort),
    AFRESH: lambda plan, last, effort: improve(repair(plan), effort),
}


class Run(NamedTuple):
    policy: str
    seed: int
    activities: int
    iterations: int


class Month(NamedTuple):
    finish: float  # in hours from the start
    lateness: float
    reorderings: list[int]  # by update


def live_through(run: Run) -> Month:
    document, policy = mine(run.activities, run.seed), POLICIES[run.policy]
    plan, overruns = read_plan(document), dict(draw_overruns(document, run.seed))
    scale, effort = TimeScale(plan), Effort(None, run.iterations, threads=1, seed=run.seed)
    schedule = policy(plan, None, effort._replace(iterations=FIRST_SEARCH * run.iterations))
    began = scale.read_time(schedule.now)
    reorderings: list[int] = []
    while overruns:
        now = min(scale.read_time(entry.finish) for entry in schedule.activities if entry.id in overruns)
        updates = [update for entry in schedule.activities for update in reports(entry, now, overruns, scale)]
        for update in updates:
            if update["type"] == "progress":
                del overruns[update["activity"]]
        earlier, plan = plan, apply_updates(plan, updates, schedule)
        last = Baseline.of(schedule, earlier, plan)
        schedule = policy(plan, last, effort._replace(seed=run.seed + len(reorderings)))
        changes = find_changes(CompiledPlan(plan), last.schedule, schedule, (), last.differences, (Cost(), Cost()))
        reorderings.append(changes.reorderings)
    return Month((scale.read_time(schedule.finish) - began) / HOUR, schedule.lateness or 0, reorderings)


def draw_overruns(document: Mapping[str, Any], seed: int) -> Iterator[tuple[str, Micros]]:
    chance = Random(seed)
    for activity in document["activities"]:
        if activity.get("uses") and chance.random() < OVERRUN_CHANCE:
            quarters = 4 * activity["duration"] * chance.uniform(*OVERRUN_SHARES)
            yield activity["id"], max(1, round(quarters)) * QUARTER


def reports(
    entry: ScheduledActivity, now: Micros, overruns: Mapping[str, Micros], scale: TimeScale
) -> Iterator[dict[str, Any]]:
    """What the site has to tell of an activity by `now`, and has not told yet."""
    about = {"activity": entry.id}
    if entry.state == "planned" and scale.read_time(entry.start) < now:
        yield {"type": "started", **about, "at": entry.start, "uses": list(entry.uses)}
    if entry.state != "finished" and scale.read_time(entry.finish) <= now:
        if entry.id in overruns:
            yield {"type": "progress", **about, "at": entry.finish, "remaining": overruns[entry.id] / HOUR}
        else:
            yield {"type": "finished", **about, "at": entry.finish}


def row(policy: str, months: list[Month], ours: list[Month]) -> list[str]:
    counts = [count for month in months for count in month.reorderings] or [0]
    finish, our_finish = (mean(month.finish for month in each) for each in (months, ours))
    return [
        policy,
        f"{finish:.0f}",
        "" if policy == OURS else f"{finish / our_finish - 1:+.1%}",
        ", ".join(f"{month.finish:.0f}" for month in months),
        f"{mean(month.lateness for month in months):.0f}",
        f"{mean(counts):.1f}",
        f"{mean(count > 0 for count in counts):.0%}",
    ]


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks replay", description=__doc__)
    parser.add_argument("--seeds", type=int, default=4, help="each is another mine, with other overruns")
    parser.add_argument("--activities", type=int, default=1000)
    parser.add_argument("--iterations", type=int, default=6000, help="of the search after each update")
    options = parser.parse_args(argv)
    runs = [
        Run(name, seed, options.activities, options.iterations) for name in POLICIES for seed in range(options.seeds)
    ]
    months: dict[str, list[Month]] = {name: [] for name in POLICIES}
    calm.warm_up()  # once, rather than in every process
    with ProcessPoolExecutor(usable_cpus()) as pool:
        for run, month in zip(runs, pool.map(live_through, runs), strict=True):
            months[run.policy].append(month)
    updates = mean(len(month.reorderings) for month in months[OURS])
    print_table(
        f"The mine replayed: {options.activities:,} activities, {updates:.0f} updates, mean of {options.seeds} seeds",
        ["Policy", "Finish, h", "Against ours", "By seed", "Late, h", "Reorderings per update", "Updates that reorder"],
        (row(name, months[name], months[OURS]) for name in POLICIES),
    )
    ours, afresh = (sum(sum(month.reorderings) for month in months[name]) for name in (OURS, AFRESH))
    print(f"Majorant makes {ours / max(afresh, 1):.0%} of the reorderings of solving afresh.")
