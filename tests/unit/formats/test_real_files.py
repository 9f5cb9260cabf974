import pytest

import majorant
from benchmarks.files.stored_dates import agreement
from majorant.formats import read, write
from tests.locations import DATA, needs_data

pytestmark = needs_data
COMPARABLE = {
    "airport.xer": 66,
    "market-research.xml": 86,
    "mpxj-sample.xml": 16,
    "elapsed-durations.xml": 10,
}
# Eight durations in the first contradict its dates, and P6 has levelled one project of the others.
IN_PART = {"harbour-update.xer": (131, 14), "workshops.xer": (169, 8), "workshops-update.p6.xml": (169, 8)}


@pytest.mark.parametrize("name", COMPARABLE)
def test_our_dates_are_those_that_the_program_stored(name):
    assert agreement(DATA / "planners" / name)[:2] == (COMPARABLE[name], [])


@pytest.mark.parametrize("name", ["airport.xer", "market-research.xml", "mpxj-sample.xml"])
def test_our_total_floats_are_those_that_the_program_stored(name):
    found = agreement(DATA / "planners" / name)
    assert (found.floats_compared > 0, found.float_differences) == (True, [])


@pytest.mark.parametrize("name", IN_PART)
def test_only_the_dates_that_do_not_follow_from_the_file_differ(name):
    found = agreement(DATA / "planners" / name)
    assert (found.compared, len(found.differences)) == IN_PART[name]


@pytest.mark.parametrize("name", ["harbour-update.xer", "johnstown.xer", "workshops.xer", "cyrillic-1251.xer"])
def test_a_levelled_xer_gives_our_dates_again_without_levelling(name):
    plan = majorant.load(DATA / "planners" / name)
    schedule = majorant.solve(plan, time_limit=0)
    again = majorant.solve(read(write(plan, schedule, "xer").replace(b"Majorant ", b"")), ignore_resources=True)
    assert [(a.start, a.finish) for a in again.activities] == [(a.start, a.finish) for a in schedule.activities]


@pytest.mark.parametrize("name", [*COMPARABLE, *IN_PART, "johnstown.xer", "cyrillic-1251.xer", "link-types.xml"])
def test_every_file_opens_and_is_levelled(name):
    plan = majorant.load(DATA / "planners" / name)
    assert majorant.verify(plan, majorant.solve(plan, time_limit=0)) == []


def test_russian_names_from_p6_are_readable():
    plan = majorant.load(DATA / "planners" / "cyrillic-1251.xer")
    assert any(activity.name.startswith("Задача") for activity in plan.activities.values())
