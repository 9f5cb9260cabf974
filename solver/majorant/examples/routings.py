"""A machine shop as its scheduler writes it: a routing for each part, and a row for each customer's order.

Machines are set up for one metal at a time, each needs an operator who has the skill, and some customers matter more.
"""

from datetime import timedelta
from random import Random

from majorant.examples.machining import COOLING_MINUTES, ROUTES, START, WEEKDAYS, Document

METAL_OF = {
    "Drive shaft": "steel",
    "Pump housing": "iron",
    "Pinion": "steel",
    "Flange": "aluminium",
    "Crusher liner": "iron",
}
# The skill that each operation takes, and the pieces that each machine does in a minute.
OPERATIONS: dict[str, tuple[str | None, dict[str, float]]] = {
    "saw": ("sawing", {"saw": 0.25}),
    "turn": ("turning", {"cnc-lathe": 0.1, "manual-lathe": 0.0625}),
    "mill": ("milling", {"five-axis": 0.1, "knee-mill": 0.0625}),
    "drill": ("milling", {"radial-drill": 0.2, "knee-mill": 0.125}),
    "harden": (None, {"furnace": 0.125}),
    "grind": ("grinding", {"grinder": 0.1}),
    "inspect": (None, {"inspector": 0.5}),
}
SKILLS = (
    ("turning", "sawing"),
    ("turning", "grinding"),
    ("milling", "sawing"),
    ("milling", "grinding"),
    ("milling", "turning"),
)
# Chips of one metal must not get into another's, and aluminium minds that most.
CHANGEOVER = {"*": {"aluminium": 45, "*": 20}, "iron": {"*": 60}}
CHANGED_OVER = ("cnc-lathe", "manual-lathe", "five-axis", "knee-mill", "grinder")
ORDERS_DUE_PER_DAY = 8


def workshop_by_routings(orders: int = 15, seed: int = 0) -> Document:
    """An order has a little over five operations."""
    chance = Random(seed)
    machines = dict.fromkeys(machine for _, rates in OPERATIONS.values() for machine in rates)
    return {
        "name": "Workshop by routings",
        "unit": "minutes",
        "start": f"{START}T06:00",
        "timezone": "Europe/Berlin",
        "calendar": "two-shifts",
        "calendars": [{"id": "two-shifts", "week": {day: [["06:00", "22:00"]] for day in WEEKDAYS}}],
        "resources": [
            *({"id": id} | ({"changeover": CHANGEOVER} if id in CHANGED_OVER else {}) for id in machines),
            *({"id": f"operator-{number}", "skills": list(skills)} for number, skills in enumerate(SKILLS, 1)),
        ],
        "templates": [{"id": part, "activities": _routing(part)} for part in ROUTES],
        "orders": [_order(chance, number) for number in range(orders)],
    }


def _routing(part: str) -> list[Document]:
    steps: list[Document] = []
    for operation in ROUTES[part]:
        skill, rates = OPERATIONS[operation]
        step: Document = {"id": operation, "rate": rates, "setup": 10} | ({"uses": [{"skill": skill}]} if skill else {})
        if steps:
            cooling = {"lag": COOLING_MINUTES} if steps[-1]["id"] == "harden" else {}
            step["after"] = [{"activity": steps[-1]["id"], **cooling} if cooling else steps[-1]["id"]]
        steps.append(step)
    return steps


def _order(chance: Random, number: int) -> Document:
    part = chance.choice(list(ROUTES))
    weeks, days = divmod(int(number / ORDERS_DUE_PER_DAY + chance.uniform(0.5, 3)), len(WEEKDAYS))
    return {
        "id": str(101 + number),
        "template": part,
        "quantity": chance.randint(10, 30),
        "family": METAL_OF[part],
        "due": f"{START + timedelta(weeks=weeks, days=days)}T16:00",
        "priority": chance.choice((1, 1, 1, 2, 4)),
    }
