import json

import pytest

import majorant
from tests.stories import entry, times, update, warning_codes, work

PLAN = {"activities": [work("drill", 2, uses=["rig"]), work("bolt", 3, uses=["rig"], after=["drill"]), work("muck", 1)]}
HISTORY = [
    [update("duration", "bolt", duration=5)],
    [update("progress", "drill", remaining=3, at=1)],
    [update("added", work("survey", 1, after=["bolt"])), update("removed", "muck")],
    [update("down", resource="rig", at=2, until=4)],
    [update("finished", "drill", at=7)],
]


def saved(schedule):
    return majorant.Schedule.from_json(json.dumps(json.loads(schedule.to_json())))


def test_a_schedule_that_is_saved_between_updates_goes_on_as_one_that_is_not():
    kept = reloaded = majorant.solve(PLAN)
    for updates in HISTORY:
        kept, reloaded = majorant.replan(PLAN, kept, updates), saved(majorant.replan(PLAN, reloaded, updates))
        assert reloaded == kept
        assert majorant.verify(PLAN, reloaded) == []
    assert (times(reloaded, "drill"), times(reloaded, "bolt"), reloaded.finish) == ((0, 7), (7, 12), 13)


@pytest.mark.parametrize("passed", [saved, lambda schedule: schedule], ids=["saved", "kept"])
def test_a_changed_plan_keeps_the_reports_of_the_schedule(passed):
    schedule = majorant.replan(PLAN, majorant.solve(PLAN), [update("finished", "drill", at=4)])
    changed = {"activities": [*PLAN["activities"], work("survey", 1, after=["bolt"])]}
    after = majorant.replan(changed, passed(schedule), [])
    assert (entry(after, "drill").state, times(after, "survey")) == ("finished", (7, 8))
    assert majorant.verify(changed, saved(after)) == []


def test_a_schedule_that_shows_reports_which_it_does_not_hold_is_replanned_with_a_warning():
    document = majorant.replan(PLAN, majorant.solve(PLAN), [update("finished", "drill", at=4)]).to_dict()
    del document["applied"]
    after = majorant.replan(PLAN, majorant.Schedule.from_json(json.dumps(document)), [])
    assert warning_codes(after) == ["reports_dropped"]


def test_ignoring_resources_is_remembered():
    plan = {"activities": [work("a", 2, uses=["rig"]), work("b", 3, uses=["rig"])]}
    schedule = saved(majorant.solve(plan, ignore_resources=True))
    assert (majorant.verify(plan, schedule), majorant.replan(plan, schedule, []).finish) == ([], 3)
