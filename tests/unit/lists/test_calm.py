import subprocess
import sys
from itertools import permutations

import pytest

from majorant.document import read_plan
from majorant.engines import lists
from majorant.engines.calm import nearest, small_plans, worthwhile
from majorant.engines.calm import search as compiled
from majorant.engines.calm.distance import PublishedOrders
from majorant.engines.effort import Effort
from majorant.examples import mine
from majorant.problem.instance import Cost, Mode, Supply
from majorant.problem.timetable import solution_of
from tests.instances import instance_of, reduced
from tests.unit.exact.brute_force import Rules, random_instance
from tests.unit.lists.long_plans import assert_valid, in_series, job_shop, long_instance

SEARCHES = pytest.mark.parametrize("search", [small_plans.nearest, compiled.nearest], ids=["by hand", "compiled"])


def tries(iterations, threads=1, seed=0):
    return Effort(None, iterations, threads, seed)


def one_rig(durations, releases=None, dues=None):
    releases = releases or [0] * len(durations)
    modes = [(Mode(duration, release, ((0, 1),)),) for duration, release in zip(durations, releases, strict=True)]
    return instance_of(modes, [], [Supply()], [0] * len(modes), dues=dues or {})


def in_order(instance, order):
    starts, now = [0] * len(order), 0
    for activity in order:
        (mode,) = instance.modes[activity]
        starts[activity] = max(now, mode.release)
        now = starts[activity] + mode.duration
    return solution_of(instance, starts, [0] * len(order))


def test_distance_is_the_activities_lifted_out_plus_those_that_changed_machine():
    either = (Mode(1, 0, ((0, 1), (2, 1))), Mode(1, 0, ((1, 1), (2, 1))))
    instance = instance_of([either] * 4, [], [Supply(), Supply(), Supply(9)], [0] * 4)
    published = PublishedOrders(instance, solution_of(instance, [0, 1, 2, 3], [0, 0, 0, 0]))
    assert published.distance(solution_of(instance, [5, 6, 7, 8], [0, 0, 0, 0])) == 0
    assert published.distance(solution_of(instance, [9, 1, 2, 3], [0, 0, 0, 0])) == 1
    assert published.distance(solution_of(instance, [3, 2, 1, 0], [0, 0, 0, 0])) == 3
    assert published.distance(solution_of(instance, [9, 2, 1, 3], [1, 0, 0, 0])) == 2


@SEARCHES
@pytest.mark.parametrize("seed", range(8))
def test_no_equally_good_order_of_a_small_contour_is_nearer(search, seed):
    durations = [1 + (seed * 7 + each * each) % 5 for each in range(6)]
    instance = one_rig(durations, [(seed + 3) * each % 11 for each in range(6, 0, -1)], {seed % 6: 7, 5: 12})
    everything = [in_order(instance, order) for order in permutations(range(6))]
    published, best = PublishedOrders(instance, everything[0]), min(each.cost for each in everything)
    equals = sorted((each for each in everything if each.cost == best), key=published.distance)
    found = search(published, equals[-1], tries(5000))
    assert (found.cost, published.distance(found)) == (best, published.distance(equals[0]))


@SEARCHES
def test_what_it_finds_keeps_every_rule_and_is_no_worse_and_no_further(search):
    nearer = 0
    for seed in range(50):
        instance = random_instance(seed, 5)
        rules = Rules(instance)
        published = PublishedOrders(instance, rules.one_at_a_time())
        better = lists.search(instance, published.solution, 0, tries(30)).solution
        found = search(published, better, tries(200))
        assert rules.is_valid(found), seed
        assert found.cost <= better.cost
        assert published.distance(found) <= published.distance(better)
        nearer += published.distance(found) < published.distance(better)
    assert nearer


def test_of_a_hundred_shuffled_activities_only_the_one_that_was_late_moves():
    instance = one_rig([2] * 100, dues={70: 20})
    published = in_order(instance, range(100))
    shuffled = in_order(instance, sorted(range(100), key=lambda each: (each - 70) * 37 % 100))
    found = nearest(instance, shuffled, published, Effort(10**6))
    assert (found.cost, PublishedOrders(instance, published).distance(found)) == (Cost(finish=200), 1)


@pytest.mark.parametrize("instance", [job_shop(2, 10, 10), long_instance(2, 120, 10**9)], ids=["job shop", "site"])
def test_a_larger_plan_comes_nearer_in_the_same_way_whatever_the_threads(instance):
    published = lists.search(instance, in_series(instance, 11 * 10**9), 0, tries(1)).solution
    better = lists.search(instance, published, 0, tries(2000)).solution
    found, orders = nearest(instance, better, published, tries(4000)), PublishedOrders(instance, published)
    assert_valid(instance, found)
    assert found.cost <= better.cost
    assert orders.distance(found) < orders.distance(better)
    assert found == nearest(instance, better, published, tries(4000, threads=3))


def test_a_long_plan_gives_up_some_gain_to_be_spared_many_changes():
    instance, by_rule = reduced(read_plan(mine(400)))
    better, published = (
        lists.search(instance, by_rule, 0, tries(3000)).solution,
        PublishedOrders(instance, by_rule),
    )
    as_good = nearest(instance, better, by_rule, tries(1500))
    found = worthwhile(instance, better, by_rule, tries(6000))
    assert_valid(instance, found)
    assert found.cost < by_rule.cost
    assert found.cost.misses <= better.cost.misses
    assert published.distance(found) < published.distance(as_good)
    assert found == worthwhile(instance, better, by_rule, tries(6000, threads=2))


def test_a_few_changes_are_made_whatever_their_price():
    instance = one_rig([1000] * 200, releases=[1] + [0] * 199)
    published, better = in_order(instance, range(200)), in_order(instance, range(199, -1, -1))
    assert worthwhile(instance, better, published, tries(4000)).cost == better.cost < published.cost


def test_the_published_solution_stands_if_it_is_as_good():
    instance = one_rig([1, 2, 3])
    published = in_order(instance, [0, 1, 2])
    assert nearest(instance, in_order(instance, [2, 1, 0]), published, tries(10)) is published


def test_a_tiny_plan_is_calmed_without_loading_numba():
    script = """
import sys
from majorant.engines.calm import nearest
from majorant.engines.effort import Effort
from majorant.engines.warm_up import one_contour
from majorant.problem.instance import Cost, Cost, Solution

instance = one_contour([0, 0, 0, 9])
published = Solution([0, 1, 2, 3], [0] * 4, Cost(finish=13))
found = nearest(instance, Solution([3, 2, 1, 0], [0] * 4, Cost(finish=10)), published, Effort(None, 100))
print(found.starts, "numba" in sys.modules)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout == "[1, 2, 3, 0] False\n"
