"""The table of fields is the one place that lists them."""

import pytest

from majorant.document import fields, read_plan, write_plan
from majorant.document.schema import plan_schema
from majorant.model.plan import Activity
from tests.stories import OFFICE_HOURS, problems_of, work

EVERY_FIELD = {
    "id": "b",
    "name": "Bolt",
    "duration": 2,
    "after": ["a"],
    "uses": ["rig"],
    "not_before": "2027-01-05T08:00:00+00:00",
    "finish_not_before": "2027-01-05T12:00:00+00:00",
    "due": "2027-01-06T12:00:00+00:00",
    "tail": 3,
    "calendar": "office",
    "resource_calendars": False,
    "interruptible": False,
    "as_late_as_possible": True,
    "location": "north",
    "group": "Level 1",
    "meta": {"crew": 7},
    "priority": 2.5,
    "family": "red",
    "consumes": {"bolts": 12},
    "produces": {"scrap": 0.25},
    "order": "job",
    "kind": "bolting",
    "baseline": {"start": "2027-01-05T08:00:00+00:00", "finish": "2027-01-05T10:00:00+00:00"},
}
BY_RATE = {"id": "c", "quantity": 600, "rate": 100, "setup": 0.5}
LISTS = {"materials": [{"id": "bolts", "stock": 20}, {"id": "scrap"}], "orders": [{"id": "job"}]}


def test_every_field_of_an_activity_is_in_the_table_and_is_written_as_it_was_read():
    milestone = work("a", 0, milestone="start")
    assert {*EVERY_FIELD, *BY_RATE, *milestone} == set(fields.ACTIVITY.fields) == set(Activity.__struct_fields__)
    plan = read_plan({"activities": [milestone, EVERY_FIELD, BY_RATE], **LISTS, **OFFICE_HOURS})
    assert write_plan(plan)["activities"] == [milestone, EVERY_FIELD, BY_RATE]


@pytest.mark.parametrize(
    "name", ["Activity", "Resource", "Calendar", "Contour", "Location", "Material", "Order", "Replanning"]
)
def test_the_schema_has_the_fields_of_the_table(name):
    assert list(plan_schema()["$defs"][name]["properties"]) == list(getattr(fields, name.upper()).fields)


def test_the_reader_refuses_a_field_that_is_not_in_the_table_and_offers_one_that_is():
    [problem] = problems_of(read_plan, {"activities": [work("a", 1, locaton="north")]})
    assert '"location"' in problem.message
