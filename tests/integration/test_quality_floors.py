"""Under an iteration limit a search owes nothing to timing, so how good it is can be a test.

Each floor lies between what the engine reaches and what it reaches with one of its parts switched off, and both
are checked. After tuning an engine, move a floor only if the public benchmarks are no worse.
"""

from functools import partial
from random import Random

import pytest

from majorant.engines import lists, tabu
from majorant.engines.effort import Effort
from majorant.engines.lists import island
from majorant.engines.tabu import strategy
from tests.instances import reduced
from tests.stories import plan_of, work

SEEDS = range(6)


def two_stage_shop(seed, jobs=20, machines=10):
    """Every job visits the first half of the machines before the second, which is hard for one run alone."""
    chance, activities = Random(seed), []
    for job in range(jobs):
        halves = range(machines // 2), range(machines // 2, machines)
        for step, machine in enumerate(each for half in halves for each in chance.sample(half, len(half))):
            after = [f"{job}-{step - 1}"] if step else []
            activities.append(work(f"{job}-{step}", chance.randint(1, 200), uses=[f"m{machine}"], after=after))
    return plan_of(*activities)


def project(seed, size=60):
    """With four crews that are all short."""
    chance, crews = Random(seed), [f"crew-{n}" for n in range(4)]
    activities = [
        work(
            str(n),
            chance.randint(1, 10),
            uses=[{"resource": crew, "amount": chance.randint(1, 10)} for crew in crews],
            after=[str(each) for each in chance.sample(range(n), min(n, chance.randint(0, 2)))],
        )
        for n in range(size)
    ]
    return plan_of(*activities, resources=[{"id": crew, "capacity": 20} for crew in crews])


def total_finish(engine, make_plan, iterations):
    outcomes = (
        engine.search(*reduced(make_plan(seed)), 0, Effort(None, iterations, threads=1, seed=seed)) for seed in SEEDS
    )
    return sum(outcome.solution.cost.finish for outcome in outcomes)


def without_recombination(monkeypatch):
    monkeypatch.setattr(strategy, "blend", lambda first, second, random: (first.order, first.modes))


def without_an_elite_pool(monkeypatch):
    monkeypatch.setattr(strategy.Strategy, "_pool_size", 1)


def without_a_population(monkeypatch):
    monkeypatch.setattr(island, "_LARGEST_POPULATION", 1)


def without_crossover(monkeypatch):
    monkeypatch.setattr(island, "_CROSSING", 0.0)


@pytest.mark.parametrize(
    ("engine", "make_plan", "iterations", "floor", "parts"),
    [
        (tabu, two_stage_shop, 400_000, 17_215, [without_recombination, without_an_elite_pool]),
        (lists, partial(two_stage_shop, jobs=10, machines=8), 60_000, 10_350, [without_a_population]),
        (lists, project, 50_000, 657, [without_crossover]),
    ],
    ids=["tabu", "lists on a shop", "lists on a project"],
)
def test_a_search_meets_a_floor_that_it_misses_without_any_one_part(engine, make_plan, iterations, floor, parts):
    assert total_finish(engine, make_plan, iterations) <= floor
    for switch_off in parts:
        with pytest.MonkeyPatch.context() as monkeypatch:
            switch_off(monkeypatch)
            assert total_finish(engine, make_plan, iterations) > floor, switch_off.__name__
