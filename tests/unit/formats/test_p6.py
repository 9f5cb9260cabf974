import pytest

import majorant
from majorant.formats import write
from tests.unit.formats.files import (
    HOUR,
    WEEK,
    capacities,
    codes,
    dates,
    hours,
    links,
    p6_calendar,
    p6_link,
    p6_project,
    p6_task,
    plan_in,
    refusal_of,
    xer,
)

EVERY_DAY = "".join(f"(0||{day}()((0||0(s|00:00|f|00:00)())))" for day in range(1, 8))
CREW = {"rsrc_id": 1, "rsrc_short_name": "crew", "rsrc_type": "RT_Labor", "clndr_id": 2}


def test_work_follows_its_calendar_and_the_holidays_of_its_base():
    calendars = [p6_calendar(1, week="", base_clndr_id=2), p6_calendar(2, exceptions="(0||0(d|46392)())")]
    assert dates(xer(p6_task("A", "12,5"), CALENDAR=calendars)) == {"A": "04T08:00 06T13:30"}


def test_a_start_milestone_waits_for_the_morning_and_a_finish_milestone_does_not():
    tasks = p6_task("A", 8), p6_task("S", 0, task_type="TT_Mile"), p6_task("F", 0, task_type="TT_FinMile")
    found = dates(xer(*tasks, TASKPRED=[p6_link("A", "S"), p6_link("A", "F")]))
    assert (found["S"], found["F"]) == ("05T08:00 05T08:00", "04T17:00 04T17:00")


@pytest.mark.parametrize(
    ("rule", "start"),
    [("", "06T17:00"), ("rcal_Successor", "05T09:00"), ("rcal_24Hour", "05T09:00"), ("rcal_ProjDefault", "06T17:00")],
)
def test_a_lag_runs_on_the_calendar_that_the_options_name(rule, start):
    file = xer(
        p6_task("A", 8),
        p6_task("B", 1, clndr_id=2),
        CALENDAR=[p6_calendar(1), p6_calendar(2, EVERY_DAY)],
        TASKPRED=[p6_link("A", "B", lag=16)],
        SCHEDOPTIONS=[{"proj_id": 1, "sched_calendar_on_relationship_lag": rule}],
    )
    assert dates(file)["B"].startswith(start)


@pytest.mark.parametrize(
    ("kind", "date", "expected", "warning"),
    [
        ("CS_MSOA", "07 08:00", "07T08:00 07T17:00", None),
        ("CS_MEOA", "07 17:00", "07T08:00 07T17:00", None),
        ("CS_MEO", "07 17:00", "07T08:00 07T17:00", None),
        ("CS_MSO", "04 08:00", "05T08:00 05T17:00", None),
        ("CS_MANDSTART", "04 08:00", "04T08:00 04T17:00", "link_overridden"),
        ("CS_MSOB", "04 08:00", "05T08:00 05T17:00", None),
    ],
)
def test_constraints_move_work_as_in_p6(kind, date, expected, warning):
    first = p6_task("A", 8, early_start_date="2027-01-04 08:00", early_end_date="2027-01-04 17:00")
    second = p6_task("B", 8, cstr_type2=kind, cstr_date2=f"2027-01-{date}", early_start_date=f"2027-01-{expected[:8]}")
    file = xer(first, second, TASKPRED=[p6_link("A", "B")])
    assert (dates(file)["B"], codes(plan_in(file))) == (expected, [warning] if warning else [])


def test_a_latest_start_becomes_the_due_date_of_its_finish():
    plan = plan_in(xer(p6_task("A", 12, cstr_type="CS_MSOB", cstr_date="2027-01-08 08:00")))
    assert plan.activities["A"].due == (7 * 24 + 12) * 3.6e9


def test_actuals_stand_and_the_rest_follows_the_data_date():
    file = xer(
        p6_task("A", 8, act_start_date="2027-01-04 09:00", act_end_date="2027-01-05 10:00"),
        p6_task("B", 40, act_start_date="2027-01-05 10:00", remain_drtn_hr_cnt=4),
        p6_task("C", 8),
        PROJECT=[p6_project(last_recalc_date="2027-01-07 00:00")],
    )
    assert dates(file) == {"A": "04T09:00 05T10:00", "B": "05T10:00 07T12:00", "C": "07T08:00 07T17:00"}


def test_projects_keep_their_own_starts_and_tell_their_ids_apart():
    projects = [p6_project(1), p6_project(2, plan_start_date="2027-01-11 00:00")]
    file = xer(p6_task("A", 8), p6_task("A", 8, task_id=9, proj_id=2), p6_task("B", 8), PROJECT=projects)
    assert dates(file) == {"P1/A": "04T08:00 04T17:00", "P2/A": "11T08:00 11T17:00", "B": "04T08:00 04T17:00"}


def test_what_is_left_out_is_listed():
    file = xer(
        p6_task("A", 8, task_name='The ""big"" pour\r\nat night'),
        p6_task("L", 80, task_type="TT_LOE"),
        TASKPRED=[p6_link("L", "A", "SS"), p6_link("elsewhere", "A")],
        RSRC=[CREW | {"rsrc_type": "RT_Mat"}],
        TASKRSRC=[{"task_id": "A", "rsrc_id": 1}, {"task_id": "A", "role_id": 5}],
        PROJRISK=[{"risk_id": 1}],
    )
    plan = plan_in(file)
    assert (links(plan, "A"), plan.activities["A"].name) == ([], 'The "big" pour\r\nat night')
    assert codes(plan) == [
        "spanning_left_out",
        "link_outside",
        "material_left_out",
        "assignment_left_out",
        "not_modelled",
    ]
    assert "risks" in plan.warnings[-1].message


def test_only_resource_dependent_work_follows_its_resources_calendar():
    file = xer(
        p6_task("A", 20),
        p6_task("B", 20, task_type="TT_Rsrc"),
        CALENDAR=[p6_calendar(1), p6_calendar(2, EVERY_DAY)],
        RSRC=[CREW],
        TASKRSRC=[{"task_id": code, "rsrc_id": 1} for code in "AB"],
    )
    assert dates(file) == {"A": "04T08:00 06T12:00", "B": "04T00:00 04T20:00"}


def test_shares_of_a_crew_fit_together_and_too_much_takes_all_of_it():
    shares = {"A": 0.333333, "B": 0.666667, "C": 3}
    file = xer(
        *(p6_task(code, 8) for code in shares),
        RSRC=[CREW],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 1}],
        TASKRSRC=[{"task_id": code, "rsrc_id": 1, "remain_qty_per_hr": share} for code, share in shares.items()],
    )
    found = dates(file, ignore_resources=False, time_limit=0)
    assert found["A"] == found["B"] != found["C"]
    assert "over_allocated" in codes(plan_in(file))


def test_the_stated_duration_stands_whatever_dates_are_stored():
    assignment = {"task_id": "A", "rsrc_id": 1, "remain_qty": 16, "remain_qty_per_hr": 1}
    file = xer(
        p6_task("A", 24, early_start_date="2027-01-04 08:00", early_end_date="2027-01-05 17:00"),
        RSRC=[CREW],
        TASKRSRC=[assignment, assignment | {"relag_drtn_hr_cnt": 8}],
    )
    assert hours(plan_in(file)) == {"A": 24}


def test_resource_dependent_work_ends_with_the_resource_that_takes_longest():
    file = xer(
        p6_task("A", 40, task_type="TT_Rsrc"),
        CALENDAR=[p6_calendar(1), p6_calendar(2, EVERY_DAY)],
        RSRC=[CREW, CREW | {"rsrc_id": 2, "clndr_id": 1}],
        TASKRSRC=[
            {"task_id": "A", "rsrc_id": id, "remain_qty": units, "remain_qty_per_hr": 2}
            for id, units in ((1, 80), (2, 48))
        ],
    )
    assert dates(file) == {"A": "04T08:00 06T17:00"}


def out_of_sequence(*others, **tables):
    """B began before A was done. P6 last had the rest of B wait until Friday."""
    return xer(
        p6_task("A", 32, act_start_date="2027-01-04 08:00", remain_drtn_hr_cnt=24),
        p6_task("B", 16, act_start_date="2027-01-04 13:00", remain_drtn_hr_cnt=8, restart_date="2027-01-08 08:00"),
        *others,
        TASKPRED=[p6_link("A", "B")],
        **{"PROJECT": [p6_project(last_recalc_date="2027-01-05 08:00")]} | tables,
    )


@pytest.mark.parametrize(
    ("options", "finish"),
    [
        ({}, "08T17:00"),
        ({"sched_retained_logic": "Y", "sched_progress_override": "N"}, "08T17:00"),
        ({"sched_retained_logic": "N", "sched_progress_override": "Y"}, "05T17:00"),
    ],
)
def test_work_out_of_sequence_waits_for_its_predecessor_unless_progress_overrides(options, finish):
    assert dates(out_of_sequence(SCHEDOPTIONS=[{"proj_id": 1} | options]))["B"] == f"04T13:00 {finish}"


def test_progress_overrides_in_its_own_project_though_another_retains_logic():
    file = out_of_sequence(
        p6_task("C", 8, proj_id=2),
        PROJECT=[p6_project(id, last_recalc_date="2027-01-05 08:00") for id in (1, 2)],
        SCHEDOPTIONS=[{"proj_id": 1, "sched_progress_override": "Y"}],
    )
    assert dates(file)["B"] == "04T13:00 05T17:00"


def test_retained_work_comes_forward_when_its_predecessor_finishes_early():
    plan = plan_in(out_of_sequence())
    done = {"type": "finished", "activity": "A", "at": "2027-01-05T17:00"}
    assert majorant.replan(plan, majorant.solve(plan), [done]).finish.startswith("2027-01-06T17:00")


def test_suspended_work_frees_its_crew_until_it_resumes():
    pause = {"suspend_date": "2027-01-04 12:00", "resume_date": "2027-01-07 08:00"}
    file = xer(
        p6_task("A", 12, act_start_date="2027-01-04 08:00", remain_drtn_hr_cnt=8, **pause),
        p6_task("B", 8),
        PROJECT=[p6_project(last_recalc_date="2027-01-05 08:00")],
        RSRC=[CREW],
        TASKRSRC=[{"task_id": code, "rsrc_id": 1} for code in "AB"],
    )
    assert dates(file, ignore_resources=False) == {"A": "04T08:00 07T17:00", "B": "05T08:00 05T17:00"}


def test_an_actual_after_the_data_date_counts_as_of_it_and_is_named():
    file = xer(
        p6_task("A", 8, act_start_date="2027-01-04 08:00", act_end_date="2027-01-20 17:00"),
        p6_task("B", 8),
        PROJECT=[p6_project(last_recalc_date="2027-01-05 08:00")],
        TASKPRED=[p6_link("A", "B")],
    )
    assert dates(file) == {"A": "04T08:00 05T08:00", "B": "05T08:00 05T17:00"}
    assert [(each.code, each.activities) for each in plan_in(file).warnings] == [("actual_after_data_date", ("A",))]


def test_each_project_counts_from_its_own_data_date():
    file = xer(
        p6_task("A", 8),
        p6_task("B", 8, proj_id=2, act_start_date="2027-01-06 08:00", act_end_date="2027-01-06 17:00"),
        p6_task("C", 8, proj_id=2),
        PROJECT=[p6_project(id, last_recalc_date=f"2027-01-{day} 08:00") for id, day in ((1, "05"), (2, "11"))],
    )
    expected = {"A": "05T08:00 05T17:00", "B": "06T08:00 06T17:00", "C": "11T08:00 11T17:00"}
    assert dates(file) == dates(write(plan_in(file), None, "json")) == expected


def test_an_overdue_finish_milestone_waits_for_the_opening_after_the_data_date():
    file = xer(p6_task("M", 0, task_type="TT_FinMile"), PROJECT=[p6_project(last_recalc_date="2027-01-09 00:00")])
    assert dates(file) == {"M": "11T08:00 11T08:00"}


def test_centuries_of_planned_duration_do_not_matter_once_work_has_begun():
    file = xer(p6_task("A", 5_000_000, act_start_date="2027-01-04 08:00", remain_drtn_hr_cnt=8))
    assert dates(file) == {"A": "04T08:00 04T17:00"}


def test_a_start_on_leaves_no_total_float_to_what_leads_to_it():
    pinned = p6_task("B", 8, cstr_type="CS_MSO", cstr_date="2027-01-06 08:00")
    schedule = majorant.solve(plan_in(xer(p6_task("A", 8), pinned, p6_task("C", 80), TASKPRED=[p6_link("A", "B")])))
    assert [each.total_float for each in schedule.activities] == [8, 0, 0]


def test_a_late_finish_is_the_end_of_a_shift_even_for_a_milestone():
    file = xer(
        p6_task("A", 24, clndr_id=2),
        p6_task("M", 0, task_type="TT_FinMile"),
        PROJECT=[p6_project(plan_end_date="2027-01-10 00:00")],
        CALENDAR=[p6_calendar(1), p6_calendar(2, EVERY_DAY)],
        TASKPRED=[p6_link("A", "M")],
    )
    assert majorant.solve(plan_in(file)).activities[0].total_float == 3 * 24 + 17


def test_total_float_counts_from_each_projects_must_finish_by():
    file = xer(
        p6_task("A", 16),
        p6_task("B", 8),
        p6_task("C", 8, proj_id=2),
        PROJECT=[p6_project(1, plan_end_date="2027-01-06 00:00"), p6_project(2, plan_end_date="2027-01-09 00:00")],
        TASKPRED=[p6_link("A", "B")],
    )
    schedule = majorant.solve(plan_in(file))
    assert {each.id: each.total_float for each in schedule.activities} == {"A": -8, "B": -8, "C": 32}


@pytest.mark.parametrize(
    ("assigned", "baseline", "warnings"),
    [("", (8, 17), []), (2, (32, 41), []), (3, None, ["baseline_missing"])],
    ids=["none: the planned dates", "in the file", "not exported"],
)
def test_the_baseline_is_the_one_that_the_project_names(assigned, baseline, warnings):
    def planned(day):
        return {"target_start_date": f"2027-01-{day} 08:00", "target_end_date": f"2027-01-{day} 17:00"}

    plan = plan_in(
        xer(
            p6_task("A", 8, **planned("04")),
            p6_task("A", 8, task_id=9, proj_id=2, **planned("05")),
            PROJECT=[p6_project(1, sum_base_proj_id=assigned), p6_project(2, orig_proj_id=1)],
        )
    )
    (activity,) = plan.activities.values()
    assert (activity.baseline, codes(plan)) == (baseline and tuple(hour * HOUR for hour in baseline), warnings)


def crew_that_has(*rates):
    return xer(
        *(p6_task(code, 8) for code in "ABC"),
        RSRC=[CREW],
        RSRCRATE=[{"rsrc_id": 1, "start_date": f"{day} 00:00", "max_qty_per_hr": units} for day, units in rates],
        TASKRSRC=[{"task_id": code, "rsrc_id": 1} for code in "ABC"],
    )


def test_a_crews_size_follows_its_rates_over_time():
    file = crew_that_has(("2020-01-01", 9), ("2026-01-01", 1), ("2027-01-05", 0), ("2027-01-06", 2))
    assert capacities(plan_in(file), "crew") == [("04", "05", 1), ("05", "06", 0)]
    assert sorted(dates(file, ignore_resources=False).values()) == ["04T08:00 04T17:00", *["06T08:00 06T17:00"] * 2]


def test_a_crew_that_leaves_for_good_stays_for_its_work_with_a_warning():
    plan = plan_in(crew_that_has(("2026-01-01", 2), ("2027-01-05", 0)))
    assert (capacities(plan, "crew"), codes(plan)[-1]) == ([("05", "", 1)], "availability_extended")


@pytest.mark.parametrize("date", ["2027-1-5 8:30", "2027-01-05 08.30", "2027-1-05 08.30.00", "2027/01/05 8:30 AM"])
def test_dates_and_times_are_read_as_regional_settings_leave_them(date):
    calendar = p6_calendar(1, WEEK.replace(":", "."))
    file = xer(p6_task("A", 4, cstr_type="CS_MSOA", cstr_date=date), CALENDAR=[calendar])
    assert dates(file) == {"A": "05T08:30 05T13:30"}


def test_two_activities_that_follow_each_other_are_a_cycle_and_no_contour():
    plan = plan_in(xer(p6_task("A", 8), p6_task("B", 8), TASKPRED=[p6_link("A", "B"), p6_link("B", "A")]))
    assert (links(plan, "A"), plan.resources) == ([("B", "FS", 0)], {})


def test_a_bad_value_names_its_line():
    assert refusal_of(xer(p6_task("A", "soon"))).message.startswith('line 10: target_drtn_hr_cnt is "soon"')
