from datetime import UTC, datetime
from itertools import permutations

from majorant.document import check_updates, read_plan, write_plan
from majorant.document.updates import apply_updates, replace_plan
from majorant.replanning import next_missed, repair
from tests.stories import entry, link, plan_of, problems_of, scheduled, times, update, warning_codes, work

CHAIN = plan_of(work("a", 4, uses=["rig"]), work("b", 3, after=["a"], uses=["rig"]), work("c", 2, after=["b"]))


def test_every_arrival_order_gives_the_same_facts():
    reports = [
        update("started", "a", at=1),
        update("progress", "a", at=2, remaining=9),
        update("progress", "a", at=4, remaining=2),
        update("duration", "a", at=3, duration=20),
        update("down", resource="rig", at=5),
        update("up", resource="rig", at=6),
    ]
    first = apply_updates(CHAIN, reports)
    assert all(write_plan(apply_updates(CHAIN, order)) == write_plan(first) for order in permutations(reports))
    assert times(repair(first).schedule, "a") == (1, 7)


def test_a_report_out_of_sequence_stands_with_a_warning():
    schedule = scheduled(CHAIN, [update("started", "a", at=0), update("started", "b", at=1)])
    assert times(schedule, "b") == (1, 4)
    assert warning_codes(schedule) == ["out_of_sequence", "overlap"]


def test_of_two_jobs_reported_running_on_one_machine_the_earlier_waits():
    plan = plan_of(work("a", 5, uses=["rig"]), work("b", 3, uses=["rig"]))
    schedule = scheduled(plan, [update("started", "a", at=0), update("started", "b", at=2), update("clock", at=3)])
    assert [(part.start, part.finish) for part in schedule.activities[0].parts] == [(0, 3), (5, 7)]
    assert (times(schedule, "b"), warning_codes(schedule)) == ((2, 5), ["overlap"])


def test_running_work_cannot_end_before_now():
    schedule = scheduled(CHAIN, [update("started", "a", at=0), update("clock", at=9)])
    assert (times(schedule, "a"), warning_codes(schedule)) == ((0, 9), ["overrun"])


def test_progress_without_a_start_began_when_the_schedule_said():
    assert times(scheduled(CHAIN, [update("progress", "b", at=6, remaining=5)]), "b") == (4, 11)


def test_an_inferred_start_raises_no_false_alarm():
    schedule = scheduled(CHAIN, [update("finished", "b", at=6), update("finished", "a", at=4)])
    assert (times(schedule, "b"), schedule.warnings) == ((4, 6), [])


def test_a_finish_before_its_own_start_is_rejected_in_either_order():
    for order in permutations([update("started", "a", at=5), update("finished", "a", at=3)]):
        assert [problem.code for problem in problems_of(apply_updates, CHAIN, order)] == ["contradiction"]


def test_a_mistyped_finish_is_corrected_and_now_comes_back():
    schedule = scheduled(CHAIN, [update("finished", "a", at=500)], [update("finished", "a", at=5)])
    assert (schedule.now, schedule.finish) == (5, 10)


def test_later_progress_reopens_work_that_was_reported_finished():
    schedule = scheduled(CHAIN, [update("finished", "a", at=4)], [update("progress", "a", at=5, remaining=2)])
    assert (entry(schedule, "a").state, entry(schedule, "a").finish) == ("started", 7)


def test_a_report_on_the_wrong_activity_is_retracted():
    schedule = scheduled(CHAIN, [update("started", "c", at=1)], [update("retracted", "c")])
    assert (schedule.now, times(schedule, "c")) == (0, (7, 9))


def test_a_crew_may_report_a_machine_that_the_plan_did_not_offer():
    plan = plan_of(work("a", 4, uses=["r1"]), work("b", 2, uses=["r2"]))
    schedule = scheduled(plan, [update("started", "a", at=0, uses=["r2"])])
    assert (entry(schedule, "a").uses, times(schedule, "b")) == (("r2",), (4, 6))
    assert warning_codes(schedule) == ["unplanned_resource"]


def test_a_breakdown_without_an_end_rolls_forward_until_up():
    down, later = [update("down", resource="rig", at=0)], [update("clock", at=10)]
    assert entry(scheduled(CHAIN, down), "a").start == 8
    assert warning_codes(rolled := scheduled(CHAIN, down, later)) == ["assumed_downtime"]
    assert entry(rolled, "a").start == 16
    assert entry(scheduled(CHAIN, down, later, [update("up", resource="rig", at=11)]), "a").start == 11


def test_a_pin_that_cannot_be_kept_is_missed_by_as_little_as_possible():
    schedule = scheduled(CHAIN, [update("pinned", "c", start=2)])
    assert (entry(schedule, "c").start, warning_codes(schedule)) == (7, ["pin_missed"])


def test_added_work_goes_between_its_neighbours():
    schedule = scheduled(CHAIN, [update("added", work("x", 5, after=["a"]), before=["b"])])
    assert (times(schedule, "x"), schedule.finish) == ((4, 9), 14)


def test_removing_an_activity_keeps_its_predecessors_ahead_of_its_successors():
    assert times(scheduled(CHAIN, [update("removed", "b")]), "c") == (4, 6)


def test_removing_a_member_of_a_contour_keeps_its_predecessors_ahead_of_what_follows_the_contour():
    plan = plan_of(work("a", 4), work("b", 1, after=["a"], uses=["I"]), work("c", 1, after=[{"contour": "I"}]))
    assert times(scheduled(plan, [update("removed", "b")]), "c") == (4, 5)


def test_a_link_that_closes_a_cycle_is_rejected_even_between_two():
    (problem,) = problems_of(apply_updates, CHAIN, [{"type": "linked", "from": "b", "to": "a"}])
    assert (problem.code, problem.activities) == ("cycle", ("a", "b"))


def test_links_come_and_go():
    relink = [
        {"type": "unlinked", "from": "b", "to": "c"},
        {"type": "linked", "from": "a", "to": "c", "link": "SS", "lag": 1},
    ]
    assert times(scheduled(CHAIN, relink), "c") == (1, 3)


def test_a_new_link_against_the_published_order_turns_the_order_round():
    plan = plan_of(work("a", 4, uses=["rig"]), work("b", 3, uses=["rig"]))
    first, second = scheduled(plan).sequences["rig"]
    assert scheduled(plan, [{"type": "linked", "from": second, "to": first}]).sequences["rig"] == [second, first]


def test_a_list_with_one_bad_update_names_it_and_changes_nothing():
    (problem,) = problems_of(apply_updates, CHAIN, [update("started", "a", at=1), update("finished", "z", at=2)])
    assert problem.message.startswith("update 2 (finished)")
    assert CHAIN.facts.reports == {}


def test_shape_is_checked_without_the_plan():
    problems = problems_of(
        check_updates, [update("finshed", "a"), update("duration", "a"), update("duration", "a", duration=-1), 3]
    )
    assert [problem.code for problem in problems] == ["value", "missing_field", "value", "value"]
    assert 'Did you mean "finished"?' in problems[0].message


def test_progress_stays_with_the_activities_of_a_replaced_plan_whose_start_moved():
    old = plan_of(work("a", 4), work("gone", 1), start="2027-01-04T06:00")
    old = apply_updates(old, [update("started", id, at="2027-01-04T07:00") for id in ("a", "gone")])
    new = replace_plan(old, plan_of(work("a", 6), work("b", 1, after=[link("a")]), start="2027-01-01T00:00"))
    assert times(repair(new).schedule, "a") == ("2027-01-04T07:00:00+00:00", "2027-01-04T13:00:00+00:00")


def test_on_the_wall_clock_now_is_when_the_update_arrived():
    plan = plan_of(work("a", 4, uses=["rig"]), start="2027-01-04T06:00", clock="wall")
    announced = update("down", resource="rig", at="2027-01-09T00:00", until="2027-01-10T00:00")
    plan = apply_updates(plan, [announced], wall=datetime(2027, 1, 4, 9, 30, 0, 500, tzinfo=UTC))
    schedule = repair(plan).schedule
    assert schedule.now == entry(schedule, "a").start == "2027-01-04T09:30:00+00:00"
    assert next_missed(plan, schedule) == datetime(2027, 1, 4, 9, 30, 1, tzinfo=UTC)


def test_a_new_estimate_does_not_close_reopened_work_whatever_the_order_and_through_a_replaced_plan():
    reports = [
        update("finished", "a", at=2),
        update("progress", "a", at=3, remaining=4),
        update("duration", "a", at=4, duration=9),
    ]
    (plan, *others) = [apply_updates(CHAIN, [update("started", "a", at=0), *order]) for order in permutations(reports)]
    assert all(write_plan(other) == write_plan(plan) for other in others)
    assert write_plan(read_plan(write_plan(plan))) == write_plan(plan) == write_plan(replace_plan(plan, CHAIN))
    assert times(repair(plan).schedule, "a") == (0, 9)
