"""A table's own dates and progress. 4 January 2027 is a Monday."""

from datetime import date, datetime

import pytest

import majorant
from tests.locations import DATA, needs_data
from tests.unit.formats.files import codes, hours, links, plan_in, refusal_of, workbook

OFFICE = {"start": "2027-01-04T08:00", "week": "mon-fri 08:00-12:00 13:00-17:00"}


def days(content, **options):
    schedule = majorant.solve(plan_in(content, **options))
    return {each.id: f"{each.start[8:13]} {each.finish[8:13]}" for each in schedule.activities}


@needs_data
@pytest.mark.parametrize(
    ("name", "unit", "finish"),
    [
        ("outline-numbers.csv", "days", 20),
        ("p6-layout.tsv", "days", "2027-01-22T17:00:00+00:00"),
        ("textbook.csv", "days", 7 * 5),
        ("link-columns.csv", "days", 10),
        ("percent-complete.csv", "hours", "2027-01-29T17:00:00+00:00"),
        ("dates-only.csv", "days", "2027-01-29T17:00:00+00:00"),
        ("german.csv", "hours", 10 * 24),
    ],
)
def test_each_planners_table_gives_its_answer(name, unit, finish):
    plan = majorant.load(DATA / "tables" / name)
    assert (plan.unit, majorant.solve(plan).finish) == (unit, finish)


@pytest.mark.parametrize(
    ("spans", "unit"),
    [
        (["3,2027-01-07,2027-01-11", "2,2027-01-12,2027-01-13"], "days"),
        (["3,2027-01-08,2027-01-11", "2,2027-01-11,2027-01-13"], "days"),
        (["3,07/01/2027,11/01/2027", "2,12/01/2027,13/01/2027"], "days"),
        (["3,1/4/27,1/6/27", "2,1/7/27,1/8/27"], "days"),
        (["3,46394,46398", "2,46399,46400"], "days"),
        (["3,2027-01-04,2027-01-04", "2,2027-01-04,2027-01-04"], "hours"),
        (["3,2027-01-04 22:00,2027-01-05 01:00", "2,2027-01-05 01:00,2027-01-05 03:00"], "hours"),
        (["3,2027-01-04 06:00,2027-01-04 06:03", "2,2027-01-04 06:03,2027-01-04 06:05"], "minutes"),
    ],
)
def test_dates_that_follow_from_the_links_give_only_the_unit(spans, unit):
    plan = plan_in(f"Task,Duration,Start,Finish,After\nA,{spans[0]},\nB,{spans[1]},A")
    assert (plan.unit, majorant.solve(plan).finish) == (unit, 5)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("2027-01-07,2027-01-11", "2027-01-12,2027-01-12", {"A": "07T08 11T17", "B": "12T08 12T17"}),
        ("2027-01-08,2027-01-10", "2027-01-11,2027-01-12", {"A": "08T08 10T17", "B": "11T08 12T17"}),
        ("2027-01-04,2027-01-06", "2027-01-06,2027-01-08", {"A": "04T08 05T17", "B": "06T08 07T17"}),
        ("Lun 04/01/27,Mar 05/01/27", "mié 06/01/27,jue 07/01/27", {"A": "04T08 05T17", "B": "06T08 07T17"}),
        ("4.1.27 6:00,4.1.27 22:00", "4.1.27 22:00,5.1.27 2:00", {"A": "04T06 04T22", "B": "04T22 05T02"}),
    ],
    ids=["weekdays", "every day", "the day after", "with weekdays", "clock times"],
)
def test_dates_give_the_durations_where_there_are_none(first, second, expected):
    assert days(f"Task,Start,End,After\nA,{first},\nB,{second},A") == expected


def test_dates_that_are_needed_are_refused_where_they_are_unclear():
    assert "--date-order" in refusal_of("Task,Start,Finish\nA,04/01/2027,08/01/2027").message
    assert "before the start" in refusal_of("Task,Start,Finish\nA,2027-01-08,2027-01-04").message


def test_dates_that_do_not_agree_with_the_durations_are_mentioned_and_not_used():
    plan = plan_in("Task,Duration,Start,Finish,After\nA,7,2027-01-04,2027-01-06,\nB,30,2027-02-01,2027-02-04,A")
    assert (majorant.solve(plan).finish, "dates_disagree" in codes(plan)) == (37, True)


def test_a_start_that_breaks_its_link_is_mentioned():
    table = "ID,Duration,Start,Finish,After\nA,5,04-Jan-27,08-Jan-27,\nB,5,05-Jan-27,11-Jan-27,A\nC,1,TBD,TBD,"
    assert "links_disagree" in codes(plan_in(table))


def test_a_start_that_nothing_explains_holds_the_work_back():
    table = "Task,Begin date,Duration,After\nA,2027-01-04,2,\nB,2027-01-06,3,A\nC,2027-01-20,2,"
    assert days(table) == {"A": "04T08 05T17", "B": "06T08 08T17", "C": "20T08 21T17"}
    assert [id for id, each in plan_in(table).activities.items() if each.not_before] == ["C"]


def test_a_start_that_waits_for_a_machine_leaves_the_order_free():
    table = "Task,Start,Finish,Machine,Due\nA,2027-01-04,2027-01-05,x,\nB,2027-01-06,2027-01-06,x,2027-01-04"
    assert days(table) == {"A": "05T08 06T17", "B": "04T08 04T17"}


def test_the_only_start_that_is_typed_holds():
    assert days("Task,Begin date,Duration (days)\nA,,1\nB,2027-01-20,1", start="2027-01-04")["B"] == "20T08 20T17"


def test_ms_projects_constraints_bind():
    table = (
        "ID,Duration,Start,Finish,Constraint Type,Constraint Date\n"
        "a,2 days,Mon 1/4/27,Tue 1/5/27,As Soon As Possible,NA\n"
        "b,1 day,Mon 1/11/27,Mon 1/11/27,Start No Earlier Than,Mon 1/11/27\n"
        "c,2 days,Mon 1/4/27,Tue 1/5/27,Finish No Later Than,Mon 1/4/27\n"
    )
    _, held, late = majorant.solve(plan_in(table)).activities
    assert (held.start[:13], late.late) == ("2027-01-11T08", 24)


@pytest.mark.parametrize("shares", [("100%", "60%", "0%"), (100, 60, ""), (1, 0.6, 0)])
def test_only_what_is_left_is_scheduled(shares):
    rows = "ID,Duration,After,% Complete\n1,5,,{}\n2,5,1,{}\n3,10,2,{}".format(*shares)
    schedule = majorant.solve(plan_in(rows))
    assert (schedule.finish, [each.state for each in schedule.activities]) == (12, ["finished", "started", "planned"])


def test_p6s_actuals_and_remaining_durations_are_reports():
    table = (
        "Activity ID,Original Duration,Remaining Duration,Start,Finish,Predecessors\n"
        "A,2,0,04-Jan-27 A,05-Jan-27 A,\nB,5,3,06-Jan-27 A,12-Jan-27,A\nC,1,1,13-Jan-27,13-Jan-27,B\n"
    )
    assert days(table) == {"A": "04T08 05T17", "B": "06T08 12T17", "C": "13T08 13T17"}
    assert majorant.solve(plan_in(table)).now[:13] == "2027-01-07T17"


def test_a_status_in_words_counts():
    assert majorant.solve(plan_in("id,duration,after,Status\na,5,,Done\nb,2,a,Not started")).finish == 2


@pytest.mark.parametrize("due", [date(2027, 1, 4), "04.01.2027", 46391])
def test_a_due_date_with_no_time_is_the_end_of_its_day(due):
    data = workbook(Plan=[["id", "duration", "not_before", "due"], ["a", 20, datetime(2027, 1, 4, 8), due]])
    assert majorant.solve(plan_in(data)).lateness == 4


def test_elapsed_days_run_through_the_weekend_and_the_lag_after_them_does_not():
    table = "id,duration,after\npour,4d,\ncure,3 edays,pour\nstrip,1d,cure FS+1d"
    assert days(table, **OFFICE) == {"pour": "04T08 07T17", "cure": "07T17 10T17", "strip": "12T08 12T17"}


def test_ganttprojects_export_is_read_whole():
    plan = plan_in(
        "ID,Name,Begin date,End date,Duration,Completion,Predecessors,Outline number,Resources,Assignments\n"
        "0,Ground,1/4/27,1/11/27,6,0,,1,,\n1,Dig,1/4/27,1/7/27,4,0,,1.1,Bob;Digger,0:100.00;1:100.00\n"
        "2,Pipe,1/7/27,1/11/27,3,0,1-FS=P-1D,1.2,,\n5,Fill,1/12/27,1/15/27,4,0,0;2-SS>P1D,2,Digger,1:100.00\n\n\n"
        "ID,Name,Default role,e-mail,Phone\n0,Bob,Default:0,,\n1,Digger,Default:0,,\n"
    )
    assert (hours(plan), links(plan, "5")) == (
        {"1": 96, "2": 72, "5": 96},
        [("1", "FS", 0), ("2", "FS", 0), ("2", "SS", 24)],
    )
    assert majorant.solve(plan).finish == 10


def test_smartsheets_summaries_are_known_by_their_dates():
    plan = plan_in(
        "Task Name,Duration,Start,Finish,Predecessors,Assigned To\n"
        "Ground,5d,01/04/27,01/08/27,,\nDig,2d,01/04/27,01/05/27,,Ann\nPour,3d,01/06/27,01/08/27,2,Bob\n"
        "Walls,1w,01/13/27,01/19/27,1FS +2d,Ann\nDone,~0,01/19/27,01/19/27,4,\n"
    )
    assert ([each.group for each in plan.activities.values()], links(plan, "4")) == (
        ["Ground", "Ground", None, None],
        [("3", "FS", 48)],
    )
