"""The search on plans that have rules which the tabu search does not know."""

from random import Random

import pytest

import majorant
from majorant.document import read_plan
from majorant.engines import lists, relaxed, selection
from majorant.engines.effort import Effort
from majorant.engines.selection import Role
from majorant.problem.instance import Cost
from tests.instances import reduced
from tests.oracles.random_plans import seeds
from tests.stories import plan_of, work


def shop(seed, jobs=12, machines=10):
    chance, activities = Random(seed), []
    for job in range(jobs):
        for step, machine in enumerate(chance.sample(range(machines), machines)):
            after = [f"{job}-{step - 1}"] if step else []
            activities.append(work(f"{job}-{step}", chance.randint(1, 99), uses=[f"m{machine}"], after=after))
    return {"activities": activities, "resources": [{"id": f"m{machine}"} for machine in range(machines)]}


def with_a_closure(plan):
    plan["resources"][0]["calendar"] = "own"
    return plan | {"calendars": [{"id": "own", "closed": [[300, 301]]}]}


def with_a_crew(plan):
    plan["resources"].append({"id": "crew", "capacity": 9})
    return plan | {"activities": [each | {"uses": [*each["uses"], "crew"]} for each in plan["activities"]]}


def with_a_due_date(plan):
    plan["activities"][9]["due"] = 800
    return plan


def with_a_pin(plan):
    return plan | {"updates": [{"type": "pinned", "activity": "0-5", "start": 500}]}


def with_all_due(plan):
    for last in range(9, len(plan["activities"]), 10):
        plan["activities"][last]["due"] = sum(each["duration"] for each in plan["activities"][last - 9 : last + 1])
    return plan


@pytest.fixture
def local_search_alone(monkeypatch):
    monkeypatch.setattr(selection, "ENGINES", [each for each in selection.ENGINES if each.role is Role.LOCAL_SEARCH])


@pytest.mark.parametrize("rule", [with_a_closure, with_a_crew, with_a_due_date, with_a_pin, with_all_due])
def test_the_relaxed_search_beats_the_list_search_where_a_rule_hardly_binds(rule):
    totals = []
    for search in relaxed.search, lambda instance, start, _, effort: lists.search(instance, start, 0, effort):
        plans = (read_plan(rule(shop(seed, jobs=15))) for seed in range(3))
        costs = [search(*reduced(plan), Cost(), Effort(None, 15_000, 1)).solution.cost for plan in plans]
        totals.append(tuple(map(sum, zip(*costs, strict=True))))
    assert totals[0] < totals[1]


@pytest.mark.parametrize("rule", [with_a_closure, with_a_crew, with_a_pin, with_all_due])
def test_its_schedules_keep_every_rule_and_owe_nothing_to_the_threads(rule, local_search_alone):
    plan = rule(shop(0))
    one, two = (majorant.solve(plan, time_limit=None, iterations=4000, threads=threads) for threads in (1, 2))
    assert majorant.verify(plan, one) == []
    assert one.activities == two.activities


def test_a_relaxation_that_leaves_out_what_decides_the_finish_is_not_used():
    plan = with_a_crew(shop(0))
    assert relaxed.is_faithful(*reduced(read_plan(plan)))
    plan["resources"][-1]["capacity"] = 2
    assert not relaxed.is_faithful(*reduced(read_plan(plan)))


@pytest.mark.parametrize("link", [{"lag": -9}, {"type": "SF", "lag": -3}, {"type": "FF", "lag": -6}])
def test_a_local_search_puts_work_ahead_of_its_predecessor_where_a_link_allows(link, local_search_alone):
    for seed in seeds(3):
        others = [work(f"x{n}", Random(seed + n).randint(1, 5), uses=["lathe"]) for n in range(3)]
        plan = plan_of(
            work("slow", 5, uses=["rig"]),
            work("urgent", 3, uses=["rig"], after=[{"activity": "slow", **link}], tail=30),
            *others,
        )
        assert majorant.solve(plan, time_limit=None, iterations=200).finish == 33
