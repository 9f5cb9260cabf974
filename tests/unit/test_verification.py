"""Every check is shown a schedule that just keeps its rule, and one that just breaks it."""

import pytest
from msgspec.structs import replace

from majorant.document import read_plan
from majorant.errors import Problem
from majorant.model.schedule import Hold, Schedule, ScheduledActivity
from majorant.verification import Verifier, verify

WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
BLASTING = {"calendar": "mine", "calendars": [{"id": "mine", "closed": [[4, 6]]}]}


def plan_of(*activities, **fields):
    return read_plan({"activities": list(activities), **fields})


def work(name, duration, **fields):
    return {"id": name, "duration": duration, **fields}


def at(name, start, finish, *uses, state="planned", late=None):
    return ScheduledActivity(name, start, finish, 0, state != "finished", state, uses, Hold("now"), late)


def schedule_of(*rows, **fields):
    sequences = {}
    for row in sorted(rows, key=lambda row: row.start):
        for resource in row.uses:
            sequences.setdefault(resource, []).append(row.id)
    finish = max((row.finish for row in rows), default=0)
    usual = Schedule(
        now=0,
        finish=finish,
        lower_bound=finish,
        optimal=False,
        activities=rows,
        sequences=sequences,
        critical_path=[],
        warnings=[],
    )
    return replace(usual, **fields)


def faults(plan, *rows, **fields):
    return [problem.code for problem in Verifier().check(plan, schedule_of(*rows, **fields))]


def report(kind, when, **fields):
    return {"type": kind, "at": when, **fields}


def test_an_empty_plan_finishes_at_zero():
    assert faults(plan_of()) == []
    assert faults(plan_of(), finish=1) == ["finish"]


def test_every_activity_appears_once_in_any_order():
    plan = plan_of(work("a", 1), work("b", 2))
    a, b = at("a", 0, 1), at("b", 0, 2)
    assert faults(plan, b, a) == []
    assert faults(plan, a) == faults(plan, a, b, b) == faults(plan, a, b, at("c", 0, 1)) == ["activities"]


@pytest.mark.parametrize("time", ["2027-01-04T06:00:00+00:00", float("nan"), float("inf")])
def test_a_time_that_is_not_a_number_is_a_fault(time):
    assert faults(plan_of(work("a", 1)), at("a", time, 1)) == ["time"]


@pytest.mark.parametrize("time", [0, "2027-01-04T06:00:00", "soon"])
def test_a_dated_plans_times_carry_their_offset(time):
    plan = plan_of(work("a", 1), start="2027-01-04T06:00")
    assert faults(plan, at("a", time, "2027-01-04T07:00:00+00:00")) == ["time"]


def test_durations_are_exact_to_the_microsecond():
    plan = plan_of(work("a", 0.2), work("b", "20m"))
    assert faults(plan, at("a", 0.1, 0.3), at("b", 0, 1 / 3)) == []
    assert faults(plan, at("a", 0.1, 0.300000001), at("b", 0, 1 / 3)) == ["duration"]
    assert faults(plan, at("a", 0.3, 0.1), at("b", 0, 0)) == ["duration", "duration"]


def test_times_beyond_a_floats_microseconds_are_still_read():
    assert faults(plan_of(work("a", "20m")), at("a", 4e8 + 1 / 3, 4e8 + 2 / 3)) == []


def test_a_day_without_dates_is_the_plan_calendars_day():
    plan = plan_of(work("a", "4h"), unit="days", calendar="c", calendars=[{"id": "c", "hours_per_day": 8}])
    assert faults(plan, at("a", 0, 0.5)) == []
    assert faults(plan, at("a", 0, 4 / 24)) == ["duration"]


def test_releases_and_now_are_kept():
    plan = plan_of(work("a", 1, not_before=3), work("b", 1, finish_not_before=5), updates=[report("clock", 2)])
    assert faults(plan, at("a", 3, 4), at("b", 4, 5), now=2) == []
    assert faults(plan, at("a", 2, 3), at("b", 3, 4), now=2) == ["not_before", "not_before"]
    assert faults(plan, at("a", 1, 2), at("b", 4, 5), now=2) == ["now", "not_before"]
    assert faults(plan, at("a", 3, 4), at("b", 4, 5), now=0) == ["now"]


def test_a_pin_is_never_early_and_is_late_only_with_a_warning():
    plan = plan_of(work("a", 1), updates=[{"type": "pinned", "activity": "a", "start": 3}])
    warned = [Problem("pin_missed", "", ("a",))]
    assert faults(plan, at("a", 3, 4)) == faults(plan, at("a", 4, 5), warnings=warned) == []
    assert faults(plan, at("a", 4, 5)) == faults(plan, at("a", 2, 3), warnings=warned) == ["pin"]


@pytest.mark.parametrize(
    ("kind", "lag", "soonest"),
    [("FS", 0, 14), ("FS", 2, 16), ("FS", -3, 11), ("SS", 1, 11), ("FF", 1, 13), ("SF", 1, 9)],
)
def test_each_type_of_link_binds(kind, lag, soonest):
    plan = plan_of(work("a", 4), work("b", 2, after=[{"activity": "a", "type": kind, "lag": lag}]))
    assert faults(plan, at("a", 10, 14), at("b", soonest, soonest + 2)) == []
    assert faults(plan, at("a", 10, 14), at("b", soonest - 1, soonest + 1)) == ["link"]


@pytest.mark.parametrize(
    ("link", "finish", "soonest"),
    [
        ({"lag": 2}, 3, 7),
        ({"lag": 1}, 3, 4),
        ({"lag": 2, "elapsed": True}, 3, 5),
        ({"lag": 2, "calendar": "always"}, 3, 5),
        ({"lag": -2}, 8, 6),
        ({"lag": -2, "type": "FF"}, 8, 4),
    ],
)
def test_a_lag_runs_on_its_own_calendar_or_its_predecessors(link, finish, soonest):
    plan = plan_of(
        work("a", 1, calendar="mine"),
        work("b", 0, after=[{"activity": "a", **link}]),
        calendars=[*BLASTING["calendars"], {"id": "always"}],
    )
    assert faults(plan, at("a", finish - 1, finish), at("b", soonest, soonest)) == []
    assert faults(plan, at("a", finish - 1, finish), at("b", soonest - 0.5, soonest - 0.5)) == ["link"]


def test_a_link_to_a_contour_waits_for_each_member_on_its_own_calendar():
    plan = plan_of(
        work("a", 3, calendar="mine"),
        work("b", 1),
        work("c", 1, after=[{"contour": "I", "lag": 2}]),
        contours=[{"id": "I", "activities": ["a", "b"]}],
        calendars=BLASTING["calendars"],
    )
    assert faults(plan, at("a", 0, 3, "I"), at("b", 3, 4, "I"), at("c", 7, 8)) == []
    assert faults(plan, at("a", 0, 3, "I"), at("b", 3, 4, "I"), at("c", 6, 7)) == ["link"]
    assert faults(plan, at("a", 0, 3, "I"), at("b", 5, 6, "I"), at("c", 7, 8)) == ["link"]


def test_an_activity_holds_one_of_its_choices_for_that_choices_duration():
    plan = plan_of(work("a", 9, uses=[{"one_of": {"new": 2, "old": 3}}, "crew"]))
    assert faults(plan, at("a", 0, 2, "new", "crew")) == faults(plan, at("a", 0, 3, "crew", "old")) == []
    assert faults(plan, at("a", 0, 2, "old", "crew")) == ["duration"]
    for held in (["new"], ["new", "old"], ["new", "old", "crew"], ["unknown", "crew"]):
        assert faults(plan, at("a", 0, 2, *held)) == ["uses"]


def test_an_activity_of_no_duration_holds_nothing_and_may_sit_in_closed_time():
    plan = plan_of(work("a", 0, uses=["rig"]), **BLASTING)
    assert faults(plan, at("a", 5, 5)) == []
    assert faults(plan, at("a", 5, 5, "rig")) == ["uses"]


def test_a_start_milestone_waits_for_an_opening():
    plan = plan_of(work("a", 0, milestone="start"), **BLASTING)
    assert faults(plan, at("a", 6, 6)) == []
    assert faults(plan, at("a", 4, 4)) == ["calendar"]


def test_work_pauses_over_closed_time_and_neither_starts_nor_ends_in_it():
    plan = plan_of(work("a", 2), **BLASTING)
    assert faults(plan, at("a", 3, 7)) == faults(plan, at("a", 2, 4)) == []
    assert faults(plan, at("a", 3, 5)) == faults(plan, at("a", 2, 5)) == ["duration"]
    assert faults(plan, at("a", 5, 8)) == ["calendar"]


def test_only_a_bound_on_its_finish_draws_work_out_into_closed_time():
    plan = plan_of(work("a", 0), work("b", 2, after=[{"activity": "a", "type": "FF"}]), **BLASTING)
    assert faults(plan, at("a", 5, 5), at("b", 2, 5)) == []
    assert faults(plan, at("a", 5, 5), at("b", 2, 6)) == ["duration"]


def test_uninterruptible_work_fits_in_one_opening():
    plan = plan_of(work("a", 2, interruptible=False), **BLASTING)
    assert faults(plan, at("a", 2, 4)) == []
    assert faults(plan, at("a", 3, 7)) == ["interrupted"]


@pytest.mark.parametrize(("obeyed", "finish", "wrong"), [(True, 7, 5), (False, 5, 7)])
def test_a_resources_calendar_stops_work_unless_the_activity_ignores_it(obeyed, finish, wrong):
    resources = [{"id": "rig", "calendar": "mine"}]
    activity = work("a", 2, uses=["rig"], resource_calendars=obeyed)
    plan = plan_of(activity, resources=resources, calendars=BLASTING["calendars"])
    assert faults(plan, at("a", 3, finish, "rig")) == []
    assert faults(plan, at("a", 3, wrong, "rig")) == ["duration"]


@pytest.mark.parametrize(
    ("start", "hours", "finish"),
    [
        ("2027-01-04T22:00:00+01:00", 8, "2027-01-05T06:00:00+01:00"),
        ("2027-01-05T22:00:00+01:00", 10, "2027-01-07T23:00:00+01:00"),  # over the short day
        ("2027-03-27T22:00:00+01:00", 8, "2027-03-28T23:00:00+02:00"),  # a night of seven hours
        ("2027-10-30T22:00:00+02:00", 9, "2027-10-31T06:00:00+01:00"),  # and one of nine
    ],
)
def test_night_shifts_follow_exceptions_and_the_local_clock(start, hours, finish):
    nights = {
        "id": "nights",
        "week": {day: [["22:00", "06:00"]] for day in WEEK},
        "exceptions": [{"date": "2027-01-06", "hours": [["12:00", "13:00"]]}],
    }
    site = {"start": start, "timezone": "Europe/Berlin", "calendar": "nights", "calendars": [nights]}
    assert faults(plan_of(work("a", hours), **site), at("a", start, finish), now=start) == []
    assert faults(plan_of(work("a", hours + 1), **site), at("a", start, finish), now=start) == ["duration"]


@pytest.mark.parametrize(
    ("reports", "back"),
    [
        ([report("down", 1, resource="rig", until=30)], 30),
        ([report("down", 1, resource="rig")], 17),
        ([report("down", 1, resource="rig", until=30), report("up", 5, resource="rig")], 5),
        ([report("down", 1, resource="rig", until=3), report("up", 5, resource="rig")], 5),
        ([report("down", 1, resource="rig", until=30), report("down", 2, resource="rig", until=12)], 12),
    ],
)
def test_a_breakdown_pauses_what_runs_on_it(reports, back):
    updates = [report("started", 0, activity="a"), *reports, report("clock", 9)]
    plan = plan_of(work("a", 11, uses=["rig"], interruptible=False), updates=updates)
    assert faults(plan, at("a", 0, back + 10, "rig", state="started"), now=9) == []
    assert faults(plan, at("a", 0, back + 9, "rig", state="started"), now=9) == ["duration"]


def test_started_work_keeps_its_start_and_machine_and_ignores_its_links():
    started = report("started", -1, activity="b", uses=["old"])
    plan = plan_of(work("a", 1), work("b", 3, after=["a"], uses=[{"one_of": ["new", "old"]}]), updates=[started])
    assert faults(plan, at("a", 0, 1), at("b", -1, 2, "old", state="started")) == []
    assert faults(plan, at("a", 0, 1), at("b", 0, 3, "old", state="started")) == ["fact"]
    assert faults(plan, at("a", 0, 1), at("b", -1, 2, "new", state="started")) == ["fact"]
    assert faults(plan, at("a", 0, 1), at("b", -1, 2, "old", state="finished")) == ["state"]
    assert faults(plan, at("a", 0, 1), at("b", -1, 2, state="started")) == ["uses"]


@pytest.mark.parametrize(
    ("news", "now", "finish"),
    [
        (report("clock", 9), 9, 9),
        (report("progress", 3, activity="a", remaining=2), 3, 7),
        (report("progress", 3, activity="a", remaining=2, resumes=8), 3, 10),
    ],
)
def test_started_work_ends_with_what_remains_and_not_before_now(news, now, finish):
    plan = plan_of(work("a", 3), updates=[report("started", 0, activity="a"), news], **BLASTING)
    assert faults(plan, at("a", 0, finish, state="started"), now=now) == []
    for wrong in (finish - 1, finish + 1):
        assert faults(plan, at("a", 0, wrong, state="started"), now=now) == ["duration"]


def test_later_progress_reopens_finished_work_even_once_a_new_duration_replaces_it():
    updates = [
        report("started", 0, activity="a"),
        report("finished", 1, activity="a"),
        report("progress", 2, activity="a", remaining=1),
        report("duration", 3, activity="a", duration=6),
    ]
    plan = plan_of(work("a", 1), updates=updates)
    assert faults(plan, at("a", 0, 6, state="started"), now=3) == []
    assert "state" in faults(plan, at("a", 0, 1, state="finished"), now=3)


def test_progress_without_a_start_fixes_one():
    plan = plan_of(work("a", 5), updates=[report("progress", 2, activity="a", remaining=1)])
    assert faults(plan, at("a", 2, 3, state="started"), now=2) == []
    assert faults(plan, at("a", 1, 3, state="started"), now=2) == ["fact"]


def test_finished_work_has_its_reported_finish_and_any_start_before_it():
    plan = plan_of(work("a", 5), updates=[report("finished", 2, activity="a")])
    assert faults(plan, at("a", -7, 2, state="finished"), now=2) == []
    assert faults(plan, at("a", 0, 1, state="finished"), now=2) == ["fact"]


def test_reported_work_may_overlap_but_planned_work_waits_for_all_of_it():
    activities = [work(name, hours, uses=["rig"]) for name, hours in (("a", 5), ("b", 2), ("c", 1))]
    plan = plan_of(*activities, updates=[report("started", 0, activity="a"), report("started", 1, activity="b")])
    running = at("a", 0, 5, "rig", state="started"), at("b", 1, 3, "rig", state="started")
    assert faults(plan, *running, at("c", 5, 6, "rig"), now=1) == []
    assert faults(plan, *running, at("c", 3, 4, "rig"), now=1) == ["capacity"]


def test_amounts_add_up_to_no_more_than_the_capacity():
    activities = [work(name, 2, uses=[{"resource": "crew", "amount": n}]) for name, n in (("a", 2), ("b", 1), ("c", 1))]
    plan = plan_of(*activities, resources=[{"id": "crew", "capacity": 3}])
    assert faults(plan, at("a", 0, 2, "crew"), at("b", 1, 3, "crew"), at("c", 2, 4, "crew")) == []
    assert faults(plan, at("a", 0, 2, "crew"), at("b", 1, 3, "crew"), at("c", 1, 3, "crew")) == ["capacity"]


def test_travel_is_charged_between_neighbours_in_either_direction():
    activities = [work(place, 1, uses=["rig"], location=place) for place in "abc"]
    resources = [{"id": "rig", "travel": {"b": {"a": 2}, "a": {"c": 9}}}]
    plan = plan_of(*activities, resources=resources, updates=[report("started", 0, activity="a")])
    first = at("a", 0, 1, "rig", state="started")
    assert faults(plan, first, at("b", 3, 4, "rig"), at("c", 4, 5, "rig")) == []
    assert faults(plan, first, at("b", 2, 3, "rig"), at("c", 4, 5, "rig")) == ["travel"]


def test_travel_may_run_from_either_of_two_reported_jobs_that_end_together():
    activities = [work(place, 1, uses=["rig"], location=place) for place in "abc"]
    resources = [{"id": "rig", "travel": {"c": {"a": 2, "b": 5}}}]
    plan = plan_of(*activities, resources=resources, updates=[report("started", 0, activity=name) for name in "ab"])
    running = [at(name, 0, 1, "rig", state="started") for name in "ab"]
    assert faults(plan, *running, at("c", 3, 4, "rig")) == []
    assert faults(plan, *running, at("c", 2, 3, "rig")) == ["travel"]


@pytest.mark.parametrize("sequences", [{"rig": ["b", "a"]}, {"rig": ["a"]}, {}, {"rig": ["a", "b"], "other": ["a"]}])
def test_sequences_list_each_resources_activities_by_start(sequences):
    plan = plan_of(work("a", 1, uses=["rig"]), work("b", 1, uses=["rig"]))
    rows = at("a", 0, 1, "rig"), at("b", 1, 2, "rig")
    assert faults(plan, *rows) == []
    assert faults(plan, *rows, sequences=sequences) == ["sequence"]


def test_the_finish_counts_tails_and_is_no_sooner_than_its_bound():
    plan = plan_of(work("a", 1, tail=4))
    assert faults(plan, at("a", 0, 1), finish=5) == []
    assert faults(plan, at("a", 0, 1), finish=1) == ["finish"]
    assert faults(plan, at("a", 0, 1), finish=5, lower_bound=6) == ["lower_bound"]


def test_lateness_is_stated_for_each_activity_and_in_all():
    plan = plan_of(work("a", 3, due=1), work("b", 3, due=4))
    assert faults(plan, at("a", 0, 3, late=2), at("b", 0, 3), lateness=2) == []
    assert faults(plan, at("a", 0, 3), at("b", 0, 3), lateness=2) == ["lateness"]
    assert faults(plan, at("a", 0, 3, late=2), at("b", 0, 3), lateness=1) == ["lateness"]


def test_a_problem_names_the_activities_concerned():
    plan = plan_of(work("a", 2), work("b", 1, after=["a"]))
    [problem] = verify(plan, schedule_of(at("a", 0, 2), at("b", 1, 2)))
    assert problem == Problem("link", '"b" breaks its FS link from "a".', ("b", "a"))
