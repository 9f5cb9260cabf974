from threading import get_ident

import pytest

from majorant.engines.effort import Effort
from majorant.engines.lists import search
from majorant.engines.lists.grid import NO_GRID, new_grid
from majorant.problem.instance import Arc, Cost, Mode, Solution, Supply
from tests.instances import changed, instance_of
from tests.unit.exact.brute_force import FEATURES, Rules, random_instance
from tests.unit.lists.long_plans import assert_valid, in_series, job_shop, long_instance

MICROSECONDS = 3_600_000_007
WITHOUT_TRAVEL = [feature for feature in FEATURES if feature != "travel"]
FOR_THE_GRID = ["links", "capacities", "dues", "pins", "fixed work"]


def tries(iterations, threads=1, seed=0):
    return Effort(None, iterations, threads, seed)


def without_leads(instance):
    """Only a lead, or a link that is not finish to start, can make the best order run against an arc."""
    arcs = [changed(arc, from_finish=True, to_finish=False, lag=abs(arc.lag)) for arc in instance.graph.arcs]
    return changed(instance, arcs=arcs)


def test_every_schedule_keeps_every_rule():
    for seed in range(150):
        instance = random_instance(seed, 6)
        rules, found = Rules(instance), []
        outcome = search(instance, rules.one_at_a_time(), 0, tries(30), lambda better, _: found.append(better))  # noqa: B023
        assert found[-1] == outcome.solution
        assert all(map(rules.is_valid, found)), seed


@pytest.mark.parametrize("features", [WITHOUT_TRAVEL, FOR_THE_GRID, ["travel", "choices", "fixed work", "links"]])
def test_no_schedule_of_a_tiny_plan_is_better(features):
    for seed in range(20):
        instance = without_leads(random_instance(seed, 4, features))
        rules = Rules(instance)
        best = search(instance, rules.one_at_a_time(), 0, tries(600)).solution
        assert rules.is_valid(best), seed
        assert rules.better_than(best.cost, last_start=20) is None, seed


def test_the_grid_keeps_every_rule():
    for seed in range(60):
        instance = random_instance(seed, 7, FOR_THE_GRID)
        rules = Rules(instance)
        start = rules.one_at_a_time()
        assert new_grid(instance, start.cost.finish) is not NO_GRID
        assert rules.is_valid(search(instance, start, 0, tries(30)).solution), seed


@pytest.mark.parametrize("tick", [1, MICROSECONDS])
@pytest.mark.parametrize("seed", range(2))
def test_a_long_plan_is_improved_and_keeps_every_rule_on_any_tick(seed, tick):
    instance, found = long_instance(seed, 300, tick), []
    search(instance, in_series(instance, 11 * tick), 0, tries(1500), lambda better, _: found.append(better))
    assert len(found) > 1
    assert [each.cost for each in found] == sorted({each.cost for each in found}, reverse=True)
    for solution in found:
        assert_valid(instance, solution)


@pytest.mark.parametrize("capacity", [1, 3])
def test_a_resource_with_thousands_of_useless_gaps_is_still_shared_out_properly(capacity):
    spaced = [(Mode(2, 3 * each, ((0, capacity),)),) for each in range(1500)]
    modes = [(Mode(1, 0, ((0, 1),)),), *spaced, *[(Mode(2, 0, ((0, 1),)),)] * 1500]
    pins = {each + 1: 3 * each for each in range(1500)}
    instance = instance_of(modes, [], [Supply(capacity)], [0] * len(modes), pins=pins)
    best = search(instance, in_series(instance), 0, tries(20)).solution
    assert best.cost.pin_slip == 0
    assert_valid(instance, best)


@pytest.mark.parametrize("instance", [job_shop(1, 8, 6), long_instance(1, 200)], ids=["bred", "swept"])
def test_the_seed_and_the_iterations_decide_the_result_whatever_the_threads(instance):
    start = in_series(instance, 11)
    one, two, five = (search(instance, start, 0, tries(2000, threads, seed=7)) for threads in (1, 2, 5))
    assert one == two == five
    assert one != search(instance, start, 0, tries(2000, seed=8))


def test_it_stops_at_the_lower_bound_with_a_proof():
    instance = instance_of([(Mode(3, 0, ((0, 1),)),)] * 4, [], [Supply(2)], [0] * 4)
    outcome = search(instance, in_series(instance), 6, tries(10**9))
    assert (outcome.solution.cost, outcome.optimal) == (Cost(finish=6), True)
    assert outcome.iterations < 100


def test_the_lower_bound_proves_nothing_while_something_is_late():
    instance = instance_of([(Mode(3, 0, ((0, 1),)),)] * 2, [], [Supply()], [0, 0], dues={0: 4, 1: 1})
    outcome = search(instance, in_series(instance), 6, tries(50))
    assert (outcome.solution.cost, outcome.optimal) == (Cost(lateness=4, finish=6), False)


def test_a_start_that_no_order_can_match_is_kept():
    """The second activity's lead lets it take the machine before its predecessor."""
    modes = [(Mode(2, 3, ((0, 1),)),), (Mode(2, 0, ((0, 1),)),)]
    instance = instance_of(modes, [Arc(0, 1, from_finish=False, lag=-3)], [Supply()], [0, 0])
    start = Solution([3, 0], [0, 0], Cost(finish=5))
    assert search(instance, start, 0, tries(100)).solution is start


def test_an_interruption_ends_an_endless_search_with_the_best_so_far_told_on_the_callers_thread():
    instance, told = long_instance(0, 300), []
    effort = Effort(10**6, threads=2, interrupted=lambda: bool(told))
    outcome = search(instance, in_series(instance, 11), 0, effort, lambda better, _: told.append((better, get_ident())))
    assert told[-1] == (outcome.solution, get_ident())
    assert_valid(instance, outcome.solution)


@pytest.mark.parametrize("effort", [Effort(0), tries(0)])
def test_no_effort_returns_the_start(effort):
    instance = job_shop(0, 3, 3)
    start = in_series(instance)
    assert search(instance, start, 0, effort).solution is start


def test_a_mode_that_can_never_fit_is_refused_rather_than_waited_for():
    instance = instance_of([(Mode(1, 0, ((0, 1),)), Mode(1, 0, ((0, 3),)))], [], [Supply(2)], [0])
    with pytest.raises(ValueError, match="capacity"):
        search(instance, in_series(instance), 0, tries(10))
