"""Small plans for the browser tests. The jumbo drills A and then B, and all is done after 8 hours."""

from datetime import UTC, datetime, timedelta

HEADINGS = {
    "name": "Two headings",
    "resources": [{"id": "jumbo", "name": "Jumbo"}, {"id": "crew", "name": "Charging crew"}],
    "activities": [
        {"id": "drill-a", "name": "Drill A", "duration": 3, "uses": ["jumbo"], "group": "Level 1 / A"},
        {"id": "charge-a", "name": "Charge A", "duration": 4, "after": ["drill-a"], "uses": ["crew"]},
        {"id": "drill-b", "name": "Drill B", "duration": 4, "uses": ["jumbo"], "group": "Level 1 / B"},
        {"id": "charge-b", "name": "Charge B", "duration": 1, "after": ["drill-b"], "uses": ["crew"]},
    ],
}

# Long past, so that the real time is never taken as the time of a report.
DATED = HEADINGS | {"start": "2021-01-04T06:00", "timezone": "Asia/Tokyo"}

FLEET = {
    "activities": [{"id": f"muck-{i}", "duration": 2, "uses": [{"one_of": ["loader-1", "loader-2"]}]} for i in range(4)]
}


def under_way():
    """The headings as a crew has them today: the plan began an hour ago."""
    return HEADINGS | {"start": (datetime.now(UTC) - timedelta(hours=1)).isoformat(timespec="seconds")}
