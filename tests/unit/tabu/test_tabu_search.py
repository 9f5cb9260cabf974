import threading

import pytest

from majorant.engines import tabu
from majorant.engines.effort import Effort
from majorant.problem.instance import Arc, Cost, Mode, Solution, Supply
from tests.instances import changed, instance_of
from tests.unit.tabu.shops import assert_valid, best_finish, in_order, job_shop, network, packed_shop

MACHINE, OTHER = ((0, 1),), ((1, 1),)
ENDLESS = Effort(time_limit=None)


def solve(instance, iterations=3000, bound=0, start=None, **effort):
    outcome = tabu.search(instance, start or in_order(instance), bound, Effort(None, iterations, **effort))
    assert_valid(instance, outcome.solution)
    return outcome


def test_a_machine_waits_for_an_urgent_activity():
    instance = instance_of([(Mode(10, 0, MACHINE),), (Mode(2, 1, MACHINE),)], [], [Supply()], tails=[0, 20])
    assert solve(instance).solution == Solution([3, 1], [0, 0], Cost(finish=23))


def test_work_moves_to_a_slower_machine_that_is_free():
    modes = [(Mode(10, 0, MACHINE),), (Mode(5, 0, MACHINE), Mode(8, 0, OTHER))]
    assert solve(instance_of(modes, [], [Supply()] * 2, [0, 0])).solution == Solution([0, 0], [0, 1], Cost(finish=10))


def test_a_start_whose_order_runs_against_a_link_is_kept_if_nothing_beats_it():
    modes = [(Mode(5, 5, MACHINE),), (Mode(5, 0, MACHINE),)]
    instance = instance_of(modes, [Arc(0, 1, lag=-10)], [Supply()], [0, 0])
    start = Solution([5, 0], [0, 0], Cost(finish=10))
    assert solve(instance, start=start).solution is start


@pytest.mark.parametrize("overlaps", [False, True])
def test_tiny_networks_end_as_early_as_trying_everything_does(overlaps):
    for seed in range(40):
        instance = network(seed, 6, overlaps=overlaps)
        best = best_finish(instance)
        assert solve(instance, 20_000, best, threads=1).solution.cost.finish == best, seed


def test_larger_networks_get_valid_and_shorter_schedules():
    for seed in range(20):
        instance = network(seed, 120, resources=6)
        assert solve(instance, seed=seed).solution.cost.finish < in_order(instance).cost.finish, seed


def test_times_beyond_32_bits_and_beyond_a_float_stay_exact():
    scale = 10**15 + 1
    small, large = job_shop(1, 4, 3), job_shop(1, 4, 3, scale=scale)
    assert solve(large).solution.cost.finish == solve(small).solution.cost.finish * scale


def test_a_shop_in_which_no_machine_may_wait_is_solved():
    outcome = solve(packed_shop(1, 30, 100_000), 400_000, bound=100_000)
    assert (outcome.solution.cost.finish, outcome.optimal) == (100_000, True)


@pytest.mark.parametrize(
    "instance",
    [job_shop(2, 12, 12), job_shop(3, 10, 8, choices=3), network(4, 200, 8), job_shop(5, 50, 50), network(6, 1600, 40)],
    ids=["shop", "choices", "network", "large shop", "large network"],
)
def test_an_iteration_limit_gives_one_result_on_any_number_of_threads(instance):
    first, *others = (solve(instance, 8000, threads=threads, seed=7) for threads in (1, 2, 5))
    assert others == [first, first]
    assert first.iterations == 8000


def test_meeting_the_bound_gives_one_result_on_any_number_of_threads():
    instance = job_shop(8, 12, 12)
    bound = solve(instance, 60_000).solution.cost.finish
    first, *others = (solve(instance, 10**7, bound, threads=threads) for threads in (1, 2, 5))
    assert others == [first, first]
    assert first.optimal
    assert first.iterations < 10**7


def test_seeds_give_different_schedules():
    instance = job_shop(2, 12, 12)
    assert solve(instance, seed=1).solution != solve(instance, seed=2).solution


def test_a_search_without_limits_ends_at_the_bound():
    instance = job_shop(9, 40, 3)
    bound = solve(instance).solution.cost.finish
    assert tabu.search(instance, in_order(instance), bound, ENDLESS).optimal


def test_optimal_is_not_claimed_above_the_bound():
    assert not solve(job_shop(1, 4, 3), bound=1).optimal


def test_an_interrupted_search_returns_its_best_so_far_having_reported_on_the_callers_thread():
    instance, reports = job_shop(2, 15, 15), []
    effort = ENDLESS._replace(interrupted=lambda: bool(reports))
    outcome = tabu.search(
        instance, in_order(instance), 0, effort, lambda better, _: reports.append((better, threading.current_thread()))
    )
    assert_valid(instance, outcome.solution)
    assert reports[-1][0] == outcome.solution
    assert {thread for _, thread in reports} == {threading.current_thread()}


def test_an_error_in_the_callers_report_ends_the_threads():
    instance, before = job_shop(2, 15, 15), threading.active_count()
    with pytest.raises(ZeroDivisionError):
        tabu.search(instance, in_order(instance), 0, ENDLESS, lambda *_: 1 / 0)
    assert threading.active_count() <= before


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_ends_a_search_that_cannot_meet_its_bound(seconds):
    instance = job_shop(2, 15, 15)
    assert_valid(instance, tabu.search(instance, in_order(instance), 0, Effort(seconds)).solution)


def test_a_good_schedule_that_is_disturbed_is_mended_rather_than_begun_again():
    instance = job_shop(2, 20, 15)
    good = solve(instance, 200_000).solution
    order = sorted(range(len(good.starts)), key=good.starts.__getitem__)
    late = list(instance.modes)
    late[order[0]] = (changed(late[order[0]][0], release=60),)
    disturbed = changed(instance, modes=late)
    repaired = in_order(disturbed, order)
    warm, cold = solve(disturbed, 2000, start=repaired), solve(disturbed, 2000)
    assert warm.solution.cost < min(repaired.cost, cold.solution.cost)
