import pytest

import majorant
from benchmarks.files.stored_dates import agreement
from tests.locations import DATA, needs_data

pytestmark = needs_data
COMPARABLE = {
    "airport.xer": 66,
    "harbour-update.xer": 131,
    "market-research.xml": 86,
    "mpxj-sample.xml": 16,
    "elapsed-durations.xml": 10,
}


@pytest.mark.parametrize("name", COMPARABLE)
def test_our_dates_are_those_that_the_program_stored(name):
    assert agreement(DATA / "planners" / name)[:2] == (COMPARABLE[name], [])


@pytest.mark.parametrize("name", [*COMPARABLE, "johnstown.xer", "cyrillic-1251.xer", "link-types.xml"])
def test_every_file_opens_and_is_levelled(name):
    plan = majorant.load(DATA / "planners" / name)
    assert majorant.verify(plan, majorant.solve(plan, time_limit=0)) == []


def test_russian_names_from_p6_are_readable():
    plan = majorant.load(DATA / "planners" / "cyrillic-1251.xer")
    assert any(activity.name.startswith("Задача") for activity in plan.activities.values())
