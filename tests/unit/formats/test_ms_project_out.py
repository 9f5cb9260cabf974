from xml.etree import ElementTree

import majorant
from majorant.document import read_plan
from majorant.formats import write
from tests.unit.formats.files import capacities, dates, plan_in

START = "2027-01-04T06:00"


def exported(**plan):
    """Without the plan that is embedded in it."""
    read = read_plan({"start": START} | plan)
    return write(read, majorant.solve(read), "xml").partition(b"<!--")[0]


def test_progress_without_resources_has_an_assignment_to_nobody():
    activities = [{"id": "a", "duration": 8}, {"id": "b", "duration": 1}]
    progress = {"type": "progress", "activity": "a", "at": "2027-01-04T08:00", "remaining": 6}
    xml = exported(activities=activities, updates=[{"type": "started", "activity": "a", "at": START}, progress])
    (assignment,) = ElementTree.fromstring(xml).findall(".//{*}Assignment")
    fields = [assignment.findtext(f"{{*}}{name}") for name in ("TaskUID", "ResourceUID", "ActualWork", "RemainingWork")]
    assert fields == ["1", "-65535", "PT2H0M0S", "PT6H0M0S"]


def test_a_day_of_many_short_shifts_has_five_periods_and_still_gives_our_dates():
    shifts = [[f"{hour:02}:00", f"{hour:02}:{50 if hour < 9 else 30}"] for hour in range(6, 14)]
    calendars = [{"id": "stop-go", "week": {"mon": shifts, "tue": shifts}}]
    activities = [{"id": "a", "duration": 2}, {"id": "b", "duration": 4, "after": ["a"]}]
    xml = exported(activities=activities, calendars=calendars, calendar="stop-go")
    assert max(map(len, ElementTree.fromstring(xml).findall(".//{*}WorkingTimes"))) == 5
    assert dates(xml) == {"a": "04T06:00 04T08:20", "b": "04T08:20 05T07:10"}


def test_a_baseline_goes_out_as_ms_projects_own_and_the_file_names_a_currency():
    baseline = {"start": START, "finish": "2027-01-04T09:00"}
    xml = exported(activities=[{"id": "a", "duration": 1, "baseline": baseline}])
    assert plan_in(xml).activities["a"].baseline == (0, 3 * 3.6e9)
    assert ElementTree.fromstring(xml).findtext("{*}CurrencyCode")


def test_capacities_go_out_as_availability():
    crew = {"id": "crew", "capacity": 3, "capacities": [{"from": START, "to": "2027-01-06", "capacity": 1}]}
    xml = exported(activities=[{"id": "a", "duration": 1, "uses": ["crew"]}], resources=[crew])
    assert capacities(plan_in(xml), "crew") == [("04", "06", 1)]
