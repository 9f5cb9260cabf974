"""Small seeded plan documents and updates, in whole hours so that an oracle can count them one by one."""

import os
from datetime import UTC, datetime, timedelta
from itertools import permutations
from zoneinfo import ZoneInfo

WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
PLACES = ("north", "south", "east")
# Each is the day before the clocks change, or an ordinary day.
STARTS = (("2027-03-27T18:00", "Europe/Berlin"), ("2027-10-30T17:00", "Europe/Berlin"), ("2027-01-04T06:00", "UTC"))


def seeds(count):
    """MAJORANT_TEST_SEEDS=100 runs every property on a hundred times as many plans."""
    return range(count * int(os.environ.get("MAJORANT_TEST_SEEDS", "1")))


def origin_of(plan):
    return datetime.fromisoformat(plan["start"]).replace(tzinfo=ZoneInfo(plan["timezone"])).astimezone(UTC)


def time_at(plan, hour):
    return (origin_of(plan) + timedelta(hours=hour)).isoformat() if "start" in plan else hour


def hour_of(plan, time):
    if "start" not in plan:
        return time
    hours = (datetime.fromisoformat(time) - origin_of(plan)) / timedelta(hours=1)
    return int(hours) if hours.is_integer() else hours


def plain_plan(chance):
    """Contours, links of every type, lags, heads and tails."""
    activities = []
    for number in range(chance.randint(1, 6)):
        activity = {"id": f"a{number}", "duration": chance.choice((0, 1, 2, 3, 5, 8, 9))}
        activity["uses"] = chance.sample(("I", "II", "III"), chance.choice((0, 1, 1, 1, 1, 2)))
        activity["after"] = [_link(chance, earlier["id"]) for earlier in activities if chance.random() < 0.3]
        _sometimes(chance, 0.3, activity, not_before=chance.randint(0, 9))
        _sometimes(chance, 0.3, activity, tail=chance.randint(1, 9))
        activities.append(activity)
    chance.shuffle(activities)
    return {"activities": activities}


def mixed_plan(chance, sizes=(2, 6)):
    """Any mix of every feature. Some are impossible, and must be refused."""
    plan = {}
    if chance.random() < 0.5:
        plan["start"], plan["timezone"] = chance.choice(STARTS)
    plan["calendars"] = [_calendar(chance, plan, f"c{number}") for number in range(chance.choice((0, 1, 1, 2, 3)))]
    calendars = [calendar["id"] for calendar in plan["calendars"]]
    plan["resources"] = [{"id": "rig1"}, {"id": "rig2"}, {"id": "crew", "capacity": chance.randint(2, 3)}]
    for holder, likelihood in ((plan, 0.6), *((resource, 0.2) for resource in plan["resources"])):
        if calendars:
            _sometimes(chance, likelihood, holder, calendar=chance.choice(calendars))
    for rig in plan["resources"][:2]:
        _sometimes(chance, 0.3, rig, travel=_travel(chance))
    activities = plan["activities"] = []
    for number in range(chance.randint(*sizes)):
        activities.append(_mixed_activity(chance, plan, f"a{number}", calendars))
    if len(activities) > 2 and chance.random() < 0.3:
        plan["contours"] = [{"id": "I", "activities": ["a0", "a1"]}]
        link = _link(chance, None) if chance.random() < 0.4 else {}
        activities[-1]["after"].append({**link, "contour": "I"})
    chance.shuffle(activities)
    return plan


def site_reports(chance, plan):
    """Updates in order of time. Each start names its resources, so the facts need no schedule to be understood."""
    now = chance.randint(0, 12)
    updates = [{"type": "clock", "at": now}]
    for activity in plan["activities"]:
        about, luck = {"activity": activity["id"]}, chance.random()
        if luck < 0.3:
            start = chance.randint(-3, now)
            choices = [chance.choice(list(use["one_of"])) for use in activity["uses"] if "one_of" in use]
            updates.append({"type": "started", **about, "at": start, **({"uses": choices} if choices else {})})
            if luck < 0.1:
                updates.append({"type": "finished", **about, "at": chance.randint(start, now)})
            elif luck < 0.2:
                at = chance.randint(start, now)
                updates.append({"type": "progress", **about, "at": at, "remaining": chance.randint(0, 6)})
        elif luck < 0.4:
            updates.append(
                {"type": "duration", **about, "at": chance.randint(0, now), "duration": chance.randint(0, 5)}
            )
        elif luck < 0.52:
            updates.append({"type": "pinned", **about, "at": now, "start": time_at(plan, chance.randint(0, 20))})
    for resource in plan["resources"]:
        about, luck, at = {"resource": resource["id"]}, chance.random(), chance.randint(0, now)
        if luck < 0.2:
            until = {"until": time_at(plan, at + chance.randint(1, 12))} if luck < 0.1 else {}
            updates.append({"type": "down", **about, "at": at, **until})
            if at < now and chance.random() < 0.3:
                updates.append({"type": "up", **about, "at": chance.randint(at + 1, now)})
    updates.sort(key=lambda update: update["at"])
    return [{**update, "at": time_at(plan, update["at"])} for update in updates]


def any_update(chance, plan, now):
    """Of any type, about anything, and not always sensible or in order."""
    first, second = (activity["id"] for activity in chance.sample(plan["activities"], 2))
    rig, at, later = chance.choice(("rig1", "rig2")), now - chance.randint(0, 4), now + chance.randint(0, 9)
    new = _mixed_activity(chance, plan, f"new{chance.randint(0, 9)}", [each["id"] for each in plan["calendars"]])
    link = _link(chance, None)
    kind, fields = chance.choice(
        (
            ("duration", {"activity": first, "duration": chance.choice((0, 0.5, 2, "200m", 7))}),
            ("started", {"activity": first}),
            ("started", {"activity": first, "uses": [rig]}),
            ("progress", {"activity": first, "remaining": chance.randint(0, 5)}),
            ("progress", {"activity": first, "remaining": 2, "resumes": time_at(plan, later)}),
            ("progress", {"activity": first, "remaining": 3, "uses": [rig]}),
            ("paused", {"activity": first}),
            ("paused", {"activity": first, "remaining": 2, "resumes": time_at(plan, later)}),
            ("finished", {"activity": first}),
            ("retracted", chance.choice(({"activity": first}, {"resource": rig}, {}))),
            ("down", {"resource": chance.choice((rig, "crew"))}),
            ("down", {"resource": rig, "until": time_at(plan, later)}),
            ("down", {"resource": rig, "from": time_at(plan, later), "until": time_at(plan, later + 3)}),
            ("down", {"resource": "crew", "amount": 1, **chance.choice(({}, {"until": time_at(plan, later)}))}),
            ("up", {"resource": "crew", **chance.choice(({}, {"amount": 1}))}),
            ("up", {"resource": rig}),
            ("next", {"activity": first, **chance.choice(({}, {"resource": rig}))}),
            ("changed", {"activity": first, "set": chance.choice(({"duration": 3}, {"uses": [rig], "due": None}))}),
            ("changed", {"resource": "crew", "set": {"capacity": chance.randint(2, 4)}}),
            ("pinned", {"activity": first, "start": time_at(plan, later - 2)}),
            ("unpinned", {"activity": first}),
            ("added", {"activity": new, "before": chance.choice(([], [first]))}),
            ("removed", {"activity": first}),
            ("linked", {"from": first, "to": second, "link": link["type"], "lag": link["lag"]}),
            ("unlinked", {"from": first, "to": second}),
            ("clock", {}),
        )
    )
    return {"type": kind, "at": time_at(plan, at), **fields}


def _sometimes(chance, likelihood, document, **fields):
    if chance.random() < likelihood:
        document.update(fields)


def _link(chance, predecessor):
    link = {"type": chance.choice(("FS", "FS", "FS", "SS", "FF", "SF")), "lag": chance.choice((0, 0, 0, 1, 3, -1, -4))}
    return {"activity": predecessor, **link} if predecessor else link


def _travel(chance):
    travel = {}
    for origin, destination in permutations(PLACES, 2):
        _sometimes(chance, 0.6, travel.setdefault(origin, {}), **{destination: chance.randint(0, 5)})
    return travel


def _calendar(chance, plan, name):
    closures = [(start := chance.randint(-2, 24), start + chance.randint(1, 5)) for _ in range(chance.randint(0, 3))]
    calendar = {"id": name, "closed": [[time_at(plan, edge) for edge in closure] for closure in closures]}
    if "start" in plan:
        _sometimes(chance, 0.8, calendar, week={day: _shifts(chance) for day in WEEK})
        second_day = (origin_of(plan) + timedelta(days=1)).date().isoformat()
        _sometimes(chance, 0.3, calendar, exceptions=[{"date": second_day, "hours": _shifts(chance)[1:]}])
    return calendar


def _shifts(chance):
    opens = chance.randint(5, 9)
    edges = [(opens, opens + chance.randint(6, 8)), (chance.randint(17, 21), chance.choice((22, 23, 0, 2, 3, 4)))]
    return [[f"{start:02}:00", f"{end:02}:00"] for start, end in edges]


def _mixed_activity(chance, plan, name, calendars):
    activity = {"id": name, "duration": chance.choice((0, 1, 1, 2, 2, 3, 4, 5)), "after": []}
    with_durations = {"one_of": {"rig1": chance.randint(1, 5), "rig2": chance.choice((0, 1, 2, 3, 4, 5, 6))}}
    rigs = (None, "rig1", "rig1", "rig2", {"one_of": ["rig1", "rig2"]}, with_durations)
    crew = {"resource": "crew", "amount": chance.randint(1, 2)} if chance.random() < 0.4 else None
    activity["uses"] = [use for use in (chance.choice(rigs), crew) if use]
    for earlier in plan["activities"]:
        if chance.random() < min(0.25, 1.25 / len(plan["activities"])):
            link = _link(chance, earlier["id"])
            if calendars:
                _sometimes(chance, 0.4, link, **chance.choice(({"elapsed": True}, {"calendar": calendars[-1]})))
            activity["after"].append(link)
    _sometimes(chance, 0.8, activity, location=chance.choice(PLACES))
    _sometimes(chance, 0.2, activity, not_before=time_at(plan, chance.randint(0, 12)))
    _sometimes(chance, 0.07, activity, finish_not_before=time_at(plan, chance.randint(0, 16)))
    _sometimes(chance, 0.15, activity, due=time_at(plan, chance.randint(0, 16)))
    _sometimes(chance, 0.15, activity, tail=chance.randint(1, 6))
    _sometimes(chance, 0.2, activity, interruptible=False)
    _sometimes(chance, 0.1, activity, resource_calendars=False)
    _sometimes(chance, 0.07, activity, as_late_as_possible=True)
    _sometimes(chance, 0.4 * (activity["duration"] == 0), activity, milestone="start")
    if calendars:
        _sometimes(chance, 0.25, activity, calendar=chance.choice(calendars))
    return activity
