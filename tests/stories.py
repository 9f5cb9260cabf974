"""Short ways to write the small plans that tests tell their stories with."""

import pytest
from msgspec.structs import replace

import majorant
from majorant.document import read_plan

WEEKDAYS = {day: [["08:00", "16:00"]] for day in ("mon", "tue", "wed", "thu", "fri")}
OFFICE_HOURS = {"start": "2027-01-04T08:00", "calendar": "office", "calendars": [{"id": "office", "week": WEEKDAYS}]}


def work(id, duration, **fields):
    return {"id": id, "duration": duration, **fields}


def link(activity, type="FS", lag=0, **fields):
    return {"activity": activity, "type": type, "lag": lag, **fields}


def update(type, activity=None, **fields):
    return {"type": type, **({} if activity is None else {"activity": activity}), **fields}


def plan_of(*activities, **fields):
    return read_plan({"activities": list(activities), **fields})


def scheduled(plan, *batches):
    """The schedule after each list of updates in turn."""
    schedule = majorant.solve(plan, iterations=2000)
    for updates in batches:
        schedule = majorant.replan(plan, schedule, updates, iterations=2000)
    return schedule


def entry(schedule, id):
    return next(activity for activity in schedule.activities if activity.id == id)


def times(schedule, id):
    return entry(schedule, id).start, entry(schedule, id).finish


def warning_codes(schedule):
    return [warning.code for warning in schedule.warnings]


def problems_of(action, *arguments, **keywords):
    with pytest.raises(majorant.InputError) as refusal:
        action(*arguments, **keywords)
    return refusal.value.problems


def as_it_stands(schedule):
    """All of a schedule but its place among the revisions."""
    return replace(schedule, plan=None, revision=None, changes=None, applied=None)
