import random

import pytest

import majorant
from majorant.examples import mine
from majorant.replanning import mistakes
from majorant.replanning.earlier import MOST_KEPT
from tests.shops import chain, job_shop, lasts
from tests.stories import as_it_stands, plan_of, problems_of, update, work

SHOP = job_shop(8, 6)
EFFORT = {"iterations": 2000, "threads": 1}


def saved(schedule):
    return majorant.Schedule.from_json(schedule.to_json())


@pytest.mark.parametrize("carried", [saved, lambda schedule: schedule], ids=["saved", "in memory"])
@pytest.mark.parametrize("plan", [SHOP, mine(60)], ids=["shop", "mine"])
def test_each_undo_gives_the_schedule_before_one_more_list_of_updates(plan, carried):
    schedules, chance = [majorant.solve(plan, **EFFORT)], random.Random(1)
    first = min(schedules[0].activities, key=lambda row: row.start)
    a, b = chance.sample([row.id for row in schedules[0].activities if row is not first], 2)
    for updates in (lasts(a, 300), update("removed", b), update("finished", first.id, at=first.finish)):
        schedules.append(majorant.replan(plan, carried(schedules[-1]), updates, **EFFORT))
    schedule = schedules.pop()
    for expected in reversed(schedules):
        schedule = majorant.undo(plan, carried(schedule))
        assert as_it_stands(schedule) == as_it_stands(expected)
        assert majorant.verify(plan, carried(schedule)) == []
    assert problems_of(majorant.undo, plan, schedule)[0].code == "nothing_to_undo"


def test_searching_on_without_updates_is_not_a_step_to_undo():
    first = majorant.solve(SHOP, time_limit=0)
    rough = majorant.replan(SHOP, first, lasts("j0-0", 300), time_limit=0)
    better = majorant.replan(SHOP, rough, [], **EFFORT)
    assert as_it_stands(majorant.undo(SHOP, better)) == as_it_stands(first)


def test_an_undo_does_not_reach_into_another_plan_or_past_what_is_kept():
    plan = chain(a=1)
    schedule = majorant.solve(plan)
    for hours in range(MOST_KEPT + 5):
        schedule = majorant.replan(plan, schedule, lasts("a", hours))
    assert problems_of(majorant.undo, chain(a=1, b=1), schedule)[0].code == "nothing_to_undo"
    for _ in range(MOST_KEPT):
        schedule = majorant.undo(plan, schedule)
    assert schedule.finish == 4
    assert problems_of(majorant.undo, plan, schedule)[0].code == "nothing_to_undo"


@pytest.mark.parametrize(
    ("mistake", "correction"),
    [
        (lasts("j0-0", 900), lasts("j0-0", SHOP["activities"][0]["duration"])),
        (update("pinned", "j0-0", start=900), update("unpinned", "j0-0")),
        (update("started", "j0-5", at=0), update("retracted", "j0-5")),
    ],
)
def test_a_correction_brings_back_the_earlier_orders_with_no_search(mistake, correction):
    before = majorant.solve(SHOP, **EFFORT)
    mistaken = majorant.replan(SHOP, before, mistake, **EFFORT)
    assert mistaken.sequences != before.sequences
    mistaken = majorant.replan(SHOP, mistaken, update("added", work("aside", 1)), time_limit=0)
    corrected = majorant.replan(SHOP, saved(mistaken), correction, time_limit=0)
    assert (corrected.finish, corrected.sequences) == (before.finish, before.sequences)


def test_at_equal_cost_a_correction_restores_the_earlier_order():
    plan = {"activities": [work("a", 2, uses="rig"), work("b", 2, uses="rig"), work("long", 50)]}
    before = majorant.solve(plan)
    first, second = before.sequences["rig"]
    pinned = majorant.replan(plan, before, update("pinned", second, start=0))
    assert majorant.replan(plan, pinned, update("unpinned", second)).sequences["rig"] == [first, second]


def test_progress_at_a_new_time_is_news_and_corrects_nothing():
    sent = [(2, [update("progress", "a", at=1, remaining=50)])]
    plan = plan_of(work("a", 9), updates=sent[0][1])
    assert mistakes(plan, [update("progress", "a", at=1, remaining=5)], sent) == [2]
    assert mistakes(plan, [update("progress", "a", at=2, remaining=5)], sent) == []
    assert mistakes(plan, [update("finished", "a", at=2)], sent) == []
