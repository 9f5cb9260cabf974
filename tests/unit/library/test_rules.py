"""Priorities, capacities, changeovers, maximum lags, teams, places and materials, each in a small story."""

import pytest
from msgspec.structs import replace

import majorant
from majorant.model.schedule import Hold
from tests.stories import (
    OFFICE_HOURS,
    WEEKDAYS,
    entry,
    link,
    plan_of,
    problems_of,
    scheduled,
    times,
    update,
    warning_codes,
    work,
)

FITTERS = [{"id": f"f{number}", "skills": ["fit"]} for number in range(20)]
FIVE = [{"skill": "fit", "count": 5}]
PAINT = [{"id": "line", "changeover": {"red": {"white": 5}, "*": {"*": 1}}}]


def refusal(*activities, **fields):
    [problem] = problems_of(majorant.solve, {"activities": list(activities), **fields}, iterations=200)
    return problem


def moved(schedule, id, start, finish):
    rows = (replace(row, start=start, finish=finish) if row.id == id else row for row in schedule.activities)
    return replace(schedule, activities=tuple(rows))


def test_lateness_stays_plain_and_the_weighted_total_is_what_is_least():
    plan = plan_of(work("small", 1, uses=["m"], due=1, priority=0.5), work("key", 3, uses=["m"], due=3, priority=5))
    schedule = scheduled(plan)
    assert (schedule.lateness, schedule.weighted_lateness, schedule.optimal) == (3, 1.5, True)


def test_a_day_job_keeps_its_crew_over_a_night_on_which_there_are_fewer():
    days = {"id": "days", "week": WEEKDAYS}
    crew = {"id": "crew", "capacity": 1, "capacities": [{"calendar": "days", "capacity": 4}]}
    jobs = work("wall", 12, uses=[{"resource": "crew", "amount": 3}], calendar="days"), work("pump", 30, uses=["crew"])
    schedule = scheduled(plan_of(*jobs, start="2027-01-04T08:00", calendars=[days], resources=[crew]))
    assert times(schedule, "wall") == ("2027-01-04T08:00:00+00:00", "2027-01-05T12:00:00+00:00")
    assert entry(schedule, "pump").start == "2027-01-04T08:00:00+00:00"


def test_work_goes_into_the_only_days_on_which_a_crane_is_hired_and_is_refused_if_it_cannot():
    crane = [{"id": "crane", "capacity": 0, "capacities": [{"from": 10, "to": 16, "capacity": 1}]}]
    lifts = [work(name, 3, uses=["crane"]) for name in "abc"]
    assert scheduled(plan_of(*lifts[:2], resources=crane)).finish == 16
    assert refusal(*lifts, resources=crane).code == "capacity_short"
    assert "never give that for long enough" in refusal(work("a", 7, uses=["crane"]), resources=crane).message


def test_leave_for_part_of_a_crew_can_be_announced_ahead():
    plan = plan_of(work("a", 6, uses=[{"resource": "crew", "amount": 3}]), resources=[{"id": "crew", "capacity": 3}])
    schedule = scheduled(plan, [update("down", resource="crew", amount=1, until=8, **{"from": 4})])
    assert (schedule.now, times(schedule, "a")) == (0, (8, 14))


def test_a_changeover_counts_from_the_last_family_in_working_time_and_is_given_as_the_reason():
    jobs = work("r", 6, uses=["line"], family="red"), work("w", 1, uses=["line"], family="white", after=["r"])
    schedule = scheduled(plan_of(*jobs, resources=PAINT, **OFFICE_HOURS))
    assert entry(schedule, "w").start == "2027-01-05T11:00:00+00:00"
    assert entry(schedule, "w").held_by == Hold("resource", "r", "line", changeover=5)


def test_a_machine_stays_set_up_for_the_work_that_was_reported_last():
    plan = plan_of(*(work(x, 2, uses=["line"], family=x[:-1]) for x in ("red1", "red2", "white1")), resources=PAINT)
    schedule = scheduled(plan, [update("finished", "red1", at=2)])
    assert (schedule.sequences["line"], schedule.finish) == (["red1", "red2", "white1"], 11)


def test_work_waits_so_that_its_successor_can_follow_in_time_and_says_why():
    plan = plan_of(work("mix", 2), work("pour", 3, not_before=6, after=[link("mix", max_lag=1)]))
    schedule = scheduled(plan)
    assert (times(schedule, "mix"), entry(schedule, "mix").held_by) == ((3, 5), Hold("max_lag", "pour"))
    assert [problem.code for problem in majorant.verify(plan, moved(schedule, "mix", 2, 4))] == ["max_lag"]


def test_once_the_concrete_is_mixed_it_goes_first_and_a_lag_that_cannot_be_kept_is_missed_by_the_least():
    pour = work("pour", 3, uses=["pump"], after=[link("mix", max_lag=1)])
    plan = plan_of(work("mix", 2), pour, work("urgent", 4, uses=["pump"], due=4))
    assert scheduled(plan).lateness == 0
    mixed = [update("started", "mix", at=0)]
    assert times(scheduled(plan, mixed), "pour") == (2, 5)
    schedule = scheduled(plan, mixed, [update("down", resource="pump", at=1, until=5)])
    assert times(schedule, "pour") == (5, 8)
    assert '"pour" waits 2 hours longer after "mix"' in schedule.warnings[0].message


@pytest.mark.parametrize("site", [{}, OFFICE_HOURS], ids=["elapsed", "working time"])
def test_maximum_lags_that_contradict_the_work_between_are_refused_with_their_cycle(site):
    chain = work("a", 1), work("b", 4, after=["a"]), work("c", 1, after=["b", link("a", max_lag=3)])
    problem = refusal(*chain, **site)
    assert (problem.code, problem.activities) == ("max_lag_cycle", ("a", "b", "c"))
    assert 'by 1 hour, on the cycle "a" → "b" → "c" → "a"' in problem.message


def test_a_report_that_makes_a_maximum_lag_impossible_is_taken():
    plan = plan_of(work("a", 1), work("b", 2, after=["a"]), work("c", 1, after=["b", link("a", max_lag=3)]))
    assert warning_codes(scheduled(plan, [update("duration", "b", duration=4)])) == ["max_lag_missed"]


def test_any_five_of_twenty_fitters_make_four_teams_and_keep_them_after_a_report():
    plan = plan_of(*(work(f"j{n}", 4, uses=FIVE) for n in range(8)), resources=FITTERS)
    first = scheduled(plan)
    assert (first.finish, first.optimal, len(first.sequences)) == (8, True, 20)
    later = majorant.replan(plan, first, [update("started", "j0", at=0), update("duration", "j7", duration=5)])
    assert [row.uses for row in later.activities] == [row.uses for row in first.activities]
    assert majorant.verify(plan, later) == []


def test_a_fitter_who_is_away_is_replaced_in_his_team():
    plan = plan_of(work("job", 4, uses=FIVE), resources=FITTERS[:6])
    before = entry(scheduled(plan), "job").uses
    after = entry(scheduled(plan, [update("down", resource=before[0], until=50)]), "job")
    assert (after.finish, set(before) - set(after.uses)) == (4, {before[0]})


def test_too_many_different_teams_are_sampled_and_then_no_proof_is_claimed_from_them():
    calendars = [{"id": f"c{n}", "closed": [[100 + n, 101 + n]]} for n in range(20)]
    people = [each | {"calendar": f"c{n}"} for n, each in enumerate(FITTERS)]
    plan = plan_of(*(work(f"j{n}", 4, uses=FIVE) for n in range(8)), resources=people, calendars=calendars)
    schedule = scheduled(plan)
    assert (schedule.finish, schedule.optimal, majorant.verify(plan, schedule)) == (8, False, [])


def test_a_skill_that_nobody_has_is_refused_and_a_new_hire_is_offered_at_once():
    assert (
        'skill "fitt". Did you mean "fit"?'
        in refusal(work("a", 1, uses=[{"skill": "fitt"}]), resources=FITTERS).message
    )
    plan = plan_of(*(work(x, 4, uses=[{"skill": "fit"}]) for x in "ab"), resources=FITTERS[:1])
    assert scheduled(plan, [update("added", resource=FITTERS[1])]).finish == 4
    [problem] = problems_of(scheduled, plan, [update("changed", resource="f0", set={"skills": []})])
    assert problem.code == "unknown_skill"


def test_work_takes_the_mould_that_the_site_really_loaded():
    either = {"one_of": {"m1": 1, "m2": 3}}
    plan = plan_of(work("load", 1, uses=[either]), work("cure", 1, after=["load"], uses=[either | {"same_as": "load"}]))
    assert entry(scheduled(plan), "cure").uses == ("m1",)
    assert entry(scheduled(plan, [update("started", "load", at=0, uses=["m2"])]), "cure").uses == ("m2",)
    assert entry(scheduled(plan, [update("removed", "load")]), "cure").uses == ("m1",)


def test_a_listed_place_takes_one_job_and_a_closed_one_none():
    jobs = work("bolt", 3, location="north", tail=1), work("muck", 2, location="north"), work("x", 2, location="south")
    plan = plan_of(*jobs, locations=[{"id": "north"}])
    schedule = scheduled(plan)
    assert entry(schedule, "muck").held_by == Hold("location", "bolt", location="north")
    assert "location" in [problem.code for problem in majorant.verify(plan, moved(schedule, "muck", 2, 4))]
    closed = [update("started", "x", at=0), update("down", location="south", at=1, until=7)]
    assert times(scheduled(plan, closed), "x") == (0, 8)
    assert times(scheduled(plan, closed, [update("up", location="south", at=3)]), "x") == (0, 4)
    assert scheduled(plan, closed[1:]).changes.summary.startswith('"south" was closed.')


def test_a_loader_waits_for_room_in_the_ore_pass_and_the_truck_for_ore():
    mucks = [work(f"muck{n}", 1, uses=["loader"], produces={"ore": 10}) for n in range(3)]
    hauls = [work(f"haul{n}", 4, uses=["truck"], consumes={"ore": 10}) for n in range(3)]
    plan = plan_of(*mucks, *hauls, materials=[{"id": "ore", "limit": 10}])
    schedule = scheduled(plan)
    last = entry(schedule, schedule.sequences["loader"][-1])
    assert (schedule.finish, schedule.optimal, last.finish, last.held_by.material) == (13, True, 5, "ore")
    assert "material" in [problem.code for problem in majorant.verify(plan, moved(schedule, last.id, 2, 3))]


def test_a_late_delivery_moves_the_work_and_a_cancelled_one_is_warned_of_once_work_has_begun():
    steel = {"id": "steel", "stock": 5, "deliveries": [{"at": 10, "amount": 5}]}
    plan = plan_of(*(work(x, 1, consumes={"steel": 5}) for x in "ab"), materials=[steel])
    later = update("changed", material="steel", set={"deliveries": [{"at": 20, "amount": 5}]})
    assert scheduled(plan, [later]).finish == 21
    cancelled = update("changed", material="steel", set={"deliveries": None})
    assert warning_codes(scheduled(plan, [update("started", "a", at=0)], [cancelled])) == ["material_short"]


def test_work_that_was_set_aside_does_not_consume_twice():
    plan = plan_of(work("a", 4, consumes={"steel": 5}), materials=[{"id": "steel", "stock": 5}])
    schedule = scheduled(plan, [update("started", "a", at=0), update("paused", "a", at=1, resumes=3)])
    assert (schedule.finish, schedule.warnings) == (6, [])


@pytest.mark.parametrize(
    ("jobs", "material", "cause"),
    [
        ([work("a", 1, consumes={"x": 6})], {"stock": 5}, "there is only ever 5"),
        ([work("a", 1, produces={"x": 6})], {"limit": 5}, "would be left at the end"),
        ([work("a", 1, consumes={"x": 1}), work("b", 1, after=["a"], produces={"x": 1})], {}, "waits for them"),
    ],
)
def test_a_material_that_never_suffices_is_refused_with_the_cause(jobs, material, cause):
    assert cause in refusal(*jobs, materials=[{"id": "x", **material}]).message


def test_overtime_that_the_plans_calendar_shuts_out_is_warned_of_with_the_way_to_get_it():
    longer = {"id": "long", "week": WEEKDAYS, "exceptions": [{"date": "2027-01-09", "hours": [["08:00", "16:00"]]}]}
    site = OFFICE_HOURS | {"calendars": [*OFFICE_HOURS["calendars"], longer]}
    site["resources"] = [{"id": "m", "calendar": "long"}]
    [warning] = scheduled(plan_of(work("a", 48, uses=["m"]), **site)).warnings
    assert (warning.code, '"calendar": "long"' in warning.message) == ("overtime_unused", True)
    schedule = scheduled(plan_of(work("a", 48, uses=["m"], calendar="long"), **site))
    assert (schedule.finish, schedule.warnings) == ("2027-01-09T16:00:00+00:00", [])


def test_total_float_counts_against_due_dates_and_the_date_to_finish_by():
    jobs = work("a", 2), work("b", 5, after=["a"], due=6), work("c", 8)
    assert [(x.float, x.total_float) for x in scheduled(plan_of(*jobs)).activities] == [(1, -1), (1, -1), (0, 0)]
    assert entry(scheduled(plan_of(*jobs, finish_by=11)), "c").total_float == 3
