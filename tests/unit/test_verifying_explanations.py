"""What a user reads beside the times is verified too. Each test spoils one thing in a right schedule."""

import pytest
from msgspec.structs import replace

import majorant
from majorant.model.schedule import Hold
from majorant.verification import Verifier, verify
from tests.stories import plan_of, work

ACTIVITIES = [
    work("drill", 4, uses=["rig"]),
    work("bolt", 2, uses=["rig"], not_before=3),
    work("blast", 6, after=["drill"]),
    work("survey", 1),
]
PLAN = plan_of(*ACTIVITIES)
RIGHT = majorant.solve(PLAN)


def with_row(id, **fields):
    rows = tuple(replace(row, **fields) if row.id == id else row for row in RIGHT.activities)
    return replace(RIGHT, activities=rows)


def codes(problems):
    return [problem.code for problem in problems]


def test_the_right_schedule_passes():
    assert (verify(PLAN, RIGHT), RIGHT.critical_path) == ([], ["drill", "blast"])
    assert [row.float for row in RIGHT.activities] == [0, 4, 0, 9]


@pytest.mark.parametrize(
    ("schedule", "code"),
    [
        (with_row("bolt", float=-999), "float"),
        (with_row("bolt", float=float("nan")), "float"),
        (with_row("bolt", critical=True), "critical"),
        (with_row("drill", critical=False), "critical"),
        (with_row("bolt", held_by=Hold("link", "nobody")), "held_by"),
        (with_row("bolt", held_by=Hold("resource", "drill", "crane")), "held_by"),
        (replace(RIGHT, critical_path=["nobody", "drill", "blast"]), "critical_path"),
        (replace(RIGHT, lower_bound=9), "optimal"),
    ],
)
def test_what_is_cheap_to_see_is_refused_in_every_repair(schedule, code):
    assert codes(Verifier().check(PLAN, schedule)) == codes(majorant.verify(PLAN, schedule)) == [code]


@pytest.mark.parametrize(
    ("schedule", "code"),
    [
        (with_row("bolt", float=5), "float"),
        (with_row("bolt", float=3), "float"),
        (with_row("survey", float=0, critical=True), "float"),
        (with_row("bolt", held_by=Hold("not_before")), "held_by"),
        (with_row("bolt", held_by=Hold("link", "drill")), "held_by"),
        (with_row("bolt", held_by=Hold("resource", "survey", "rig")), "held_by"),
        (with_row("survey", held_by=Hold("calendar")), "held_by"),
        (with_row("survey", held_by=Hold("reported")), "held_by"),
        (replace(RIGHT, critical_path=["drill"]), "critical_path"),
        (replace(RIGHT, critical_path=[]), "critical_path"),
    ],
)
def test_what_is_untrue_is_refused_by_verify(schedule, code):
    assert codes(majorant.verify(PLAN, schedule)) == [code]


def test_work_that_should_be_as_late_as_possible_and_is_early_is_refused():
    plan = plan_of(*ACTIVITIES[:3], ACTIVITIES[3] | {"as_late_as_possible": True})
    assert codes(verify(plan, RIGHT)) == ["as_late_as_possible"]
    assert verify(plan, majorant.solve(plan)) == []
