"""Each exact solver against brute force, and against the others where brute force is too slow."""

from itertools import permutations
from random import Random

import pytest

from majorant.engines.effort import Effort, never
from majorant.engines.exact import carlier, cpsat, exhaustive, pairs
from majorant.engines.exact.carlier.tree import Carlier
from majorant.engines.selection import Role, engines_for
from majorant.engines.state import SearchState
from majorant.model.timeline import FOREVER
from majorant.problem.bounds import quick_bound
from majorant.problem.instance import Arc, Cost, Instance, Mode, Supply
from majorant.problem.timetable import solution_of
from tests.instances import changed, openings
from tests.unit.exact.brute_force import Rules, random_instance
from tests.unit.exact.shops import contour, job_shop, open_shop, serial


def solved(solver, instance, *limits):
    rules = Rules(instance)
    state = SearchState(rules.one_at_a_time(), Effort(None))
    solver(instance, state, never, *limits)
    assert rules.is_valid(state.best)
    return state


def optimum(solver, instance):
    state = solved(solver, instance)
    assert state.is_proved
    return state.best.cost


def finish_in(order, rows):
    now = finish = 0
    for head, duration, tail in map(rows.__getitem__, order):
        now = max(now, head) + duration
        finish = max(finish, now + tail)
    return finish


general_solvers = pytest.mark.parametrize("solver", [exhaustive.search, cpsat.search], ids=["exhaustive", "cp-sat"])


def test_brute_force_finds_nothing_better_than_a_proved_schedule_with_any_features():
    for seed in range(100):
        instance = random_instance(seed, 3)
        best = optimum(exhaustive.search, instance)
        assert not Rules(instance).better_than(best), seed
        assert Rules(instance).better_than(best._replace(finish=best.finish + 1)), seed


def test_cp_sat_and_the_exhaustive_search_prove_the_same_cost_with_any_features():
    for seed in range(100):
        instance = random_instance(seed, 5)
        assert optimum(cpsat.search, instance) == optimum(exhaustive.search, instance), seed


def test_the_search_over_pairs_agrees_with_the_exhaustive_one():
    for seed in range(150):
        instance = random_instance(seed, 4 + seed % 4, ["links"] if seed % 4 else [])
        assert optimum(pairs.prove, instance) == optimum(exhaustive.search, instance), seed


@pytest.mark.parametrize("solver", [exhaustive.search, cpsat.search, pairs.prove])
def test_a_lead_lets_a_successor_go_first_on_the_contour(solver):
    instance = changed(contour((4, 3, 0), (0, 2, 5)), arcs=[Arc(0, 1, lag=-7)])
    assert optimum(solver, instance).finish == 7


@general_solvers
def test_a_detour_through_other_work_can_beat_the_direct_journey(solver):
    travel = [[0, 1, 6], [6, 0, 1], [6, 6, 0]]
    instance = changed(
        contour((0, 1, 0), (0, 1, 0), (0, 1, 0)), supplies=[Supply(travel=travel)], locations={0: 0, 1: 2, 2: 1}
    )
    assert optimum(solver, instance).finish == 5


@general_solvers
def test_less_lateness_is_worth_a_much_later_finish(solver):
    instance = changed(
        contour((0, 5, 0), (1, 1, 0)),
        modes=[(Mode(5, 0, ((0, 1),), openings([0, 90], [5, FOREVER])),), (Mode(1, 1, ((0, 1),)),)],
        dues={1: 2},
    )
    state = SearchState(solution_of(instance, [0, 5], [0, 0]), Effort(None))
    solver(instance, state, never)
    assert (state.best.cost, state.is_proved) == (Cost(finish=92), True)


@pytest.mark.parametrize(
    ("solver", "limits"), [(exhaustive.search, [100]), (pairs.prove, [1]), (cpsat.search, [1, 1e-7])]
)
def test_a_solver_that_runs_out_of_work_claims_no_proof(solver, limits):
    instance = open_shop(8, seed=1)
    state = SearchState(serial(instance), Effort(None))
    solver(instance, state, never, *limits)
    assert not state.is_proved


def test_cp_sat_leaves_alone_a_plan_whose_numbers_it_cannot_hold_exactly():
    instance = contour((0, 2**55, 0), (0, 2**55 + 1, 3))
    state = SearchState(serial(instance), Effort(None))
    cpsat.search(instance, state, never)
    assert state.bound == Cost()


def test_carliers_method_finds_the_best_of_all_orders():
    rng = Random(0)
    for _ in range(300):
        rows = [(rng.randrange(30), rng.randint(1, 15), rng.randrange(30)) for _ in range(rng.randint(1, 6))]
        best = min(finish_in(order, rows) for order in permutations(range(len(rows))))
        tree = Carlier(*map(list, zip(*rows, strict=True)))
        assert all(tree.bound <= best <= order.finish for order in tree), rows
        assert tree.bound == finish_in(tree.best.members, rows) == best, rows


@pytest.mark.parametrize("spread", [18, 22, 25])
def test_a_contour_of_thousands_is_proved_in_a_few_nodes(spread):
    rng = Random(spread)
    rows = [(rng.randrange(3000 * spread), rng.randint(1, 50), rng.randrange(3000 * spread)) for _ in range(3000)]
    tree = Carlier(*map(list, zip(*rows, strict=True)))
    assert len(list(tree)) <= 5
    assert sorted(tree.best.members) == list(range(3000))
    assert tree.bound == finish_in(tree.best.members, rows)


def test_carliers_method_stays_valid_and_honest_with_any_links_between_members():
    for seed in range(150):
        instance = random_instance(seed, 6, ["links"])
        on_one = [(changed(mode, uses=((0, 1),) if each != 2 else ()),) for each, (mode,) in enumerate(instance.modes)]
        if "carlier" in engines_for(Role.SHORTCUT, instance := changed(instance, modes=on_one)):
            assert solved(carlier.search, instance).bound <= optimum(exhaustive.search, instance), seed


def test_carliers_method_is_exact_with_plain_links_between_members():
    rng = Random(0)
    for _ in range(100):
        instance = contour(*((rng.randrange(12), rng.randint(1, 6), rng.randrange(12)) for _ in range(6)))
        instance = changed(instance, arcs=[Arc(a, b) for b in range(6) for a in range(b) if rng.random() < 0.2])
        assert optimum(carlier.search, instance) == optimum(exhaustive.search, instance)


def test_edge_finding_raises_the_bound_and_never_past_the_optimum():
    raised = 0
    for seed in range(10):
        instance = job_shop(7, 7, seed)
        bounded, proved = SearchState(serial(instance), Effort(None)), SearchState(serial(instance), Effort(None))
        bounded.prove(quick_bound(instance))
        pairs.raise_bound(instance, bounded, never)
        pairs.prove(instance, proved, never)
        assert bounded.bound <= proved.best.cost
        raised += bounded.bound > quick_bound(instance)
    assert raised >= 5


def test_windows_take_an_open_shop_down_to_its_bound():
    instance = open_shop(13, seed=2)
    state = SearchState(serial(instance), Effort(None))
    state.prove(quick_bound(instance))
    pairs.resequence(instance, state, state.is_over, nodes=200_000)
    assert state.is_proved
    assert not overlaps(instance, state.best.starts)


def test_windows_keep_releases_tails_and_activities_that_hold_nothing(monkeypatch):
    monkeypatch.setattr(pairs.windows, "WIDTH", 4)
    for seed in range(30):
        instance = random_instance(seed, 9, [])
        assert solved(pairs.resequence, instance, 5000).best.cost < Rules(instance).one_at_a_time().cost


def overlaps(instance: Instance, starts):
    held = [
        (use, start, mode.duration) for (mode,), start in zip(instance.modes, starts, strict=True) for use in mode.uses
    ]
    return [(a, b) for a, b in permutations(held, 2) if a[0] == b[0] and a[1] <= b[1] < a[1] + a[2]]
