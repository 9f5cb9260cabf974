"""Blocks of flats going up side by side, with one crane and shared trades."""

from collections.abc import Iterator
from datetime import date, timedelta
from random import Random
from string import ascii_uppercase
from typing import Any

Document = dict[str, Any]

START = date(2027, 3, 1)
HOLIDAYS = ("2027-03-26", "2027-03-29", "2027-05-03", "2027-05-31", "2027-08-30")
WORKING_DAY = [["08:00", "12:00"], ["13:00", "17:00"]]
CREWS = {"carpenters": 6, "steel-fixers": 4, "bricklayers": 6, "fitters": 4, "plasterers": 4}


def building_site(blocks: int = 2, floors: int = 4, seed: int = 0) -> Document:
    """Up to 26 blocks. The first is due before the others."""
    chance = Random(seed)
    activities = [{"id": "set-up", "name": "Fence the site and erect the crane", "duration": 3, "group": "Site"}]
    for block in ascii_uppercase[:blocks]:
        activities += _block(chance, block, floors)
    first_handover = next(activity for activity in activities if activity["id"] == "A-handover")
    first_handover["due"] = f"{START + timedelta(weeks=6 + 3 * floors // 2, days=4)}T17:00"
    return {
        "name": "Building site",
        "unit": "days",
        "start": f"{START}T08:00",
        "timezone": "Europe/London",
        "calendar": "site",
        "calendars": [
            {
                "id": "site",
                "week": dict.fromkeys(("mon", "tue", "wed", "thu", "fri"), WORKING_DAY),
                "exceptions": [{"date": holiday, "hours": []} for holiday in HOLIDAYS],
            }
        ],
        "resources": [
            {"id": "crane", "name": "Tower crane"},
            {"id": "excavator", "name": "Excavator"},
            {"id": "pump", "name": "Concrete pump"},
            *({"id": crew, "name": crew.replace("-", " ").capitalize(), "capacity": n} for crew, n in CREWS.items()),
        ],
        "activities": activities,
    }


def _block(chance: Random, block: str, floors: int) -> Iterator[Document]:
    def activity(key: str, name: str, days: float, after: list[object], *uses: object, floor: int = 0) -> Document:
        return {
            "id": f"{block}{floor or ''}-{key}",
            "name": f"{name}, block {block}" + (f" floor {floor}" if floor else ""),
            "duration": days if days < 1 else max(1, round(days * chance.uniform(0.75, 1.25))),
            "after": after,
            **({"uses": list(uses)} if uses else {}),
            "group": f"Block {block} / Floor {floor}" if floor else f"Block {block}",
        }

    in_one_go = {"interruptible": False}
    yield activity("dig", "Excavate", 4, ["set-up"], "excavator")
    yield activity("raft", "Reinforce the raft", 3, [f"{block}-dig"], _crew("steel-fixers", 4))
    yield activity("pour", "Pour the raft", 0.5, [f"{block}-raft"], "pump") | in_one_go
    below = f"{block}-pour"
    for floor in range(1, floors + 1):
        here = f"{block}{floor}"
        just_behind_the_forms = [_link(f"{here}-form", "SS", 1), _link(f"{here}-form", "FF", 1)]
        yield activity("form", "Formwork", 3, [_cured(below, 2)], "crane", _crew("carpenters", 4), floor=floor)
        yield activity("rebar", "Reinforce", 3, [*just_behind_the_forms], _crew("steel-fixers", 3), floor=floor)
        yield activity("pour", "Pour the slab", 0.5, [f"{here}-rebar"], "pump", floor=floor) | in_one_go
        below = f"{here}-pour"
        yield activity("strike", "Strike forms", 1, [_cured(below, 7)], "crane", _crew("carpenters", 2), floor=floor)
        yield activity("walls", "Build walls", 6, [f"{here}-strike"], _crew("bricklayers", 3), floor=floor)
        yield activity("services", "Services", 5, [_link(f"{here}-walls", "FS", -2)], _crew("fitters", 2), floor=floor)
        yield activity("plaster", "Plaster", 4, [f"{here}-services"], _crew("plasterers", 3), floor=floor)
    yield activity("roof", "Roof", 5, [_cured(below, 2)], "crane", _crew("carpenters", 3))
    plastered = [f"{block}{floor}-plaster" for floor in range(1, floors + 1)]
    yield activity("handover", "Hand over", 0, [f"{block}-roof", *plastered])


def _crew(trade: str, people: int) -> Document:
    return {"resource": trade, "amount": people}


def _link(predecessor: str, kind: str, days: int) -> Document:
    return {"activity": predecessor, "type": kind, "lag": days}


def _cured(pour: str, days: int) -> Document:
    return {"activity": pour, "lag": days, "elapsed": True}
