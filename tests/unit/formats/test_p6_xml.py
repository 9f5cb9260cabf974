import pytest
from msgspec.structs import replace

from tests.unit.formats.files import codes, dates, p6_link, p6_project, p6_task, plan_in, refusal_of, tag, xer

DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"]


def calendar(*inner, ends=("11:59:00", "16:59:00")):
    hours = tag("WorkTime", Start="08:00:00", Finish=ends[0]) + tag("WorkTime", Start="13:00:00", Finish=ends[1])
    week = [tag("StandardWorkHours", hours, DayOfWeek=day) for day in DAYS]
    sunday = tag("StandardWorkHours", '<WorkTime xsi:nil="true"/>', DayOfWeek="Sunday")
    return tag("Calendar", tag("StandardWorkWeek", sunday, *week), *inner, ObjectId=1, Name="calendar 1")


def activity(code, hours, *inner, **fields):
    stated = {"ObjectId": code, "Id": code, "CalendarObjectId": 1, "Type": "Task Dependent"}
    return tag("Activity", *inner, **stated | {"PlannedDuration": hours, "RemainingDuration": hours} | fields)


def relationship(predecessor, successor, type="Finish to Start", lag=0):
    ends = {"PredecessorActivityObjectId": predecessor, "SuccessorActivityObjectId": successor}
    return tag("Relationship", **ends, Type=type, Lag=lag)


def project(*inner, kind="Project", **fields):
    stated = {"ObjectId": 1, "Id": "P1", "ActivityDefaultCalendarObjectId": 1}
    return tag(kind, *inner, **stated | {"PlannedStartDate": "2027-01-04T00:00:00"} | fields)


def pmxml(*parts):
    spaces = 'xmlns="http://xmlns.oracle.com/Primavera/P6/V20.12/API/BusinessObjects" xmlns:xsi="urn:xsi"'
    return f"<APIBusinessObjects {spaces}>{''.join(parts)}</APIBusinessObjects>"


@pytest.mark.parametrize("ends", [("11:59:00", "16:59:00"), ("12:00:00", "17:00:00")])
def test_a_project_is_the_same_plan_in_xml_as_in_xer(ends):
    as_xml = pmxml(
        calendar(ends=ends),
        tag("Resource", ObjectId=7, Id="crew", ResourceType="Labor"),
        tag("ResourceRate", ResourceObjectId=7, MaxUnitsPerTime=2),
        project(
            activity("A", 16, ActualStartDate="2027-01-04T08:00:00", RemainingDuration="4,5"),
            activity("B", 8, PrimaryConstraintType="Start On or After", PrimaryConstraintDate="2027-01-11T08:00:00"),
            activity("M", 0, Type="Start Milestone"),
            tag("ResourceAssignment", ActivityObjectId="B", ResourceObjectId=7, RemainingUnitsPerTime=2),
            relationship("A", "B", "Start to Start", 4),
            relationship("B", "M"),
            tag("ScheduleOptions", OutOfSequenceScheduleType="Progress Override", RelationshipLagCalendar="24 Hour"),
            DataDate="2027-01-05T08:00:00",
            MustFinishByDate="2027-02-01T00:00:00",
        ),
    )
    as_xer = xer(
        p6_task("A", 16, act_start_date="2027-01-04 08:00", remain_drtn_hr_cnt=4.5),
        p6_task("B", 8, cstr_type="CS_MSOA", cstr_date="2027-01-11 08:00"),
        p6_task("M", 0, task_type="TT_Mile"),
        PROJECT=[p6_project(last_recalc_date="2027-01-05 08:00", plan_end_date="2027-02-01 00:00")],
        RSRC=[{"rsrc_id": 7, "rsrc_short_name": "crew"}],
        RSRCRATE=[{"rsrc_id": 7, "max_qty_per_hr": 2}],
        TASKRSRC=[{"task_id": "B", "rsrc_id": 7, "remain_qty_per_hr": 2}],
        TASKPRED=[p6_link("A", "B", "SS", 4), p6_link("B", "M")],
        SCHEDOPTIONS=[{"proj_id": 1, "sched_progress_override": "Y", "sched_calendar_on_relationship_lag": "24Hour"}],
    )
    assert plan_in(as_xml) == replace(plan_in(as_xer), source=None)


def test_a_holiday_closes_its_day():
    holiday = tag("HolidayOrException", '<WorkTime xsi:nil="true"/>', Date="2027-01-05T00:00:00")
    file = pmxml(calendar(tag("HolidayOrExceptions", holiday)), project(activity("A", 16)))
    assert dates(file) == {"A": "04T08:00 06T17:00"}


def test_the_projects_baseline_gives_baselines_and_no_work():
    def baseline(id, day):
        then = {"PlannedStartDate": f"2027-01-{day}T08:00:00", "PlannedFinishDate": f"2027-01-{day}T17:00:00"}
        return project(activity("A", 8, ObjectId=id * 10, **then), kind="BaselineProject", ObjectId=id)

    current = project(activity("A", 8), CurrentBaselineProjectObjectId=3)
    plan = plan_in(pmxml(calendar(), current, baseline(2, 11), baseline(3, 12)))
    assert {id: each.baseline for id, each in plan.activities.items()} == {"A": (200 * 3.6e9, 209 * 3.6e9)}


def test_work_of_a_project_that_is_only_referred_to_is_left_out():
    other = project(activity("X", 8), ObjectId=2).replace("<Project>", '<Project external="true">')
    plan = plan_in(pmxml(calendar(), other, project(activity("A", 8), relationship("X", "A"))))
    assert (list(plan.activities), codes(plan)) == (["A"], ["link_outside"])


def test_a_bad_value_is_named_as_the_xml_names_it():
    assert 'PlannedDuration is "soon"' in refusal_of(pmxml(calendar(), project(activity("A", "soon")))).message
