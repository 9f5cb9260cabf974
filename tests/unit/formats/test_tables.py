from datetime import datetime, time, timedelta

import pytest

import majorant
from tests.unit.formats.files import HOUR, codes, hours, links, plan_in, refusal_of, workbook

CLEAN = "id,name,duration,after,uses\n1,Бурение,1.5,,jumbo\n2,Drill B,4,,jumbo\n3,Charge,2,1SS+0.5h; 2,crew\n"
AS_SAVED = {
    "with a mark": CLEAN.encode("utf-8-sig"),
    "as Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "on an old Mac": CLEAN.replace("\n", "\r"),
    "in Russia": "№;Название задачи;Длительность;Предшественники;Ресурсы\n1;Бурение;1,5;;jumbo\n2;Drill B;4 ч;;jumbo\n"
    '3;Charge;2;"1НН+0,5 ч;2";crew\n'.encode("cp1251"),
    "under a title": f"Plan for level 1040, March\n,,,,\n\n{CLEAN}",
    "under a title of numbers": f"2027 04\n{CLEAN}",
    "under a title in angle brackets": f"<Draft> plan\n{CLEAN}",
    "with a declared separator": f"sep=,\n{CLEAN}",
    "with empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "with stray spaces": CLEAN.replace(",", " ,  ").replace("\n2", "\n   2"),
    "in capitals": CLEAN.replace("id,name,duration,after,uses", "ID,NAME,DURATION,AFTER,USES").replace("4,,j", "4,,J"),
    "with ids as decimals": CLEAN.replace("\n1,", "\n1.0,").replace("\n2,", "\n2.0,").replace("; 2", "; 2.0"),
    "with clock durations": CLEAN.replace("1.5", "1:30").replace(",4,", ",04:00:00,"),
    "with the headings twice": CLEAN.replace("\n3", "\nid,name,duration,after,uses\n3"),
    "without ids": CLEAN.replace("id,", "").replace("\n1,", "\n").replace("\n2,", "\n").replace("\n3,", "\n"),
    "with links by name": CLEAN.replace("; 2", "; drill b"),
    "on a workbook's second sheet": workbook(
        Cover=[["Level 1040"], ["Duration", "6 weeks"]],
        Plan=[
            ["Development"],
            [],
            [None, "Activity ID", "Activity Name", "Original Duration", "Predecessors", "Resources"],
            [None, 1, "Бурение", time(1, 30), None, "jumbo"],
            [None, 2.0, "Drill B", timedelta(hours=4), None, "jumbo"],
            [None, 3, "Charge", 2, "1: SS 0.5h, 2: FS", "crew"],
        ],
    ),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_table_as_people_save_it_is_the_same_plan(form):
    assert plan_in(AS_SAVED[form]) == plan_in(CLEAN)


def test_the_clean_table_means_what_it_says():
    plan = plan_in(CLEAN)
    assert (hours(plan), links(plan, "3")) == ({"1": 1.5, "2": 4, "3": 2}, [("1", "SS", 0.5), ("2", "FS", 0)])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5 days", 120),
        ("3 edays", 72),
        ("2 wks?", 240),
        ("1 ewk", 168),
        ("90 mins", 1.5),
        ("1h 30m", 1.5),
        ("2 дн.", 48),
        ("PT8H30M0S", 8.5),
        ("26:15", 26.25),
        ("1 200,5", 1200.5),
        ("1,200.5", 1200.5),
        ("1E+2", 100),
    ],
)
def test_a_duration_is_read_as_planners_write_it(text, expected):
    assert hours(plan_in(f"id\tduration\na\t{text}\n")) == {"a": expected}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4FS+2 days", [("4", "FS", 48)]),
        ("A1010 SS-4h", [("A1010", "SS", -4)]),
        ("4ff, drill-2", [("4", "FF", 0), ("drill-2", "FS", 0)]),
        ("drill-2+3", [("drill-2", "FS", 3)]),
        ("4SS+50%", [("4", "SS", 5)]),
        ("4FS+1,5h,glass", [("4", "FS", 1.5), ("glass", "FS", 0)]),
        ("glass SS", [("glass", "SS", 0)]),
        ("4SS+1,4", [("4", "SS", 1), ("4", "FS", 0)]),
    ],
)
def test_a_link_is_read_as_planners_write_it(text, expected):
    assert (
        links(plan_in(f"id\tduration\tafter\n4\t10\nA1010\t1\ndrill-2\t1\nglass\t1\nz\t1\t{text}\n"), "z") == expected
    )


def test_a_mistyped_id_is_not_taken_for_a_lead():
    message = refusal_of("id,duration,after\ndrill,1\ndrill-2,1\nz,1,drill-3\n").message
    assert message.startswith("row 4") and '"drill-3"' in message


def test_the_books_table_is_one_contour():
    schedule = majorant.solve(plan_in("i;L;t;L*\n1;2;25;15\n2;7;20;30\n3;1;5;0\n4;0;3;5\n"), method="table")
    assert (schedule.sequences, schedule.finish) == ({"I": ["4", "2", "1", "3"]}, 67)


def test_rows_pasted_from_ms_project_keep_their_outline_and_row_numbers():
    plan = plan_in(
        "Task Name\tDuration\tPredecessors\tResource Names\n"
        "Survey\t1 day\t\t\n"
        "Footings\t3 days\t1\t\n"
        "   Dig\t2 days\t\tCrew[200%],Cement[5 tons]\n"
        "   Pour\t1 day?\t3\tCrew[50%]\n"
        "\t\t\t\n"
        "Walls\t1 wk\t2FS+2 edays\tCrew\n"
        "Roof\t1 wk\t6\t\n"
    )
    assert {id: activity.group for id, activity in plan.activities.items() if activity.group} == dict.fromkeys(
        "34", "Footings"
    )
    assert [links(plan, id) for id in "367"] == [[("1", "FS", 0)], [("4", "FS", 48)], [("6", "FS", 0)]]
    assert [plan.activities[id].uses[0].amount for id in "346"] == [4, 1, 2]
    assert plan.resources["Crew"].capacity == 4
    assert {"summary_rows", "capacity_assumed", "material_left_out"} <= set(codes(plan))


@pytest.mark.parametrize(
    "table",
    [
        "ID,Name,Duration,Outline Level\n1,Site,5,1\na,Dig,2,2\nb,Pour,3,2\n",
        "ID,Name,Duration,WBS\n1,Site,5,1\na,Dig,2,1.1\nb,Pour,3,1.2\n",
        "ID,Name,Duration,Summary\n1,Site,5,Yes\na,Dig,2,No\nb,Pour,3,No\n",
        "ID,Name,Duration\n,Site,\na,Dig,2\nb,Pour,3\nTotal,,5\n",
        "Activity ID,Activity Name,Original Duration\nSite,,5\n  a,Dig,2\n  b,Pour,3\n",
        "Activity ID,Activity Name,Original Duration\nSite,,5\na,Dig,2\nb,Pour,3\n",
    ],
    ids=range(6),
)
def test_a_summary_row_is_a_group_and_no_work(table):
    assert {id: activity.group for id, activity in plan_in(table).activities.items()} == {"a": "Site", "b": "Site"}


def test_one_name_with_stray_spaces_makes_no_summary():
    assert len(plan_in("ID,Task Name,Duration\n1,Dig,2\n2,   Pour,3\n3,Cure,1\n").activities) == 3


def test_p6s_workbook_has_its_links_and_resources_on_other_sheets():
    plan = plan_in(
        workbook(
            TASK=[
                ["task_code", "task_name", "target_drtn_hr_cnt", "resource_list"],
                ["Activity ID", "Activity Name", "Original Duration(d)", "(*)Resources"],
                ["A", "Dig", 2, "Crew"],
                ["B", "Pour", 1, "Crew"],
            ],
            TASKPRED=[["Predecessor", "Successor", "Relationship Type", "Lag(h)"], ["A", "B", "SS", 4]],
            RSRC=[["Resource Name", "Max Units"], ["Crew", "300%"]],
        )
    )
    assert (hours(plan), links(plan, "B"), plan.resources["Crew"].capacity) == ({"A": 48, "B": 24}, [("A", "SS", 4)], 3)


def test_successors_are_read_where_there_are_no_predecessors():
    assert links(plan_in("id,duration,Successors\na,1,b SS+2\nb,1,\n"), "b") == [("a", "SS", 2)]


def test_a_cell_may_offer_a_choice_of_machines():
    options = plan_in("id;duration;uses\na;;old:4,5|new:3\n").activities["a"].uses[0].options
    assert [(option.resource, option.duration / HOUR) for option in options] == [("old", 4.5), ("new", 3)]


def test_unknown_columns_are_kept_and_mentioned_once():
    plan = plan_in("id,duration,Foreman,Cost,after\na,1,night,5\nb,1,,7,a\n")
    assert [activity.meta for activity in plan.activities.values()] == [
        {"Foreman": "night", "Cost": "5"},
        {"Cost": "7"},
    ]
    assert codes(plan) == ["unknown_columns"]


def test_a_misspelt_heading_is_pointed_out():
    assert 'Did you mean "deadline"' in plan_in("id,duration,dedline\na,1,\nb,1,4\n").warnings[-1].message


def test_blank_rows_that_may_or_may_not_be_numbered_are_mentioned():
    plan = plan_in("Task Name,Duration,Predecessors\nA,1,\n,,\nB,1,\nC,1,\nD,1,3\n")
    assert (plan.activities["3"].name, codes(plan)) == ("B", ["blank_rows_counted"])


def test_an_ambiguous_date_names_its_cell_and_the_flag():
    table = "id,duration,not_before\na,1,03/04/2027\n"
    message = refusal_of(table).message
    assert "cell C2" in message and "--date-order dmy" in message
    assert [plan_in(table, date_order=order).start.month for order in ("dmy", "mdy")] == [4, 3]
    assert plan_in(f"{table}b,1,25/04/2027\n").start.month == 4


@pytest.mark.parametrize(
    "text",
    [
        "2027-01-14 13:30",
        "14.01.2027 13:30",
        "Thu 1/14/27 1:30 PM",
        "14-Jan-27 13:30*",
        "January 14, 2027 1:30 PM",
        "14 января 2027 г. 13:30",
        "46401.5625",
        "253.5",
    ],
)
def test_a_date_is_read_as_planners_write_it(text):
    assert plan_in(f"id\tduration\thead\na\t1\t{text}\n", start="2027-01-04").activities["a"].not_before == 253.5 * HOUR


def test_a_workbooks_dates_are_in_the_zone_given():
    data = workbook(Plan=[["id", "duration", "not_before"], ["a", 1, datetime(2027, 1, 4, 6)]])
    assert majorant.solve(plan_in(data, timezone="Asia/Almaty")).finish == "2027-01-04T07:00:00+05:00"


def test_a_working_week_gives_a_tables_days_their_length():
    plan = plan_in("id,duration\na,1 wk 1 day\n", start="2027-01-04", week="mon-fri 08:00-12:00 13:00-17:00")
    assert majorant.solve(plan).finish == "2027-01-11T17:00:00+00:00"


def test_a_number_that_may_be_thousands_is_settled_by_the_others_or_the_flag():
    table = 'id,duration\na,"1,500"\n'
    assert "--decimal" in refusal_of(table).message
    assert hours(plan_in(table, decimal="comma"))["a"] == 1.5
    assert hours(plan_in(f"{table}b,0.5\n"))["a"] == 1500


def test_of_two_sheets_with_plans_the_other_is_mentioned_and_can_be_chosen():
    data = workbook(May=[["id", "duration"], ["a", 1]], June=[["id", "duration"], ["b", 1]])
    assert (codes(plan_in(data)), list(plan_in(data, sheet="june").activities)) == (["sheet_chosen"], ["b"])


def test_every_bad_cell_is_reported_at_once():
    with pytest.raises(majorant.InputError) as caught:
        plan_in("id,duration,interruptible\na,soon,yes\nb,1,maybe\nc,1,no,extra\n")
    assert sorted(problem.message[:5] for problem in caught.value.problems) == ["row 2", "row 3", "row 4"]
