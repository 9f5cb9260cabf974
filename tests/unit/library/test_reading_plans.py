import copy
import random

import pytest

import majorant
from majorant import limits
from majorant.document import read_plan, write_plan
from majorant.document.updates import apply_updates
from majorant.examples import EXAMPLES
from majorant.model.plan import HOUR, MINUTE
from majorant.model.validation import validate
from tests.stories import OFFICE_HOURS, link, plan_of, problems_of, scheduled, update, work


def test_an_unknown_field_is_refused_with_the_nearest_known_one():
    (problem,) = problems_of(plan_of, work("a", 1, afterr=[]))
    assert problem.message == 'activity "a": "afterr" is not a field here. Did you mean "after"?'


def test_a_mistyped_predecessor_is_named_with_its_row():
    document = {"activities": [work("drill-a", 1), work("drill-b", 1, after=["drll-a"])]}
    (problem,) = problems_of(read_plan, document, {1: "row 14"})
    assert problem.message.startswith("row 14")
    assert problem.message.endswith('"drll-a", which is not in the plan. Did you mean "drill-a"?')


def test_every_problem_is_reported_at_once():
    activities = [work("a", -1), work("a", 1), {"id": "b"}, work("c", 1, after=["c"]), work("d", 1, uses=["jumb"])]
    problems = problems_of(plan_of, *activities, resources=[{"id": "jumbo"}])
    assert {p.code for p in problems} == {"value", "duplicate_id", "missing_field", "cycle", "unknown_resource"}


@pytest.mark.parametrize("duration", [float("nan"), float("inf"), -1, "-2h", "soon", "1,5", True, [], 1e300, 10**400])
def test_a_duration_that_is_no_length_of_time_is_refused_by_name(duration):
    (problem,) = problems_of(plan_of, work("a", duration))
    assert problem.message.startswith('activity "a": "duration" is')


@pytest.mark.parametrize(
    ("written", "minutes"), [("90m", 90), ("1h30m", 90), (" 1.5 H ", 90), (1.5, 90), ("2d", 960), (1 / 3, 20)]
)
def test_durations_are_read_as_planners_write_them(written, minutes):
    assert plan_of(work("a", written), **OFFICE_HOURS).activities["a"].duration == minutes * MINUTE


def test_a_day_is_24_hours_without_a_calendar():
    assert plan_of(work("a", 2), unit="days").activities["a"].duration == 48 * HOUR


def test_a_numeric_id_is_its_text_and_odd_ids_are_kept():
    plan = plan_of(work(7, 1), work("забой 1/2", 1, after=[7]))
    assert list(plan.activities) == ["7", "забой 1/2"]


def test_meta_is_kept_untouched():
    meta = {"cost": [1, {"x": None}]}
    document = write_plan(plan_of(work("a", 1, meta=meta), meta=meta))
    assert document["meta"] == document["activities"][0]["meta"] == meta


def test_a_group_of_two_way_arcs_with_a_gap_names_the_missing_pair():
    plan = plan_of(work("a", 3, after=["b"]), work("b", 2, after=["a", "c"]), work("c", 4, after=["b"]))
    assert [warning.code for warning in plan.warnings] == ["incomplete_contour"]
    assert '"a" and "c"' in plan.warnings[0].message


def test_links_written_out_in_both_directions_are_a_cycle_even_after_storing():
    plan = plan_of(work("a", 1, after=[link("b")]), work("b", 1, after=[link("a")]))
    assert problems_of(validate, read_plan(write_plan(plan)))[0].activities == ("a", "b")


def test_each_cycle_is_reported():
    rings = [work(f"{ring}{i}", 1, after=[f"{ring}{(i - 1) % 3}"]) for ring in "xy" for i in range(3)]
    assert [p.activities for p in problems_of(validate, plan_of(*rings))] == [("x0", "x1", "x2"), ("y0", "y1", "y2")]


def test_an_activity_cannot_come_after_its_own_contour():
    (problem,) = problems_of(validate, plan_of(work("a", 1, uses=["I"], after=[{"contour": "I"}])))
    assert (problem.code, problem.activities) == ("cycle", ("a",))


def test_a_chain_of_100_000_is_checked_without_recursion():
    size = 100_000
    ring = plan_of(*(work(i, 1, after=[(i - 1) % size]) for i in range(size)))
    assert len(problems_of(validate, ring)[0].activities) == size


@pytest.mark.parametrize(
    ("activity", "code"),
    [
        (work("a", 9, interruptible=False), "no_opening"),
        (work("a", 1, uses=["night-rig"]), "calendars_never_overlap"),
        (work("a", 1, uses=[{"resource": "crew", "amount": 7}]), "over_capacity"),
    ],
)
def test_impossible_work_is_refused_with_its_cause(activity, code):
    calendars = [*OFFICE_HOURS["calendars"], {"id": "night", "week": {"mon": [["22:00", "06:00"]]}}]
    resources = [{"id": "night-rig", "calendar": "night"}, {"id": "crew", "capacity": 6}]
    plan = plan_of(activity, **{**OFFICE_HOURS, "calendars": calendars}, resources=resources)
    assert [(p.code, p.activities) for p in problems_of(majorant.solve, plan)] == [(code, ("a",))]


def test_an_impossible_option_is_passed_over_when_another_will_do():
    choice = {"one_of": ["pair", "gang"], "amount": 3}
    plan = plan_of(
        work("a", 1, uses=[choice]), resources=[{"id": "pair", "capacity": 2}, {"id": "gang", "capacity": 5}]
    )
    assert scheduled(plan).activities[0].uses == ("gang",)


def test_too_many_activities_are_refused_before_any_is_read():
    (problem,) = problems_of(read_plan, {"activities": [None] * (limits.ACTIVITIES + 1)})
    assert problem.code == "limit"


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_written_plan_reads_back_the_same(name):
    plan = read_plan(EXAMPLES[name]())
    assert read_plan(write_plan(plan)) == plan


def test_reports_survive_being_written():
    plan = plan_of(work("a", "20m", uses=[{"one_of": {"r": 2, "s": 3}}]), work("b", 1, uses=["t"]), work("c", 1))
    updates = [
        update("progress", "a", at="50m", remaining="10m", uses=["s"]),
        update("duration", "c", duration="100s"),
        update("pinned", "c", start=9),
        update("down", resource="t", at=2),
        update("removed", "b"),
        update("clock", at=3),
    ]
    plan = apply_updates(plan, updates, scheduled(plan))
    again = read_plan(write_plan(plan))
    assert (write_plan(again), scheduled(again)) == (write_plan(plan), scheduled(plan))


def test_a_plan_with_any_value_swapped_is_scheduled_or_refused_in_our_own_words():
    odd = [None, True, -1, 0, 1.5, 1e40, float("nan"), "", "x", "9999-12-31", "0001-01-01", [], [[]], {}, {"x": 1}]
    sound = {
        **OFFICE_HOURS,
        "timezone": "Europe/Berlin",
        "resources": [{"id": "r", "travel": {"here": {"there": 1}}}, {"id": "s", "capacity": 2, "calendar": "office"}],
        "contours": [{"id": "I", "activities": ["a"]}],
        "activities": [
            work("a", 2, uses=[{"one_of": {"r": 1, "s": 2}}], location="here", due="2027-01-05", interruptible=False),
            work("b", 1, after=[link("a", "SS", 1), {"contour": "I"}], uses=[{"resource": "s", "amount": 2}]),
        ],
        "updates": [
            update("progress", "a", at="2027-01-04T09:00", remaining=1),
            update("added", work("c", 1), before=["b"]),
        ],
        "replanning": {"freeze": 1, "min_gain_percent": 1, "assumed_downtime": 2},
    }
    chance, refused = random.Random(1), 0
    for _ in range(1500):
        parent = document = copy.deepcopy(sound)
        while True:
            key = chance.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not isinstance(parent[key], dict | list) or chance.random() < 0.2:
                break
            parent = parent[key]
        parent[key] = chance.choice(odd)
        try:
            majorant.solve(document, method="table")
        except majorant.InputError:
            refused += 1
    assert 500 < refused < 1500


def test_a_very_long_plan_keeps_whole_minutes_but_is_refused_finer_decimals():
    assert scheduled(plan_of(work("a", 400_000_000), work("b", "20m", after=["a"]))).finish == 400_000_000 + 1 / 3
    assert problems_of(scheduled, plan_of(work("a", 400_000_000), work("b", 1 / 7, after=["a"])))[0].code == "limit"
