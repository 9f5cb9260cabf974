from tests.instances import changed, reduced
from tests.stories import OFFICE_HOURS, WEEKDAYS, entry, link, plan_of, scheduled, times, update, work

EVERY_DAY = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def at(day, clock):
    return f"2027-01-{day:02}T{clock}:00+00:00"


def test_a_night_shift_is_an_hour_short_when_the_clocks_go_forward():
    nights = [{"id": "night", "week": {day: [["22:00", "06:00"]] for day in EVERY_DAY}}]
    plan = plan_of(work("a", 8), start="2027-03-27T12:00", timezone="Europe/Berlin", calendar="night", calendars=nights)
    assert times(scheduled(plan), "a") == ("2027-03-27T22:00:00+01:00", "2027-03-28T23:00:00+02:00")


def test_a_holiday_is_skipped():
    calendars = [{"id": "office", "week": WEEKDAYS, "exceptions": [{"date": "2027-01-05", "hours": []}]}]
    assert scheduled(plan_of(work("a", "2d"), **{**OFFICE_HOURS, "calendars": calendars})).finish == at(6, "16:00")


def test_uninterruptible_work_waits_for_a_stretch_that_it_fits():
    schedule = scheduled(plan_of(work("a", 3), work("b", 6, after=["a"], interruptible=False), **OFFICE_HOURS))
    assert times(schedule, "b") == (at(5, "08:00"), at(5, "14:00"))
    assert entry(schedule, "b").held_by.kind == "calendar"


def test_shotcrete_cures_through_the_night_but_a_plain_lag_does_not():
    after = {"cured": [link("spray", lag=16, elapsed=True)], "waited": [link("spray", lag=16)]}
    schedule = scheduled(plan_of(work("spray", 8), *(work(id, 1, after=a) for id, a in after.items()), **OFFICE_HOURS))
    assert (entry(schedule, "cured").start, entry(schedule, "waited").start) == (at(5, "08:00"), at(7, "08:00"))


def test_float_is_in_working_time():
    assert entry(scheduled(plan_of(work("long", "6d"), work("short", "1d"), **OFFICE_HOURS)), "short").float == 40


def test_a_start_milestone_waits_for_the_morning_and_a_finish_milestone_does_not():
    milestones = [work(kind, 0, after=["a"], milestone=kind) for kind in ("start", "finish")]
    schedule = scheduled(plan_of(work("a", 8), *milestones, **OFFICE_HOURS))
    assert (entry(schedule, "finish").start, entry(schedule, "start").start) == (at(4, "16:00"), at(5, "08:00"))


def test_work_that_must_end_in_closed_time_does_its_hours_before_it():
    schedule = scheduled(plan_of(work("a", 2, finish_not_before="2027-01-05T06:00"), **OFFICE_HOURS))
    assert times(schedule, "a") == (at(4, "14:00"), at(5, "06:00"))


def test_work_years_ahead_still_follows_the_calendar():
    schedule = scheduled(plan_of(work("a", 9, not_before="2037-01-03"), **OFFICE_HOURS))
    assert schedule.finish == "2037-01-06T09:00:00+00:00"


def test_a_breakdown_pauses_what_runs_on_the_machine():
    plan = plan_of(work("a", 6, uses=["rig"]))
    schedule = scheduled(plan, [update("started", "a", at=0), update("down", resource="rig", at=2, until=5)])
    assert times(schedule, "a") == (0, 9)


def test_as_late_as_possible_uses_free_float_and_moves_nothing_else():
    plan = plan_of(
        work("deliver", 1, as_late_as_possible=True), work("dig", 5), work("lay", 1, after=["deliver", "dig"])
    )
    schedule = scheduled(plan)
    assert (times(schedule, "deliver"), schedule.finish) == ((4, 5), 6)


def test_float_ends_where_a_start_milestone_would_have_to_wait_for_the_next_opening():
    gate = work("gate", 0, milestone="start", calendar="c", after=["a"])
    plan = plan_of(work("a", 1), gate, work("b", 10), calendars=[{"id": "c", "closed": [[3, 20]]}])
    assert entry(scheduled(plan), "a").float == 2


def test_one_shared_calendar_gives_the_engines_the_same_instance_as_none():
    shop = [work("a", 3, uses=["x"]), work("b", 9, uses=["y"], after=[link("a", lag=2)]), work("c", 5, uses=["x"])]
    (one, its_start), (other, other_start) = reduced(plan_of(*shop, **OFFICE_HOURS)), reduced(plan_of(*shop))
    assert (changed(one, graph=other.graph), one.graph.arcs, its_start) == (other, other.graph.arcs, other_start)
