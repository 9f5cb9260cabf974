"""Small plans for the browser tests. The jumbo drills A and then B, and all is done after 8 hours."""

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

DATED = HEADINGS | {"start": "2027-01-04T06:00", "timezone": "Asia/Tokyo"}
