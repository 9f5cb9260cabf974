"""A machine shop on two shifts: each order takes its own route, and has a day to ship."""

from collections.abc import Iterator
from datetime import date, timedelta
from random import Random
from typing import Any

Document = dict[str, Any]

START = date(2027, 2, 1)
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri")
ROUTES = {
    "Drive shaft": ("saw", "turn", "mill", "harden", "grind", "inspect"),
    "Pump housing": ("mill", "drill", "turn", "inspect"),
    "Pinion": ("saw", "turn", "drill", "mill", "harden", "grind", "inspect"),
    "Flange": ("saw", "turn", "drill", "inspect"),
    "Crusher liner": ("saw", "mill", "drill", "harden", "inspect"),
}
# The usual minutes, and how long each machine takes against that.
OPERATIONS: dict[str, tuple[int, dict[str, float]]] = {
    "saw": (90, {"saw": 1}),
    "turn": (260, {"cnc-lathe": 1, "manual-lathe": 1.6}),
    "mill": (240, {"five-axis": 1, "knee-mill": 1.5}),
    "drill": (130, {"radial-drill": 1, "knee-mill": 1.2}),
    "harden": (240, {"furnace": 1}),
    "grind": (220, {"grinder": 1}),
    "inspect": (45, {"inspector": 1}),
}
CALENDAR_OF = {"furnace": "always", "inspector": "office"}
COOLING_MINUTES = 120
ORDERS_DUE_PER_DAY = 3


def workshop(orders: int = 15, seed: int = 0) -> Document:
    chance = Random(seed)
    machines = dict.fromkeys(machine for _, paces in OPERATIONS.values() for machine in paces)
    return {
        "name": "Workshop",
        "unit": "minutes",
        "start": f"{START}T06:00",
        "timezone": "Europe/Berlin",
        "calendars": [
            {"id": "two-shifts", "week": {day: [["06:00", "22:00"]] for day in WEEKDAYS}},
            {"id": "office", "week": {day: [["08:00", "16:30"]] for day in WEEKDAYS}},
            {"id": "always"},
        ],
        "resources": [{"id": machine, "calendar": CALENDAR_OF.get(machine, "two-shifts")} for machine in machines],
        "activities": [operation for order in range(orders) for operation in _order(chance, order)],
    }


def _order(chance: Random, order: int) -> Iterator[Document]:
    number, part, batch = 101 + order, chance.choice(list(ROUTES)), chance.uniform(0.6, 1.4)
    after: object = None
    for operation in ROUTES[part]:
        usual, paces = OPERATIONS[operation]
        work = usual * batch * chance.uniform(0.8, 1.2)
        minutes = {machine: 5 * round(work * pace / 5) for machine, pace in paces.items()}
        activity: Document = {
            "id": f"{number}-{operation}",
            "name": f"{operation.capitalize()} {part.lower()} {number}",
            "duration": min(minutes.values()),
            "uses": [{"one_of": minutes}] if len(minutes) > 1 else list(minutes),
            "group": f"Order {number}: {part}",
        }
        if after:
            activity["after"] = [after]
        after = activity["id"]
        if operation == "harden":
            after = {"activity": after, "lag": COOLING_MINUTES, "elapsed": True}
        if operation == "inspect":
            weeks, days = divmod(2 + order // ORDERS_DUE_PER_DAY, len(WEEKDAYS))
            activity["due"] = f"{START + timedelta(weeks=weeks, days=days)}T16:30"
        yield activity
