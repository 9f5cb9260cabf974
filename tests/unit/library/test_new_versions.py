"""What the site has reported outlives a new upload of the plan."""

import majorant
from majorant.document import read_plan, write_plan
from majorant.library import plan_behind
from tests.stories import entry, plan_of, problems_of, scheduled, times, update, warning_codes, work

DATED = {"start": "2027-01-04T06:00", "timezone": "Asia/Almaty"}


def rows(*names, **fields):
    return plan_of(*(work(str(number), 2, name=name) for number, name in enumerate(names, 1)), **fields)


def uploaded(old, updates, new):
    return majorant.replan(new, scheduled(old, updates), [])


def states(schedule):
    return [row.state for row in schedule.activities]


def test_reports_follow_the_name_when_a_row_is_inserted():
    schedule = uploaded(rows("Drill", "Bolt"), [update("finished", "1", at=2)], rows("Survey", "Drill", "Bolt"))
    assert (states(schedule), warning_codes(schedule)) == (["planned", "finished", "planned"], ["renumbered"])
    assert '"Drill" is now "2"' in schedule.warnings[0].message


def test_a_deleted_finished_row_does_not_hand_its_report_to_the_next():
    assert states(uploaded(rows("Drill", "Bolt"), [update("finished", "1", at=2)], rows("Bolt"))) == ["planned"]


def test_an_activity_that_was_only_renamed_keeps_its_reports_and_that_is_said():
    schedule = uploaded(rows("Dril", "Bolt"), [update("finished", "1", at=2)], rows("Drill", "Bolt"))
    assert (states(schedule), warning_codes(schedule)) == (["finished", "planned"], ["renumbered"])


def test_renumbered_rows_whose_names_repeat_are_refused():
    old, new = rows("Drill", "Bolt", "Drill"), rows("Survey", "Drill", "Bolt", "Drill")
    [problem] = problems_of(uploaded, old, [update("finished", "1", at=2)], new)
    assert (problem.code, problem.activities) == ("renumbered", ("1",))


def test_an_upload_in_another_unit_and_zone_keeps_the_moments_and_the_estimate():
    old = plan_of(work("a", 2), **DATED)
    reports = [update("started", "a", at="2027-01-04T07:00"), update("duration", "a", duration=5)]
    new = plan_of(work("a", 120), unit="minutes", start="2027-01-04T00:00", timezone="UTC")
    assert times(uploaded(old, reports, new), "a") == ("2027-01-04T02:00:00+00:00", "2027-01-04T07:00:00+00:00")


def test_an_upload_without_dates_keeps_the_start_and_the_reports():
    schedule = uploaded(rows("Drill", **DATED), [update("finished", "1", at="2027-01-04T09:00")], rows("Drill"))
    assert (schedule.finish, warning_codes(schedule)) == ("2027-01-04T09:00:00+05:00", ["start_kept"])


def test_dropping_running_work_is_said():
    schedule = uploaded(plan_of(work("a", 2), work("b", 2)), [update("started", "b", at=0)], plan_of(work("a", 2)))
    assert [(each.code, each.activities) for each in schedule.warnings] == [("reports_dropped", ("b",))]


def test_a_stored_plan_still_has_the_planners_times_beneath_an_estimate():
    plan = plan_of(work("a", 2, uses=[{"one_of": {"l1": 2, "l2": 7}}]))
    stored = read_plan(write_plan(plan_behind(plan, scheduled(plan, [update("duration", "a", duration=30)]))))
    schedule = scheduled(stored, [update("retracted", "a"), update("down", resource="l1", until=90)])
    assert (scheduled(stored).finish, schedule.finish, entry(schedule, "a").uses) == (30, 7, ("l2",))


def test_changes_names_what_an_upload_added_removed_altered_and_dropped():
    old, new = plan_of(work("a", 2), work("b", 2), work("c", 1)), plan_of(work("a", 2), work("b", 5), work("d", 4))
    changes = uploaded(old, [update("duration", "a", duration=3)], new).changes
    assert (changes.added, changes.removed, changes.altered, changes.dropped) == (("d",), ("c",), ("a", "b"), ("a",))
    assert changes.work_changed == 5
    assert 'Added: "d". Removed: "c".' in changes.summary


def test_changes_says_when_it_was_the_clock_that_moved_the_finish():
    plan = plan_of(work("a", 2), work("b", 2, after=["a"]))
    assert 'The clock moved it: "a" is not reported begun.' in scheduled(plan, [update("clock", at=3)]).changes.summary
    overdue = scheduled(plan, [update("started", "a", at=0)], [update("clock", at=3)]).changes
    assert (overdue.now_moved, '"a" is not reported finished' in overdue.summary) == (3, True)
    assert "clock" not in scheduled(plan, [update("progress", "a", at=1, remaining=5)]).changes.summary
