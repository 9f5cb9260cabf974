"""Small plans and updates for the tests of the HTTP layer."""

# The rig does a and then b, for a finish of 13. Once the access takes 9, b first gives 20 where the old order gives 21.
RIG = {
    "name": "One rig",
    "activities": [
        {"id": "access", "duration": 1},
        {"id": "a", "duration": 3, "after": ["access"], "uses": ["rig"]},
        {"id": "after-a", "duration": 8, "after": ["a"]},
        {"id": "b", "duration": 9, "uses": ["rig"]},
    ],
}
DAY_SHIFTS = {
    "start": "2027-01-04T06:00",
    "timezone": "Asia/Almaty",
    "calendar": "days",
    "calendars": [{"id": "days", "week": {day: [["06:00", "18:00"]] for day in ("mon", "tue", "wed", "thu", "fri")}}],
    "activities": [{"id": "drill", "duration": 20, "uses": ["jumbo"]}],
}


def lasting(activity, duration):
    return {"type": "duration", "activity": activity, "duration": duration}


def activity_in(schedule, id):
    return next(activity for activity in schedule["activities"] if activity["id"] == id)
