"""What must hold for any plan, whatever the site reports and in whatever order."""

import json
import os
import subprocess
import sys
from copy import copy
from random import Random

from msgspec.structs import replace

import majorant
from majorant.document import read_plan, write_plan
from majorant.document.updates import apply_updates
from majorant.errors import InputError
from majorant.expansion import Expansion
from majorant.library import plan_behind
from majorant.model.times import TimeScale
from majorant.model.validation import validate
from majorant.replanning import Baseline, PlanCache, Revision, repair
from majorant.verification import Verifier
from tests.oracles.random_plans import any_update, mixed_plan, seeds, site_reports, time_at

EFFORT = {"time_limit": None, "iterations": 200, "threads": 1}


def possible_plans(count, sizes=(2, 6)):
    for seed in seeds(count):
        chance = Random(seed)
        document = mixed_plan(chance, sizes)
        plan = read_plan(document)
        try:
            validate(plan)
        except InputError:
            continue
        yield seed, chance, document, plan


def lives(count):
    """Each step of some plans' lives: a few updates at a time, of which the senseless ones are refused."""
    for seed, chance, document, _ in possible_plans(count):
        choices = {
            "freeze": (0, 0, 4),
            "out_of_sequence": ("override", "retain"),
            "missing_reports": ("ask", "presume"),
        }
        plan = read_plan(document | {"replanning": {name: chance.choice(each) for name, each in choices.items()}})
        schedule = majorant.solve(plan, **EFFORT)
        for now in range(0, 16, 2):
            updates = [any_update(chance, document, now) for _ in range(chance.choice((1, 1, 2)))]
            try:
                schedule = majorant.replan(plan, schedule, updates, **EFFORT)
            except InputError:
                continue
            plan = plan_behind(plan, schedule)
            yield seed, plan, schedule


def placements(schedule):
    return [(entry.id, entry.start, entry.finish, entry.uses) for entry in schedule.activities]


def test_any_updates_give_a_valid_schedule_and_a_plan_that_can_be_stored(caplog):
    for seed, plan, schedule in lives(50):
        assert majorant.verify(plan, schedule) == [], seed
        stored = read_plan(json.loads(json.dumps(write_plan(plan))))
        assert write_plan(stored) == write_plan(plan), seed
        assert placements(repair(stored).schedule) == placements(repair(plan).schedule), seed
        assert majorant.Schedule.from_json(schedule.to_json()) == schedule, seed
        assert all(entry.float >= 0 for entry in schedule.activities), seed
        critical = {entry.id for entry in schedule.activities if entry.critical}
        assert critical >= set(schedule.critical_path), seed
    assert [record.getMessage() for record in caplog.records if record.levelname == "ERROR"] == []


def test_the_first_schedule_of_a_larger_plan_is_valid_when_much_of_it_is_as_late_as_possible():
    for seed, chance, document, _ in possible_plans(150, sizes=(4, 20)):
        for activity in document["activities"]:
            activity["as_late_as_possible"] = chance.random() < 0.6
        plan = read_plan(document | {"updates": site_reports(chance, document) if seed % 2 else []})
        assert majorant.verify(plan, repair(plan).schedule) == [], seed


def test_an_update_that_changes_nothing_moves_nothing():
    for seed, plan, schedule in lives(40):
        again = majorant.replan(plan, schedule, [{"type": "clock", "at": schedule.now}], **EFFORT | {"seed": 1})
        assert placements(again) == placements(schedule), seed
        assert (again.changes.moved, again.changes.reorderings) == (0, 0), seed


def test_no_search_from_scratch_beats_a_lower_bound_or_a_proof():
    for seed, plan, schedule in lives(30):
        fresh = majorant.solve(plan, **EFFORT)
        if plan.facts.pins or (fresh.lateness or 0) > (schedule.lateness or 0):
            continue
        bound, best, finish = map(TimeScale(plan).read_time, (schedule.lower_bound, fresh.finish, schedule.finish))
        if fresh.lateness == schedule.lateness:
            assert bound <= best, seed
        assert not schedule.optimal or (schedule.lateness, finish) == (fresh.lateness, best), seed


def test_every_order_of_arrival_gives_the_same_facts():
    for seed, chance, document, plan in possible_plans(100):
        published = repair(plan).schedule
        reports = [update for update in site_reports(chance, document) if chance.random() < 0.85]
        for hour in chance.sample(range(13, 30), 12):
            update = any_update(chance, document, hour) | {"at": time_at(document, hour)}
            if update["type"] in ("duration", "progress", "down", "up", "clock"):
                reports.append(update)
        outcomes = []
        for _ in range(4):
            current = plan
            for report in chance.sample(reports, len(reports)):
                current = apply_updates(current, [report], published)
            outcomes.append((current.facts.now, placements(repair(current).schedule)))
        assert all(outcome == outcomes[0] for outcome in outcomes), seed


def test_a_seed_and_an_iteration_count_fix_the_result_whatever_the_hash_seed():
    script = """if True:
        import sys, majorant
        from majorant.examples import mine
        for plan in (mine(200, full=False), mine(200)):
            schedule = majorant.solve(plan, iterations=300, seed=3)
            slower = {"type": "duration", "activity": schedule.critical_path[0], "duration": "9h"}
            replanned = majorant.replan(plan, schedule, [slower], iterations=300, seed=3)
            sys.stdout.buffer.write(schedule.to_json() + replanned.to_json())
    """
    first, second = (
        subprocess.run(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}, capture_output=True, check=True
        ).stdout
        for seed in ("1", "2")
    )
    assert first.count(b'"critical_path"') == 6  # each replanned schedule also holds the one before it
    assert first == second


def test_what_is_reused_from_one_revision_to_the_next_changes_no_result():
    cache, last_seed, earlier = None, None, None
    for seed, plan, schedule in lives(50):
        if seed != last_seed:
            cache, last_seed, earlier = PlanCache(), seed, schedule
        reusing, afresh = (Revision(plan, Baseline(earlier), cache=each).schedule for each in (cache, PlanCache()))
        assert reusing == afresh, seed
        earlier = schedule


def test_a_verifier_that_has_passed_earlier_schedules_refuses_all_that_a_new_one_does():
    verifier, chance = Verifier(), Random(0)
    for seed, given, shown in lives(50):
        plan, schedule = (expansion := Expansion(given)).plan, expansion.taken_apart(shown)
        assert verifier.check(plan, schedule) == [], seed
        for place, row in enumerate(schedule.activities):
            other = chance.choice(schedule.activities)
            for spoilt in (replace(row, start=other.start, finish=other.finish), replace(row, uses=other.uses)):
                rows = (*schedule.activities[:place], spoilt, *schedule.activities[place + 1 :])
                changed = replace(schedule, activities=rows)
                assert bool(copy(verifier).check(plan, changed)) == bool(Verifier().check(plan, changed)), seed
