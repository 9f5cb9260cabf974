"""Downtime, a dispatcher's choices, and edits to activities, resources and calendars."""

from datetime import UTC, datetime, timedelta

import pytest

import majorant
from tests.stories import entry, plan_of, problems_of, scheduled, times, update, warning_codes, work

CREW = plan_of(*(work(id, 4, uses=["crew"]) for id in "abc"), resources=[{"id": "crew", "capacity": 3}])
EITHER = [{"one_of": ["l1", "l2"]}]


def starts(schedule):
    return sorted(row.start for row in schedule.activities)


def test_parts_of_a_pool_add_up_and_come_back_one_by_one():
    first, second = (update("down", resource="crew", amount=1, at=at, until=20) for at in (-1, 0))
    assert starts(scheduled(CREW, [first, second])) == [0, 4, 8]
    assert starts(scheduled(CREW, [first, second], [update("up", resource="crew", amount=1, at=1)])) == [1, 1, 5]
    all_down = update("down", resource="crew", at=0, until=6)
    schedule = scheduled(CREW, [all_down], [update("up", resource="crew", amount=1, at=1)])
    assert (starts(schedule), majorant.verify(CREW, schedule)) == ([1, 5, 6], [])


def test_announced_downtime_stands_apart_from_a_breakdown_before_it():
    plan = plan_of(work("a", 15, uses=["rig"]))
    leave = update("down", resource="rig", until=24, **{"from": 20})
    assert times(scheduled(plan, [leave], [update("down", resource="rig", at=0)]), "a") == (8, 27)
    assert times(scheduled(plan, [leave, update("down", resource="rig"), update("up", resource="rig", at=7)]), "a") == (
        7,
        26,
    )


def test_downtime_that_is_reported_with_a_future_time_points_to_from():
    schedule = scheduled(CREW, [update("down", resource="crew", at=20, until=24)])
    assert warning_codes(schedule) == ["now_leapt"]
    assert '"from"' in schedule.warnings[0].message
    assert warning_codes(scheduled(CREW, [update("clock", at=900)])) == []


def test_a_report_in_the_wall_clocks_future_is_warned_of():
    now = datetime.now(UTC)
    plan = plan_of(work("a", 2), start=now.isoformat(), clock="wall")
    schedule = scheduled(plan, [update("finished", "a", at=(now + timedelta(days=365)).isoformat())])
    assert warning_codes(schedule) == ["future_report"]


def test_the_next_job_keeps_its_machine_waiting_and_unpinned_frees_it():
    plan = plan_of(
        work("prep", 3), work("chosen", 2, uses=EITHER, after=["prep"]), work("other", 1, uses=["l2"], tail=9)
    )
    schedule = scheduled(plan, [update("next", "chosen", resource="l2")])
    assert (schedule.sequences, schedule.finish, schedule.warnings) == ({"l2": ["chosen", "other"]}, 15, [])
    assert majorant.replan(plan, schedule, update("unpinned", "chosen")).finish == 10


def test_a_later_choice_replaces_an_earlier_and_one_that_links_forbid_is_warned_of():
    plan = plan_of(work("a", 1, uses=["rig"]), work("b", 1, uses=["rig"]), work("c", 1, uses=["rig"], after=["a"]))
    assert scheduled(plan, [update("next", "a")], [update("next", "b")]).sequences["rig"][0] == "b"
    schedule = scheduled(plan, [update("next", "c")])
    assert (schedule.sequences["rig"], warning_codes(schedule)) == (["a", "c", "b"], ["next_missed"])


def test_changed_sets_and_clears_fields_and_leaves_the_rest():
    plan = plan_of(work("a", 2, uses=["rig"], not_before=5, tail=1), work("b", 1, after=["a"]))
    schedule = scheduled(plan, [update("changed", "a", set={"not_before": None, "duration": "3h", "due": 1})])
    assert (times(schedule, "a"), entry(schedule, "a").late, schedule.sequences) == ((0, 3), 2, {"rig": ["a"]})


def test_a_retraction_brings_back_each_machines_own_time_though_the_activity_was_changed_meanwhile():
    plan = plan_of(work("a", 2, uses=[{"one_of": {"l1": 2, "l2": 7}}]))
    steps = [update("duration", "a", duration=30), update("changed", "a", set={"name": "Turn"})]
    assert scheduled(plan, steps).finish == 30
    assert scheduled(plan, steps, [update("retracted", "a"), update("down", resource="l1", until=90)]).finish == 7


def test_resources_and_calendars_are_added_changed_and_removed():
    steps = [
        update("added", calendar={"id": "break", "closed": [[1, 3]]}),
        update("changed", resource="crew", set={"capacity": 1, "calendar": "break"}),
        update("added", resource={"id": "hired", "capacity": 2}),
        *(update("changed", id, set={"uses": [{"one_of": ["crew", "hired"]}]}) for id in "abc"),
        update("changed", calendar="break", set={"closed": [[1, 2]]}),
        update("removed", resource="hired"),
    ]
    finishes = [scheduled(CREW, steps[:count]).finish for count in (2, 6, 7, 8)]
    assert finishes == [14, 6, 5, 13]


@pytest.mark.parametrize(
    ("wrong", "code"),
    [
        (update("removed", resource="crew"), "in_use"),
        (update("removed", "a", resource="crew"), "value"),
        (update("removed"), "missing_field"),
        (update("changed", "a", set={"id": "z"}), "value"),
        (update("changed", "a", set={"durration": 1}), "unknown_field"),
        (update("changed", "a", set={"after": ["a"]}), "cycle"),
        (update("changed", "a", set={"uses": [{"resource": "crew", "amount": 4}]}), "over_capacity"),
        (update("down", resource="crew", amount=4), "over_capacity"),
        (update("next", "a", resource="rig"), "unknown_resource"),
        (update("added", work("d", 1, uses=["Crew"])), "unknown_resource"),
    ],
)
def test_an_update_that_cannot_be_is_refused_with_its_cause(wrong, code):
    assert [problem.code for problem in problems_of(scheduled, CREW, [wrong])] == [code]
