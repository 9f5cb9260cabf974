"""The library's answers on small random plans, beside a brute force and an exact model that share no code with it."""

from itertools import pairwise
from random import Random

import pytest
from msgspec.structs import replace

import majorant
from majorant.document import read_plan
from majorant.engines import selection
from majorant.errors import InputError
from majorant.library import plan_behind
from tests.oracles.brute_force import best_finish, finish_in_orders
from tests.oracles.exact_model import ExactModel
from tests.oracles.hourly import Site, after_working
from tests.oracles.random_plans import mixed_plan, plain_plan, seeds, site_reports, time_at

EFFORT = {"time_limit": None, "iterations": 2_000, "threads": 1}
# Faults in what a schedule says of itself, where the exact model knows only its times and resources.
BOOKKEEPING = {
    "finish",
    "lower_bound",
    "lateness",
    "sequence",
    "held_by",
    "float",
    "critical_path",
    "as_late_as_possible",
}

pytestmark = pytest.mark.usefixtures("nothing_is_refused_by_the_verifier")


def solved_site(seed):
    """A random plan, two times in three replanned after reports. None if it is refused as impossible."""
    chance = Random(seed)
    document = mixed_plan(chance)
    updates = site_reports(chance, document) if seed % 3 else []
    try:
        plan = read_plan(document)
        schedule = majorant.solve(plan, **EFFORT)
        if updates:
            schedule = majorant.replan(plan, schedule, updates, **EFFORT)
    except InputError as error:
        assert {problem.code for problem in error.problems} <= {"no_opening", "calendars_never_overlap"}
        return None
    return Site(document, updates), plan_behind(plan, schedule), schedule


def solved_sites(count):
    return ((seed, *solved) for seed in seeds(count) if (solved := solved_site(seed)))


def horizon(site, schedule):
    return site.hour(schedule.finish) + 24


def test_plain_plans_are_solved_to_the_brute_forces_optimum():
    for seed in seeds(150):
        document = plain_plan(Random(seed))
        schedule = majorant.solve(read_plan(document), **EFFORT)
        best = best_finish(document)
        assert (schedule.finish, schedule.lower_bound, schedule.optimal) == (best, best, True), seed


def test_the_table_method_is_valid_and_claims_no_more_than_it_has():
    for seed in seeds(100):
        document = plain_plan(Random(seed))
        plan = read_plan(document)
        schedule, best = majorant.solve(plan, method="table"), best_finish(document)
        assert majorant.verify(plan, schedule) == [], seed
        assert schedule.lower_bound <= best <= schedule.finish, seed
        assert schedule.finish == best or not schedule.optimal, seed


def test_a_delay_of_its_float_costs_nothing_and_an_hour_more_does():
    for seed in seeds(100):
        document = plain_plan(Random(seed))
        schedule = majorant.solve(read_plan(document), **EFFORT)
        for entry in schedule.activities:
            assert entry.critical == (entry.float == 0), (seed, entry.id)
            for beyond in (0, 1):
                delay = {"not_before": entry.start + entry.float + beyond}
                delayed = [each | delay if each["id"] == entry.id else each for each in document["activities"]]
                finish = finish_in_orders({"activities": delayed}, schedule.sequences.values())
                assert finish == schedule.finish + beyond, (seed, entry.id)


def cost_and_optimum(seed, site, schedule):
    reach = horizon(site, schedule)
    cost = ExactModel(site, reach).keep_choices(schedule).keep_times(schedule).best()
    assert cost is not None, seed
    assert cost[1:] == (schedule.lateness or 0, site.hour(schedule.finish)), seed
    return cost, ExactModel(site, reach).best()


def test_plans_with_every_feature_are_solved_to_the_exact_models_optimum():
    proved = []
    for seed, site, _, schedule in solved_sites(60):
        cost, optimum = cost_and_optimum(seed, site, schedule)
        assert cost == optimum, seed
        proved.append(schedule.optimal)
    # A finish that rests in closed time can escape the proof, which counts in working time.
    assert sum(proved) >= 0.98 * len(proved)


def test_the_engines_for_larger_plans_are_valid_and_honest_on_every_feature(monkeypatch):
    monkeypatch.setattr(selection, "EXHAUSTIVE_UP_TO", 0)
    for seed, site, _, schedule in solved_sites(25):
        cost, optimum = cost_and_optimum(seed, site, schedule)
        assert cost == optimum or not schedule.optimal, seed
        assert cost[:2] > optimum[:2] or site.hour(schedule.lower_bound) <= optimum[2], seed


def test_the_verifier_and_the_exact_model_agree_on_moved_activities():
    verdicts = set()
    for seed, site, plan, schedule in solved_sites(40):
        chance = Random(seed)
        entry = chance.choice(schedule.activities)
        if entry.state != "planned" or site.reported("pinned", entry.id):
            continue
        way = next(way for way in site.ways(entry.id) if set(entry.uses) <= set(way.amounts))
        start = site.hour(entry.start) + chance.choice((-3, -1, -1, 1, 2, 4))
        finish = after_working(way.open, start, way.duration if entry.uses or entry.start != entry.finish else 0)
        moved = replace(entry, start=time_at(site.plan, start), finish=time_at(site.plan, finish))
        changed = replace(schedule, activities=tuple(moved if each is entry else each for each in schedule.activities))
        faults = {problem.code for problem in majorant.verify(plan, changed)} - BOOKKEEPING
        fits = ExactModel(site, horizon(site, schedule)).keep_choices(changed).keep_times(changed).best() is not None
        # The model lets any finish rest in closed time; the verifier asks for a reason.
        assert fits == (not faults) or (fits and faults == {"duration"}), seed
        verdicts.add(fits)
    assert verdicts == {True, False}


def finish_after_delay(site, schedule, entry, hours):
    """The soonest finish in the same orders, once an activity has lost this many of its working hours."""
    exact = ExactModel(site, horizon(site, schedule) + 24).keep_choices(schedule)
    for resource, order in schedule.sequences.items():
        if resource != "crew":
            for first, second in pairwise(name for name in order if name in exact.planned):
                exact.model.add(exact.finish[first] <= exact.start[second])
    hours_open = site.way(entry.id, entry.uses, 0).open
    exact.model.add(exact.start[entry.id] >= after_working(hours_open, site.hour(entry.start), hours))
    return exact.soonest_finish()


def test_floats_count_working_time_through_calendars_travel_and_crews():
    for seed, site, _, schedule in solved_sites(30):
        planned = [entry for entry in schedule.activities if entry.state == "planned" and entry.start != entry.finish]
        if not planned:
            continue
        entry, finish = Random(seed).choice(planned), site.hour(schedule.finish)
        assert finish_after_delay(site, schedule, entry, entry.float) <= finish, (seed, entry.id)
        # A crew has no one order, so there the float is only what is surely free.
        if "crew" not in schedule.sequences:
            assert finish_after_delay(site, schedule, entry, entry.float + 1) > finish, (seed, entry.id)


def earliest_by_its_reason(site, entries, entry):
    """The start that the named cause allows, leaving every other cause aside."""
    hold, activity = entry.held_by, site.activities[entry.id]
    hours_open = site.way(entry.id, entry.uses, 0).open

    def start_to_end_at(finish):
        work = sum(hour in hours_open for hour in range(site.hour(entry.start), site.hour(entry.finish)))
        while work:
            finish -= 1
            work -= finish in hours_open
        return finish

    if hold.kind == "now":
        return site.now
    if hold.kind == "pin":
        return site.hour(site.reported("pinned", entry.id)["start"])
    if hold.kind == "not_before":
        limits = {"not_before": site.hour, "finish_not_before": lambda time: start_to_end_at(site.hour(time))}
        return max(read(activity[field]) for field, read in limits.items() if field in activity)
    other = entries[hold.activity]
    if hold.kind == "resource":
        assert hold.resource in set(entry.uses) & set(other.uses)
        before = [each for each in entries.values() if hold.resource in each.uses and each is not entry]
        places = [site.activities[each.id].get("location") for each in before]
        trips = [site.travel(hold.resource, place, activity.get("location")) for place in (None, *places)]
        assert (hold.travel or 0) in trips
        return site.hour(other.parts[-1].finish if other.parts else other.finish) + (hold.travel or 0)
    starts = []
    for link in (link for source, link in site.links(entry.id) if source == other.id):
        bound = site.bound(other.id, link, site.hour(other.finish if link["type"][0] == "F" else other.start))
        starts.append(bound if link["type"][1] == "S" else start_to_end_at(bound))
    return max(starts)


def test_what_is_said_to_hold_an_activity_back_does():
    kinds = set()
    for seed, site, _, schedule in solved_sites(100):
        entries = {entry.id: entry for entry in schedule.activities}
        for entry in schedule.activities:
            kind, start = entry.held_by.kind, site.hour(entry.start)
            kinds.add(kind)
            assert (kind == "reported") == (entry.state != "planned"), (seed, entry.id)
            if kind == "as_late_as_possible":
                assert site.activities[entry.id].get(kind), (seed, entry.id)
            elif kind == "calendar":
                assert start - 1 not in site.way(entry.id, entry.uses, 0).open, (seed, entry.id)
            elif kind != "reported":
                assert earliest_by_its_reason(site, entries, entry) == start, (seed, entry.id)
    assert kinds >= {"link", "resource", "calendar", "not_before", "pin", "now", "reported"}
