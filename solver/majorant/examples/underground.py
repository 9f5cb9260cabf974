"""Underground development by drill and blast, after Åstrand's work on short-term mine scheduling.

Each heading advances a round at a time, and the headings of a level compete for its machines. The fleet is
sized so that its load is close to the headings' own length: neither decides the finish alone, the order does.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import combinations
from math import ceil, sqrt
from random import Random
from typing import Any, NamedTuple

Document = dict[str, Any]


class Step(NamedTuple):
    name: str
    hours: float
    machine: str | None = None
    miners: int = 0


class Heading(NamedTuple):
    level: int
    id: str
    name: str
    size: float  # of its face, against the usual one
    distance: float  # hours of driving from the level's entrance
    is_urgent: bool


ROUND = (
    Step("drill", 4.5, "jumbo"),
    Step("charge", 2, "charger", miners=2),
    Step("blast", 0.5),
    Step("ventilate", 0.75),
    Step("muck", 5, "loader"),
    Step("scale", 2.5, "scaler", miners=1),
    Step("shotcrete", 2, "sprayer", miners=2),
    Step("bolt", 5.5, "bolter", miners=2),
)
# How long each of a level's machines takes, against the newest of its kind.
FLEET = {"jumbo": (1, 1.25), "charger": (1,), "loader": (1, 1.3), "scaler": (1,), "sprayer": (1,), "bolter": (1, 1.25)}
HEADINGS = {
    "ramp": "Ramp",
    "ore-n": "Ore drive north",
    "ore-s": "Ore drive south",
    "haul-e": "Haulage east",
    "haul-w": "Haulage west",
    "xc-1": "Crosscut 1",
    "xc-2": "Crosscut 2",
    "vent": "Return airway",
    "sump": "Sump access",
}
MINERS_PER_LEVEL = 7
CURING_HOURS = 3
HOURS_ALLOWED_PER_URGENT_ROUND = 48
START = datetime(2027, 1, 4, 7)
WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def mine(activities: int = 1000, seed: int = 0, *, full: bool = True) -> Document:
    """A plan of exactly this many activities: about a month of one level at 1,000, a year of ten at 100,000.

    With `full=False` it has only contours and links: no dates, calendars, choices, crews, travel or due dates.
    """
    chance = Random(seed)
    rounds = ceil(activities / len(ROUND))
    headings = list(_headings(chance, activities, rounds))
    booked = Counter[str]()
    work = []
    for index in range(rounds):
        before, position = divmod(index, len(headings))
        heading = headings[position]
        steps = [_activity(chance, heading, before + 1, step, full, booked) for step in ROUND]
        _chain(steps, _opened_by(heading, before), full)
        if full and heading.is_urgent and index + len(headings) >= rounds:
            allowed = (before + 1.5 + heading.level) * HOURS_ALLOWED_PER_URGENT_ROUND
            steps[-1]["due"] = (START + timedelta(hours=allowed)).isoformat(timespec="minutes")
        work += steps
    site = _site(headings) if full else {}
    return {"name": "Underground development", "unit": "hours", **site, "activities": work[:activities]}


def _headings(chance: Random, activities: int, rounds: int) -> Iterator[Heading]:
    for level in range(max(1, round(sqrt(activities / 1000)))):
        for key, name in list(HEADINGS.items())[: max(2, rounds // 2)]:
            size, distance = chance.uniform(0.8, 1.2), chance.uniform(0.05, 0.35)
            yield Heading(level, f"{_depth(level)}-{key}", name, size, distance, key.startswith("ore"))


def _depth(level: int) -> int:
    return 640 + 40 * level


def _machines(level: int, kind: str) -> dict[str, float]:
    paces = FLEET[kind]
    return {f"{kind}-{level * len(paces) + number}": pace for number, pace in enumerate(paces, 1)}


def _quarters(hours: float) -> float:
    quarters = max(1, round(hours * 4))
    return quarters / 4 if quarters % 4 else quarters // 4


def _activity(chance: Random, heading: Heading, number: int, step: Step, full: bool, booked: Counter[str]) -> Document:
    hours = step.hours * heading.size * chance.uniform(0.7, 1.3) if step.machine else step.hours
    activity: Document = {
        "id": f"{heading.id}-{number}-{step.name}",
        "name": f"{step.name.capitalize()} {heading.name.lower()}, round {number}",
        "duration": _quarters(hours),
        "location": heading.id,
        "group": f"Level {_depth(heading.level)} / {heading.name}",
    }
    machines = _machines(heading.level, step.machine) if step.machine else {}
    if full:
        return activity | _on_site(step, hours, machines)
    if machines:
        least_booked = min(machines, key=booked.__getitem__)
        booked[least_booked] += round(hours * 4)
        activity["uses"] = [least_booked]
    return activity


def _on_site(step: Step, hours: float, machines: dict[str, float]) -> Document:
    if step.name == "blast":
        return {"calendar": "blasting", "interruptible": False}
    if step.name == "ventilate":
        return {"calendar": "always"}
    choice = {"one_of": {machine: _quarters(hours * pace) for machine, pace in machines.items()}}
    uses: list[object] = [choice] if len(machines) > 1 else [*machines]
    if step.miners:
        uses.append({"resource": "miners", "amount": step.miners})
    # Wet concrete cannot wait in the hose while the mine is cleared.
    return {"uses": uses, "interruptible": False} if step.name == "shotcrete" else {"uses": uses}


def _opened_by(heading: Heading, rounds_before: int) -> str | None:
    if rounds_before:
        return f"{heading.id}-{rounds_before}-bolt"
    return f"{_depth(heading.level - 1)}-ramp-1-bolt" if heading.level else None


def _chain(steps: list[Document], previous: str | None, full: bool) -> None:
    curing = {"lag": CURING_HOURS, "elapsed": True} if full else {"lag": CURING_HOURS}
    for step, activity in zip(ROUND, steps, strict=True):
        if previous:
            activity["after"] = [{"activity": previous, **curing} if step.name == "bolt" else previous]
        previous = activity["id"]


def _site(headings: list[Heading]) -> Document:
    levels = range(headings[-1].level + 1)
    resources = [machine for level in levels for machine in _fleet([h for h in headings if h.level == level])]
    return {
        "start": START.isoformat(timespec="minutes"),
        "timezone": "Asia/Almaty",
        "calendar": "shifts",
        "calendars": [
            {"id": "shifts", "week": {day: [["07:00", "17:30"], ["19:00", "05:30"]] for day in WEEK}},
            {"id": "blasting", "week": {day: [["05:30", "06:00"], ["17:30", "18:00"]] for day in WEEK}},
            {"id": "batch-plant", "week": {day: [["07:00", "19:00" if day == "sun" else "07:00"]] for day in WEEK}},
            {"id": "always"},
        ],
        "resources": [*resources, {"id": "miners", "name": "Miners", "capacity": MINERS_PER_LEVEL * len(levels)}],
    }


def _fleet(headings: list[Heading]) -> Iterator[Document]:
    for kind in FLEET:
        for machine in _machines(headings[0].level, kind):
            calendar = {"calendar": "batch-plant"} if kind == "sprayer" else {}
            name = machine.replace("-", " ").capitalize()
            yield {"id": machine, "name": name, **calendar, "travel": _travel(headings)}


def _travel(headings: list[Heading]) -> dict[str, dict[str, float]]:
    travel: dict[str, dict[str, float]] = {}
    for origin, destination in combinations(headings, 2):
        travel.setdefault(origin.id, {})[destination.id] = _quarters(origin.distance + destination.distance)
    return travel
