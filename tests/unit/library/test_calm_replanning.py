from msgspec.structs import replace

import majorant
from majorant.document import read_plan
from majorant.document.updates import apply_updates
from majorant.engines.effort import Effort, Outcome
from majorant.examples import book_table, mine
from majorant.model.schedule import Cause, Hold
from majorant.problem.instance import Cost, Solution
from majorant.replanning import Baseline, Revision, improve, improving, repair
from tests.instances import reduced
from tests.stories import entry, plan_of, scheduled, times, update, work

LONGER_ACCESS = [update("duration", "access", duration=9)]


def heading(**replanning):
    """The rig does a then b; once the access takes 9, b first saves 1 hour of 21."""
    return plan_of(
        work("access", 1),
        work("a", 3, after=["access"], uses=["rig"]),
        work("after-a", 8, after=["a"]),
        work("b", 9, uses=["rig"]),
        replanning=replanning,
    )


def test_the_schedule_says_what_changed_and_what_the_new_order_saved():
    changes = scheduled(heading(), LONGER_ACCESS).changes
    assert changes.causes == (Cause("duration", "access"),)
    assert (changes.previous_finish, changes.finish_moved, changes.finish_in_old_order, changes.saved) == (13, 7, 21, 1)
    assert (changes.reordered, changes.reorderings) == (("rig",), 1)


def test_a_gain_below_the_threshold_keeps_the_order_and_claims_no_optimum():
    schedule = scheduled(heading(min_gain_percent=5), LONGER_ACCESS)
    assert (schedule.sequences["rig"], schedule.finish, schedule.optimal) == (["a", "b"], 21, False)


def test_work_about_to_start_keeps_its_order():
    schedule = scheduled(heading(freeze="2h"), LONGER_ACCESS)
    assert (schedule.sequences["rig"], schedule.optimal) == (["a", "b"], False)
    assert schedule.lower_bound <= 20


def test_work_beyond_the_freeze_is_still_resequenced():
    assert scheduled(heading(freeze="30m"), LONGER_ACCESS).finish == 20


def test_each_activity_says_what_holds_it_back():
    schedule = scheduled(heading())
    assert [activity.held_by for activity in schedule.activities] == [
        Hold("now"),
        Hold("link", "access"),
        Hold("link", "a"),
        Hold("resource", "a", "rig"),
    ]


def test_an_update_that_changes_nothing_moves_nothing_however_poor_the_schedule():
    plan = read_plan(mine(200))
    rough = Revision(plan).schedule
    first = min(rough.activities, key=lambda activity: activity.start)
    schedule = majorant.replan(plan, rough, [update("started", first.id, at=first.start)], iterations=2000)
    assert (schedule.changes.moved, schedule.sequences) == (0, rough.sequences)


def test_work_stays_on_a_broken_machine_if_its_twin_must_first_do_a_later_job_that_was_chosen_as_next():
    either = [{"one_of": ["good", "broken"]}]
    plan = plan_of(work("a", 9, uses=["good"]), work("b", 7, uses=either), work("c", 2, uses=["good"], after=["a"]))
    told = [update("down", resource="broken", until=18), update("next", "c"), update("pinned", "c", start=19)]
    schedule = scheduled(plan, *([each] for each in told), [update("duration", "a", duration=1)])
    assert (times(schedule, "b"), times(schedule, "c")) == ((18, 25), (19, 21))


def test_unstarted_work_leaves_a_broken_machine():
    plan = plan_of(work("a", 2, uses=[{"one_of": {"fast": 2, "slow": 3}}]))
    schedule = scheduled(plan, [update("down", resource="fast", at=0, until=5)])
    assert (entry(schedule, "a").uses, schedule.changes.reassigned) == (("slow",), ("a",))


def test_the_repair_alone_keeps_a_pin():
    plan = plan_of(work("a", 2, uses=["rig"]), work("b", 3, uses=["rig"]), work("c", 9, after=["a"]))
    published = scheduled(plan)
    repaired = Revision(apply_updates(plan, [update("pinned", "b", start=1)]), Baseline(published)).schedule
    assert (entry(repaired, "b").start, entry(repaired, "a").start) == (1, 4)


def test_a_search_that_comes_back_worse_is_not_taken(monkeypatch):
    plan = heading()
    revision = Revision(plan)
    _, start = reduced(plan)
    worse = Solution([-time for time in start.starts], start.modes, Cost())
    monkeypatch.setattr(improving, "search", lambda *_: Outcome(worse, 0, False, "test"))
    assert improve(revision, Effort()).finish <= revision.schedule.finish


def test_a_schedule_that_the_verifier_refuses_is_counted_and_the_last_valid_one_stands(monkeypatch):
    revision = Revision(heading())
    valid = revision.schedule
    fault, refusals = majorant.Problem("overlap", "two at once"), []
    monkeypatch.setattr("majorant.verification.Verifier.check", lambda *_: [fault])
    assert improve(revision, Effort(None, 100), on_rejected=refusals.append) is valid
    assert refusals == [(fault,)]


def test_ignoring_resources_gives_plain_critical_path_dates():
    assert majorant.solve(heading(), ignore_resources=True).finish == 12


def test_a_tiny_plan_is_settled_in_its_first_answer():
    revision = repair(read_plan(book_table()))
    assert (revision.schedule.finish, revision.schedule.optimal, revision.settled) == (67, True, True)


def test_a_first_schedule_whose_search_had_not_ended_sets_no_threshold():
    plan = heading(min_gain_percent=5)
    rough = replace(scheduled(plan), final=False)
    assert repair(apply_updates(plan, LONGER_ACCESS), Baseline(rough)).schedule.finish == 20
