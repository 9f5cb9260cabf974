from majorant.engines.effort import Effort, never
from majorant.engines.exact import exhaustive
from majorant.engines.state import SearchState
from majorant.model.timeline import FOREVER
from majorant.problem.bounds import clique_bound, quick_bound
from majorant.problem.instance import Arc, Cost, Mode, Supply
from tests.instances import changed, instance_of, openings
from tests.unit.exact.brute_force import Rules, random_instance
from tests.unit.exact.shops import contour


def alike(count, *modes, supplies, **features):
    return instance_of([modes] * count, [], supplies, [0] * count, **features)


def test_brute_force_never_beats_the_bound():
    for seed in range(200):
        instance = random_instance(seed, 3)
        assert not Rules(instance).better_than(max(quick_bound(instance), clique_bound(instance))), seed


def test_the_bound_on_the_finish_holds_also_for_schedules_that_are_later_than_need_be():
    for seed in range(100):
        instance = random_instance(seed, 5)
        carefree = changed(instance, dues={}, pins={})
        state = SearchState(Rules(carefree).one_at_a_time(), Effort(None))
        exhaustive.search(carefree, state, never)
        assert max(quick_bound(instance).finish, clique_bound(instance).finish) <= state.best.cost.finish, seed


def test_a_contour_is_bounded_by_its_most_pressing_members():
    assert quick_bound(contour((0, 1, 0), (10, 5, 20), (11, 5, 21))).finish == 40


def test_a_contour_works_only_while_its_calendar_is_open():
    shifts = openings([0, 24, 48], [8, 32, FOREVER])
    assert quick_bound(alike(3, Mode(6, 0, ((0, 1),), shifts), supplies=[Supply()])).finish == 50


def test_a_crew_is_bounded_by_its_work_over_its_capacity():
    assert quick_bound(alike(7, Mode(3, 0, ((0, 2),)), supplies=[Supply(4)])).finish == 12  # two at a time


def test_a_fleet_is_bounded_as_a_whole():
    either = Mode(4, 0, ((0, 1),)), Mode(5, 0, ((1, 1),))
    assert quick_bound(alike(6, *either, supplies=[Supply()] * 2)).finish == 12


def test_activities_that_clash_on_different_resources_form_a_clique():
    modes = [(Mode(5, 0, ((each, 1), ((each + 1) % 3, 1))),) for each in range(3)]
    triangle = instance_of(modes, [], [Supply()] * 3, [0] * 3)
    assert (quick_bound(triangle).finish, clique_bound(triangle).finish) == (10, 15)


def test_lateness_counts_the_links_and_the_queue():
    instance = changed(contour((0, 4, 0), (0, 4, 0), (0, 4, 0)), dues={0: 4, 1: 4, 2: 4})
    assert quick_bound(instance).lateness == 4 + 8
    assert quick_bound(changed(instance, arcs=[Arc(0, 2, lag=10)], dues={2: 4})).lateness == 14


def test_two_pins_on_one_contour_cannot_both_hold():
    assert quick_bound(changed(contour((2, 4, 0), (2, 4, 0)), pins={0: 2, 1: 2})) == Cost(pin_slip=4, finish=10)


def test_with_nothing_left_to_do_the_bound_is_the_fixed_works_finish():
    assert quick_bound(instance_of([], [], [], [], floor=9)) == Cost(finish=9)
