"""Random plans through random weeks, against an oracle that reads only the log.

Reports come late, twice, wrongly or never, writes are undone, and the plan is uploaded again in between.
"""

from itertools import combinations
from random import Random

import majorant
from majorant.errors import InputError
from tests.oracles.random_plans import seeds
from tests.oracles.week import Week

EFFORT = {"time_limit": None, "iterations": 100, "threads": 1}
MACHINES = ("m1", "m2", "m3")


def random_plan(chance):
    activities = []
    for number in range(chance.randint(3, 7)):
        types = ("FS", "FS", "SS", "FF")
        after = [
            {"activity": each["id"], "type": chance.choice(types)} for each in activities if chance.random() < 0.25
        ]
        uses = chance.choice((chance.choice(MACHINES), {"one_of": chance.sample(MACHINES, 2)}))
        activities.append({"id": f"a{number}", "duration": chance.randint(2, 9), "uses": [uses], "after": after})
    choices = {"out_of_sequence": ("override", "retain"), "missing_reports": ("ask", "presume"), "freeze": (0, 3)}
    replanning = {name: chance.choice(each) for name, each in choices.items()}
    return {"activities": activities, "resources": [{"id": id} for id in MACHINES], "replanning": replanning}


def random_update(chance, plan, at):
    """No two have the same time, since only then does their order of arrival not count."""
    work, other = (each["id"] for each in chance.sample(plan["activities"], 2))
    machine, later = chance.choice(MACHINES), at + chance.randint(1, 20)
    on_work = (
        ("started", {}),
        ("started", {"uses": [machine]}),
        ("finished", {}),
        ("finished", {}),
        ("progress", {"remaining": chance.randint(1, 6)}),
        ("paused", chance.choice(({}, {"remaining": 3, "resumes": later}))),
        ("duration", {"duration": chance.randint(1, 12)}),
        ("retracted", {}),
        ("next", {}),
        ("pinned", {"start": later}),
        ("unpinned", {}),
        ("changed", {"set": {"due": later}}),
    )
    others = (
        ("down", {"resource": machine, "until": later}),
        ("down", {"resource": machine, "from": later, "until": later + 4}),
        ("up", {"resource": machine}),
        ("added", {"activity": {"id": f"new{at}", "duration": 2, "uses": [machine]}}),
        ("linked", {"from": other, "to": work}),
        ("unlinked", {"from": other, "to": work}),
        ("clock", {}),
        ("removed", {"activity": f"new{chance.randint(1, at)}"}),
    )
    kind, fields = chance.choice([*((kind, {"activity": work, **each}) for kind, each in on_work), *others])
    return {"type": kind, "at": at, **fields}


def weeks(count):
    """After each step: the plan, the log that stands, and the schedule."""
    for seed in seeds(count):
        chance = Random(seed)
        plan, log = random_plan(chance), []
        schedule, times = majorant.solve(plan, **EFFORT), list(range(1, 40))
        for step in range(14):
            luck = chance.random()
            if luck < 0.08:
                plan = plan | {"name": f"version {step}"}
                schedule = majorant.replan(plan, schedule, [], **EFFORT)
            else:
                update = log[-1] if log and luck < 0.16 else random_update(chance, plan, times.pop(chance.randrange(4)))
                try:
                    after = majorant.replan(plan, schedule, update, **EFFORT)
                except InputError:
                    continue
                if luck > 0.88:
                    undone = majorant.undo(plan, after)
                    assert (undone.now, undone.activities) == (schedule.now, schedule.activities), seed
                    schedule = undone
                else:
                    schedule, log = after, [*log, update]
            yield seed, plan, log, schedule


def holds(row):
    """When it holds which machine."""
    return [(part.start, part.finish, machine) for part in row.parts or [row] for machine in part.uses]


def waits_to_finish(plan, id):
    return any(link["type"] == "FF" for each in plan["activities"] if each["id"] == id for link in each["after"])


def test_nothing_reported_is_lost_and_a_crew_could_follow_the_schedule():
    for seed, plan, log, schedule in weeks(40):
        week, replanning = Week(log), plan["replanning"]
        warned = {id for each in schedule.warnings if each.code == "overlap" for id in each.activities}
        assert majorant.verify(plan, schedule) == [], seed
        assert schedule.now >= week.now if "name" in plan else schedule.now == week.now, seed
        for row in schedule.activities:
            state = week.state(row.id)
            shown = "paused" if row.paused else row.state
            is_retained = (state, shown, replanning["out_of_sequence"]) == ("started", "paused", "retain")
            is_queued = (state, shown) == ("started", "paused") and row.id in warned
            assert shown == state or is_retained or is_queued or (row.presumed and state != "finished"), (seed, row.id)
            assert replanning["missing_reports"] == "presume" or not row.presumed, seed
            assert week.start(row.id) in (None, row.start), (seed, row.id)
            assert week.finish(row.id) in (None, row.finish), (seed, row.id)
            assert row.state == "finished" or row.finish >= schedule.now, (seed, row.id)

        coming = [row for row in schedule.activities if row.state == "planned" or row.paused]
        for row in coming:
            start, _, machine = holds(row)[-1] if row.uses else (row.finish, 0, None)
            assert start >= schedule.now, (seed, row.id)
            if machine and replanning["missing_reports"] == "ask":
                assert start >= (week.down_until(machine) or 0), (seed, row.id)
        for first, second in combinations([row for row in schedule.activities if row.state != "finished"], 2):
            for (a, b, one), (c, d, other) in ((x, y) for x in holds(first) for y in holds(second)):
                if one == other and max(a, c, schedule.now) < min(b, d):
                    # Only work that should be over, and is held by a breakdown or a link, may still be in the way.
                    assert first not in coming and second not in coming and {first.id, second.id} & warned, seed
                    assert week.down_until(one) or any(map(waits_to_finish, [plan] * 2, (first.id, second.id))), seed


def test_reports_in_any_order_of_arrival_give_the_same_schedule():
    for seed in seeds(60):
        chance = Random(seed)
        plan, reports = random_plan(chance), {}
        for at in range(1, 25):
            update = random_update(chance, plan, at)
            if update["type"] in ("started", "progress", "paused", "finished", "duration", "down", "up", "clock"):
                reports.setdefault((update["type"], update.get("activity", at)), update)
        in_order = sorted(reports.values(), key=lambda update: update["at"])
        week = Week(in_order)
        sound = [each for each in in_order if each["at"] <= (week.finish(each.get("activity")) or 99)]
        sound = [each for each in sound if each["type"] != "finished" or week.finish(each["activity"])]
        first, second = (
            majorant.solve(plan | {"updates": order}, **EFFORT) for order in (sound, chance.sample(sound, len(sound)))
        )
        assert (first.now, first.activities) == (second.now, second.activities), seed


def test_less_work_never_makes_the_schedule_longer():
    for seed, plan, _, schedule in weeks(12):
        planned = [row.id for row in schedule.activities if row.state == "planned" and row.finish > row.start + 1]
        # Shorter work whose finish is held by a link must start later, and so must what follows its start.
        if planned := [id for id in planned if not waits_to_finish(plan, id)]:
            shorter = {"type": "duration", "activity": Random(seed).choice(planned), "duration": 1}
            after = majorant.replan(plan, schedule, shorter, **EFFORT)
            is_less_late = (after.lateness or 0) < (schedule.lateness or 0)
            has_pins = any(each.code == "pin_missed" for each in schedule.warnings)
            assert after.finish <= schedule.finish or is_less_late or has_pins, seed
