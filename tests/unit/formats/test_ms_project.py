import pytest

from tests.unit.formats.files import HOUR, capacities, codes, dates, links, ms_link, ms_project, ms_task, plan_in, tag

ALL_DAY = tag("WorkingTimes", tag("WorkingTime", FromTime="00:00:00.000", ToTime="00:00:00"))


def period(first, last):
    return tag("TimePeriod", FromDate=f"2027-{first}T00:00:00", ToDate=f"2027-{last}T23:59:00")


def assigned(task, resource, units=1):
    return tag("Assignment", TaskUID=task, ResourceUID=resource, Units=units)


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        (ms_link(1, type=0), "07T08:00 07T17:00"),
        (ms_link(1, type=2, lag=9600), "05T08:00 05T17:00"),
        (ms_link(1, type=3, lag=50, format=19), "06T08:00 06T17:00"),
        (ms_link(1, lag=9600), "12T08:00 12T17:00"),
        (ms_link(1, lag=28800, format=8), "11T08:00 11T17:00"),
    ],
    ids=["FF", "SF", "percent", "working days", "elapsed days"],
)
def test_links_and_lags_give_ms_projects_dates(link, expected):
    assert dates(ms_project(ms_task(1, 32), ms_task(2, 8, link)))["2"] == expected


def test_an_elapsed_duration_runs_through_the_night():
    assert dates(ms_project(ms_task(1, 24, DurationFormat=40))) == {"1": "04T08:00 05T08:00"}


def test_a_summarys_links_and_constraints_bind_its_work():
    file = ms_project(
        ms_task(0, 99, OutlineLevel=0, Summary=1),
        ms_task(1, 8),
        ms_task(2, 0, ms_link(1), Name="Footings", ConstraintType=4, ConstraintDate="2027-01-06T08:00:00"),
        ms_task(3, 16, OutlineLevel=2),
        ms_task(9, 8, IsNull=1),
        ms_task(4, 8, OutlineLevel=2),
        ms_task(5, 8, ms_link(2)),
    )
    assert dates(file) == {
        "1": "04T08:00 04T17:00",
        "3": "06T08:00 07T17:00",
        "4": "06T08:00 06T17:00",
        "5": "08T08:00 08T17:00",
    }
    assert (plan_in(file).activities["4"].group, links(plan_in(file), "4")) == ("Footings", [("1", "FS", 0)])


@pytest.mark.parametrize(
    ("closure", "finish"),
    [
        (tag("WeekDays", tag("WeekDay", period("01-05", "01-06"), DayType=0, DayWorking=0)), "19"),
        (tag("Exceptions", tag("Exception", period("01-05", "01-06"), Type=1, DayWorking=0)), "19"),
        (tag("Exceptions", tag("Exception", period("01-01", "12-31"), Type=6, DaysOfWeek=4, DayWorking=0)), "20"),
        (
            tag("Exceptions", tag("Exception", period("01-01", "12-31"), Type=2, Month=0, MonthDay=7, DayWorking=0)),
            "18",
        ),
        (
            tag(
                "Exceptions",
                tag("Exception", period("01-01", "12-31"), Type=5, MonthItem=4, MonthPosition=1, DayWorking=0),
            ),
            "18",
        ),
        (
            tag(
                "WorkWeeks",
                tag("WorkWeek", period("01-04", "01-10"), tag("WeekDays", tag("WeekDay", DayType=6, DayWorking=0))),
            ),
            "18",
        ),
    ],
    ids=["old form", "two days", "Tuesdays", "7 January", "second Monday", "a short week"],
)
def test_days_off_are_read_in_each_of_their_forms(closure, finish):
    assert (
        dates(ms_project(ms_task(1, 80), calendars=tag("Calendar", closure, UID=1)))["1"] == f"04T08:00 {finish}T17:00"
    )


def test_a_task_works_in_its_resources_hours():
    always = tag("WeekDays", *(tag("WeekDay", ALL_DAY, DayType=day, DayWorking=1) for day in range(1, 8)))
    file = ms_project(
        ms_task(1, 20),
        ms_task(2, 20, CalendarUID=1),
        calendars=tag("Calendar", UID=1) + tag("Calendar", UID=3, BaseCalendarUID=2) + tag("Calendar", always, UID=2),
        resources=tag("Resource", UID=1, Name="Rig", Type=1, CalendarUID=3),
        assignments=assigned(1, 1) + assigned(2, 1),
    )
    assert dates(file) == {"1": "04T08:00 05T04:00", "2": "04T08:00 06T12:00"}


def test_only_work_resources_are_levelled():
    file = ms_project(
        ms_task(1, 8),
        ms_task(2, 8),
        resources=tag("Resource", UID=1, Name="Crew", Type=1, MaxUnits=2) + tag("Resource", UID=2, Name="Sand", Type=0),
        assignments=assigned(1, 1, 2) + assigned(2, 1, 5) + assigned(1, 2, 40) + assigned(2, -65535),
    )
    assert sorted(dates(file, ignore_resources=False, time_limit=0).values()) == [
        "04T08:00 04T17:00",
        "05T08:00 05T17:00",
    ]
    assert (list(plan_in(file).resources), codes(plan_in(file))) == (["Crew"], ["material_left_out", "over_allocated"])


def test_a_manual_task_keeps_its_typed_dates_even_on_a_sunday_before_its_predecessor():
    first = ms_task(1, 8, Start="2027-01-04T08:00:00", Finish="2027-01-04T17:00:00")
    manual = ms_task(2, 8, ms_link(1), Manual=1, Start="2027-01-03T08:00:00", Finish="2027-01-03T17:00:00")
    assert dates(ms_project(first, manual)) == {"1": "04T08:00 04T17:00", "2": "03T08:00 03T17:00"}


def test_progress_is_kept_and_a_status_date_counts_only_with_it():
    running = ms_task(
        1, 16, ActualStart="2027-01-04T08:00:00", RemainingDuration="PT4H0M0S", Resume="2027-01-07T08:00:00"
    )
    status = {"StatusDate": "2027-01-05T17:00:00"}
    assert dates(ms_project(running, ms_task(2, 8), **status)) == {"1": "04T08:00 07T12:00", "2": "06T08:00 06T17:00"}
    assert dates(ms_project(ms_task(2, 8), **status)) == {"2": "04T08:00 04T17:00"}


def test_an_inactive_task_is_left_out_with_a_warning():
    plan = plan_in(ms_project(ms_task(1, 8, Active=0), ms_task(2, 8, ms_link(1))))
    assert (list(plan.activities), codes(plan)) == (["2"], ["inactive_left_out", "link_outside"])


def test_a_constraint_may_put_a_task_before_the_projects_start():
    day = {"Start": "2027-01-01T08:00:00", "Finish": "2027-01-01T17:00:00"}
    early = ms_task(1, 8, ConstraintType=4, ConstraintDate=day["Start"], **day)
    assert dates(ms_project(early, ms_task(2, 8))) == {"1": "01T08:00 01T17:00", "2": "04T08:00 04T17:00"}


def test_a_split_task_is_joined_with_a_warning():
    plan = plan_in(ms_project(ms_task(1, 16, Start="2027-01-04T08:00:00", Finish="2027-01-08T17:00:00")))
    assert [(warning.code, warning.activities) for warning in plan.warnings] == [("not_modelled", ("1",))]


@pytest.mark.parametrize("order", [1, -1])
def test_a_single_day_outranks_a_monthly_exception_and_that_a_weekly_one(order):
    def mondays(until, days=("01-01", "12-31"), **rule):
        times = tag("WorkingTimes", tag("WorkingTime", FromTime="08:00:00", ToTime=f"{until}:00:00"))
        return tag("Exception", period(*days), times, DayWorking=1, **rule)

    rules = [
        mondays("09", Type=6, DaysOfWeek=2),
        mondays("10", Type=5, MonthItem=4, MonthPosition=0),
        mondays("11", days=("02-01", "02-01"), Type=1),
    ]
    plan = plan_in(ms_project(ms_task(1, 8), calendars=tag("Calendar", tag("Exceptions", *rules[::order]), UID=1)))
    closes = {f"{day:%m-%d}": hours[0][1] // HOUR for day, hours in plan.calendars[plan.calendar].exceptions}
    assert (closes["01-04"], closes["01-11"], closes["02-01"]) == (10, 9, 11)


def test_the_first_baseline_is_kept():
    baselines = [
        tag("Baseline", Number=number, Start=f"2027-01-{day}T08:00:00", Finish=f"2027-01-{day}T17:00:00")
        for number, day in ((1, "06"), (0, "05"))
    ]
    assert plan_in(ms_project(ms_task(1, 8, *baselines))).activities["1"].baseline == (24 * HOUR, 33 * HOUR)


def test_a_resource_has_nothing_between_its_periods_of_availability():
    periods = [
        tag("AvailabilityPeriod", AvailableFrom=f"{since}T00:00:00", AvailableTo=f"{until}T23:59:00", AvailableUnits=n)
        for since, until, n in (("1984-01-01", "2027-01-05", 1), ("2027-01-11", "2049-12-31", 3))
    ]
    crew = tag("Resource", tag("AvailabilityPeriods", *periods), UID=1, Name="Crew", Type=1, MaxUnits=1)
    plan = plan_in(ms_project(ms_task(1, 8), resources=crew, assignments=assigned(1, 1)))
    assert (capacities(plan, "Crew"), plan.resources["Crew"].capacity) == ([("04", "06", 1), ("06", "11", 0)], 3)


def test_an_actual_in_the_future_does_not_take_the_other_work_with_it():
    ahead = ms_task(1, 8, ActualStart="2027-01-20T08:00:00", ActualFinish="2027-01-20T17:00:00")
    other = ms_task(2, 8, Start="2027-01-04T08:00:00", Finish="2027-01-04T17:00:00")
    tasks, same = (ahead, other, ms_task(3, 8, ms_link(1))), {"1": "20T08:00 20T17:00", "3": "21T08:00 21T17:00"}
    assert dates(ms_project(*tasks)) == same | {"2": "04T08:00 04T17:00"}
    assert dates(ms_project(*tasks, StatusDate="2027-01-05T17:00:00")) == same | {"2": "06T08:00 06T17:00"}
