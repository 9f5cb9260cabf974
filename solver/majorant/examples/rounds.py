"""A mine as its planner writes it: one cycle of drill and blast, and a row for each heading.

Broken rock goes down an ore pass, which holds two rounds, and a truck draws it from the bottom. Charged holes may not
wait long for the blast, and explosives come on Mondays and Thursdays.
"""

from datetime import timedelta
from math import ceil
from random import Random

from majorant.examples.underground import HEADINGS, START, WEEK, Document

TONNES, METRES, EXPLOSIVES = 300, 240, 250  # of rock, of holes and in kilograms, for one round
ROUND: list[Document] = [
    {"id": "drill", "quantity": METRES, "rate": {"jumbo-1": 60, "jumbo-2": 48}, "setup": 0.5},
    {
        "id": "charge",
        "duration": 2,
        "after": ["drill"],
        "uses": ["charger", {"skill": "blasting", "count": 2}],
        "consumes": {"explosives": EXPLOSIVES},
    },
    {
        "id": "blast",
        "duration": 0.5,
        "after": [{"activity": "charge", "max_lag": 6, "elapsed": True}],
        "calendar": "blasting",
        "interruptible": False,
    },
    {"id": "ventilate", "duration": 0.75, "after": ["blast"], "calendar": "always"},
    {
        "id": "muck",
        "quantity": TONNES,
        "rate": {"loader-1": 60, "loader-2": 50},
        "after": ["ventilate"],
        "produces": {"ore-pass": TONNES},
    },
    {"id": "scale", "duration": 2.5, "after": ["muck"], "uses": ["scaler", "miners"]},
    {
        "id": "shotcrete",
        "duration": 2,
        "after": ["scale"],
        "uses": ["sprayer", {"resource": "miners", "amount": 2}],
        "interruptible": False,
    },
    {
        "id": "bolt",
        "duration": 5.5,
        "after": [{"activity": "shotcrete", "lag": 3, "elapsed": True}],
        "uses": [{"one_of": ["bolter-1", "bolter-2"]}, {"resource": "miners", "amount": 2}],
    },
]
HAUL = {"id": "haul", "quantity": TONNES, "rate": 120, "uses": ["truck"], "consumes": {"ore-pass": TONNES}}
MACHINES = ("jumbo-1", "jumbo-2", "charger", "loader-1", "loader-2", "scaler", "sprayer", "bolter-1", "bolter-2")
HOURS_PER_ROUND = 44  # that the ore drives are allowed


def mine_by_rounds(headings: int = 6, rounds: int = 4, seed: int = 0) -> Document:
    """It has nine activities for each round of each heading. There are at most nine headings."""
    chance = Random(seed)
    places = dict(list(HEADINGS.items())[:headings])
    orders: list[Document] = []
    for id, name in places.items():
        is_ore = id.startswith("ore")
        order = {"id": id, "name": name, "template": "round", "repeat": rounds, "location": id}
        due = {"due": _after(hours=HOURS_PER_ROUND * rounds + chance.randint(0, 12)), "priority": 1 + (id == "ore-n")}
        orders.append(order | {"family": "ore" if is_ore else "waste"} | (due if is_ore else {}))
    orders.append({"id": "trucking", "template": "haul", "repeat": len(places) * rounds})
    return {
        "name": "Mine by rounds",
        "unit": "hours",
        "start": _after(),
        "timezone": "Asia/Almaty",
        "calendar": "shifts",
        "calendars": [
            {"id": "shifts", "week": {day: [["07:00", "17:30"], ["19:00", "05:30"]] for day in WEEK}},
            {"id": "nights", "week": {day: [["19:00", "05:30"]] for day in WEEK}},
            {"id": "blasting", "week": {day: [["05:30", "06:00"], ["17:30", "18:00"]] for day in WEEK}},
            {"id": "always"},
        ],
        "resources": _resources(),
        "locations": [{"id": id, "name": name} for id, name in places.items()],
        "materials": _materials(len(places), rounds),
        "templates": [{"id": "round", "activities": ROUND}, {"id": "haul", "activities": [HAUL]}],
        "orders": orders,
    }


def _after(**time: float) -> str:
    return (START + timedelta(**time)).isoformat(timespec="minutes")


def _resources() -> list[Document]:
    # A loader's bucket is cleaned before it goes from waste to ore, so as not to dilute that.
    cleaned = {"changeover": {"waste": {"ore": 0.5}}}
    machines = [{"id": id} | (cleaned if id.startswith("loader") else {}) for id in MACHINES]
    shotfirers = [{"id": f"shotfirer-{number}", "skills": ["blasting"]} for number in (1, 2, 3)]
    miners = {"id": "miners", "capacity": 7, "capacities": [{"calendar": "nights", "capacity": 5}]}
    return [*machines, {"id": "truck"}, *shotfirers, miners]


def _materials(headings: int, rounds: int) -> list[Document]:
    load = 3 * headings * EXPLOSIVES
    days = [7 * (number // 2) + 3 * (number % 2) for number in range(1, ceil(rounds / 3))]
    return [
        {"id": "explosives", "stock": load, "deliveries": [{"at": _after(days=day), "amount": load} for day in days]},
        {"id": "ore-pass", "name": "Ore pass", "limit": 2 * TONNES},
    ]
