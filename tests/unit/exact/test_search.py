import subprocess
import sys
import threading

import pytest

from majorant.engines.effort import Effort
from majorant.engines.search import search
from majorant.problem.bounds import quick_bound
from majorant.problem.instance import Supply
from tests.instances import changed
from tests.unit.exact.brute_force import Rules, random_instance
from tests.unit.exact.shops import contour, job_shop, open_shop, serial

UNTIL_PROVED = Effort(time_limit=600)


def with_crews(instance):
    return changed(instance, supplies=[Supply(2)] * len(instance.supplies))


def with_dues(instance):
    return changed(instance, dues=dict.fromkeys(range(0, len(instance.modes), 7), 150))


def test_a_start_that_meets_the_bound_is_returned_as_it_is():
    instance = contour((0, 2, 1), (0, 3, 1))
    outcome = search(instance, serial(instance), UNTIL_PROVED)
    assert (outcome.solution, outcome.lower_bound, outcome.optimal) == (serial(instance), 6, True)


def test_tiny_plans_with_any_features_are_proved():
    for seed in range(60):
        rules = Rules(instance := random_instance(seed, 6))
        outcome = search(instance, rules.one_at_a_time(), UNTIL_PROVED)
        assert outcome.optimal, seed
        assert outcome.lower_bound == outcome.solution.cost.finish
        assert rules.is_valid(outcome.solution), seed


def test_tiny_plans_load_no_compiler_and_no_solver():
    script = """
import sys
import majorant
from majorant.examples import book_table
fleet = {"activities": [{"id": n, "duration": n, "due": 6, "uses": [{"one_of": ["a", "b"]}]} for n in range(1, 6)]}
assert majorant.solve(book_table(), time_limit=600).optimal and majorant.solve(fleet, time_limit=600).optimal
assert not {"numba", "numpy", "ortools"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("instance", [job_shop(8, 8, seed=3), with_dues(job_shop(6, 6, seed=3))], ids=["plain", "dues"])
def test_small_plans_end_with_a_proof_and_report_each_improvement_on_the_callers_thread(instance, threads):
    heard = []

    def listen(solution, bound):
        heard.append((solution.cost, bound, threading.get_ident()))

    outcome = search(instance, serial(instance), Effort(time_limit=600, threads=threads), listen)
    costs, bounds, callers = zip(*heard, strict=True)
    assert outcome.optimal
    assert list(costs) == sorted(set(costs), reverse=True)
    assert costs[-1] == outcome.solution.cost
    assert max(bounds) <= outcome.lower_bound
    assert set(callers) == {threading.get_ident()}


@pytest.mark.parametrize(
    "instance",
    [job_shop(10, 10, seed=1), with_crews(job_shop(10, 4, seed=1)), open_shop(12, seed=1)],
    ids=["job shop", "crews", "open shop"],
)
def test_a_seed_and_an_iteration_limit_give_the_same_result_on_any_number_of_threads(instance):
    one, two = (search(instance, serial(instance), Effort(None, 300, threads, seed=7)) for threads in (1, 2))
    assert one.solution.cost < serial(instance).cost
    assert (one.solution, one.lower_bound, one.optimal) == (two.solution, two.lower_bound, two.optimal)


@pytest.mark.parametrize("instance", [job_shop(20, 12, seed=1), with_dues(job_shop(12, 10, seed=1))])
def test_an_interruption_ends_a_search_that_has_no_limit_and_leaves_no_thread(instance):
    before, stop = set(threading.enumerate()), threading.Event()
    timer = threading.Timer(0.7, stop.set)

    def start_timer(*_):
        if timer.ident is None:
            timer.start()

    outcome = search(instance, serial(instance), Effort(None, threads=2, interrupted=stop.is_set), start_timer)
    for thread in set(threading.enumerate()) - before:
        thread.join(timeout=60)
    assert outcome.solution.cost < serial(instance).cost
    assert set(threading.enumerate()) <= before


def test_with_no_time_the_start_stands_beside_the_quick_bound():
    instance = job_shop(10, 10, seed=1)
    outcome = search(instance, serial(instance), Effort(time_limit=0))
    assert outcome[:3] == (serial(instance), quick_bound(instance).finish, False)
