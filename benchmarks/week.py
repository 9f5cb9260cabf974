"""A review after a long history, and a quote and remedies after a breakdown, on the example mine."""

import argparse
from collections.abc import Callable, Iterator
from statistics import median
from time import perf_counter

from msgspec.structs import replace

import majorant
from benchmarks.markdown import print_table
from majorant.document import read_plan
from majorant.examples.underground import mine
from majorant.library import plan_behind
from majorant.model.history import carried_over
from majorant.model.plan import DAY, HOUR, Commitment, History, Plan, Remark, Switch, Work
from majorant.model.schedule import Schedule
from majorant.model.times import TimeScale
from majorant_store.stored_form import pack_plan, unpack_plan

WEEK = 7 * DAY
BREAKDOWNS_A_WEEK = 50
QUOTED_ACTIVITIES = 30


def with_a_past(plan: Plan, weeks: int) -> Plan:
    """Each week before its start, as much work as the plan has was committed, done and archived."""
    (week,), machines = plan.facts.history.commitments, list(plan.resources)
    length = max(work.finish for work in week.work)
    work = tuple(replace(x, start=x.start * WEEK // length, finish=x.finish * WEEK // length) for x in week.work)
    remarks = tuple(Remark(each.finish, "finished", each.id, "ground") for each in work[::10])
    commitments, archive, notes = list[Commitment](), list[Work](), list[Remark]()
    switches: dict[str, tuple[Switch, ...]] = {}
    for back in range(weeks, 0, -1):
        ids = {each.id: f"{back}/{each.id}" for each in work}
        past = carried_over(History((replace(week, work=work),), (), remarks), -back * WEEK, ids)
        commitments += past.commitments
        notes += past.remarks
        archive += (replace(each, finish=each.finish + HOUR) for each in past.commitments[0].work)
        for number in range(BREAKDOWNS_A_WEEK):
            at, machine = -back * WEEK + number * WEEK // BREAKDOWNS_A_WEEK, machines[number % len(machines)]
            switches[machine] = (*switches.get(machine, ()), Switch(at, False, at + HOUR, reason="hydraulics"))
    history = History((*commitments, week), tuple(archive), tuple(notes))
    return replace(plan, facts=replace(plan.facts, history=history, switches=switches))


def timed(ask: Callable[[], str], runs: int) -> list[object]:
    """After one run that loads the engines."""
    answer, seconds = ask(), []
    for _ in range(runs):
        began = perf_counter()
        ask()
        seconds.append(perf_counter() - began)
    return [f"{median(seconds):.2f}", answer]


def rows(activities: int, weeks: int, runs: int) -> Iterator[list[object]]:
    document = mine(activities)
    plan = read_plan(document)
    schedule = majorant.replan(plan, majorant.solve(plan, time_limit=3), {"type": "committed"}, time_limit=0)
    scale, published = TimeScale(plan), replace(schedule, applied=None).to_json()
    stored = pack_plan(with_a_past(plan_behind(plan, schedule), weeks))
    period = [scale.write_time(-back * WEEK) for back in (weeks // 2 + 1, weeks // 2)]
    breakdown = {"type": "down", "resource": "sprayer-1", "until": scale.write_time(4 * DAY)}
    late = majorant.replan(plan, schedule, breakdown, time_limit=3)
    steps = [each for each in document["activities"] if "uses" in each][:QUOTED_ACTIVITIES]
    added = [
        {"type": "added", "activity": {"id": f"new-{n}", "duration": x["duration"], "uses": x["uses"], "after": after}}
        for n, x in enumerate(steps)
        for after in [[f"new-{n - 1}"] if n else []]
    ]

    def review() -> str:
        found = majorant.review(unpack_plan(stored), Schedule.from_json(published), *period)
        return f"{found.kept:,} of {found.planned:,} kept"

    def quote() -> str:
        found = majorant.quote(plan, late, added)
        return f"{found.without_delay and found.without_delay.finish}; soonest {found.soonest.finish}"

    def remedies() -> str:
        found = majorant.remedies(plan, late)
        return f"{len(found.remedies)} of {found.tried} gain"

    yield [f"A week's review after {weeks} weeks, from the stored plan", *timed(review, runs)]
    yield [f"A quote for {len(added)} activities", *timed(quote, runs)]
    yield ["Remedies", *timed(remedies, runs)]


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks week", description=__doc__)
    parser.add_argument("--activities", type=int, default=1000)
    parser.add_argument("--weeks", type=int, default=52, help="of history")
    parser.add_argument("--runs", type=int, default=3)
    given = parser.parse_args(argv)
    title = f"The shift and the week, at {given.activities:,} activities"
    print_table(title, ["Question", "Median, s", "Answer"], rows(given.activities, given.weeks, given.runs))
