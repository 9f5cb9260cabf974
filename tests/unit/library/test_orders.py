"""Templates, orders, quantities and rates."""

import pytest

import majorant
from majorant.document import read_plan, write_plan
from majorant.document.updates import apply_updates, replace_plan
from majorant.document.updates.merging import merged
from majorant.examples import mine_by_rounds, workshop_by_routings
from majorant.model.schedule import ScheduledOrder
from tests.stories import entry, plan_of, problems_of, scheduled, times, update, warning_codes, work

SHAFT = {
    "id": "shaft",
    "activities": [
        {"id": "turn", "rate": {"cnc": 10, "manual": 5}, "setup": 1},
        work("paint", 2, after=["turn"], uses=["booth"]),
        work("report", 1, after=["turn"]),
    ],
}


def order(id, **fields):
    return {"id": id, "template": "shaft", "quantity": 20, **fields}


def shop(*orders):
    return read_plan({"templates": [SHAFT], "orders": list(orders)})


def test_an_order_is_late_once_at_its_end_and_answers_come_back_by_order():
    schedule = scheduled(shop(order("A", due=3, priority=2)))
    assert [row.id for row in schedule.activities] == ["A/turn", "A/paint", "A/report"]
    assert schedule.orders == (ScheduledOrder("A", 0, 5, 2, "planned"),)
    assert (schedule.lateness, schedule.weighted_lateness) == (2, 4)
    assert schedule.warnings[0].message == 'The order "A" ends 2 hours after it is due, at 3.'


def test_a_finished_order_stays_as_late_as_it_was():
    done = [update("finished", f"A/{step}", at=6) for step in ("turn", "paint", "report")]
    schedule = scheduled(shop(order("A", due=3)), done, [update("clock", at=50)])
    assert (schedule.lateness, schedule.orders[0].state) == (3, "finished")


def test_each_round_follows_all_of_the_last_and_takes_the_orders_place_and_release():
    plan = shop(order("A", repeat=2, location="north", not_before=4))
    schedule = scheduled(plan)
    assert (times(schedule, "A/1/turn"), times(schedule, "A/2/turn")) == ((4, 7), (9, 12))
    assert {(each.location, each.kind) for each in plan.activities.values()} == {
        ("north", step) for step in ("turn", "paint", "report")
    }


def test_an_order_can_be_added_brought_forward_and_cancelled():
    plan, rush = shop(order("A", due=5)), update("added", order=order("B", due=9))
    assert [(each.id, each.late) for each in scheduled(plan, [rush]).orders] == [("A", 0), ("B", 0)]
    sooner = update("changed", order="B", set={"due": 5, "priority": 9})
    assert [(each.id, each.late) for each in scheduled(plan, [rush], [sooner]).orders] == [("A", 2), ("B", 0)]
    cancelled = scheduled(plan, [rush], [update("started", "B/turn", at=0)], [update("removed", order="B")])
    assert [row.id for row in cancelled.activities if row.id[0] == "B"] == ["B/turn"]
    assert ([each.id for each in cancelled.orders], cancelled.changes.causes[0].order) == (["A"], "B")


def test_an_added_order_that_has_begun_outlives_a_new_upload_whole():
    plan = shop(order("A"))
    running = apply_updates(plan, [update("added", order=order("B", due=9)), update("started", "B/turn", at=1)])
    kept = replace_plan(running, plan)
    assert (kept.activities, kept.orders) == (running.activities, running.orders)


def test_a_merged_upload_takes_the_files_new_orders_and_keeps_an_edit():
    last = shop(order("A", due=5), order("B"))
    current = apply_updates(last, [update("changed", order="A", set={"due": 7})])
    plan = merged(last, shop(order("A", due=5), order("C")), current)
    assert ([each.id for each in plan.orders.values()], plan.orders["A"]) == (["A", "C"], current.orders["A"])
    assert {each.order for each in plan.activities.values()} == {"A", "C"}


def test_progress_in_tonnes_is_read_at_the_pace_of_the_machine_that_it_runs_on():
    plan = plan_of({"id": "muck", "quantity": 600, "rate": {"big": 100, "small": 50}, "setup": 1})
    reports = [update("started", "muck", at=0, uses=["small"]), update("progress", "muck", at=5, done=200)]
    assert (entry(scheduled(plan), "muck").finish, scheduled(plan, reports).finish) == (7, 13)
    assert scheduled(plan, [update("changed", "muck", set={"quantity": 900})]).finish == 10
    assert scheduled(plan, [update("changed", "muck", set={"duration": 2})]).finish == 2


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ({"orders": [order("A", template="shaf")]}, 'Did you mean "shaft"?'),
        ({"orders": [order("A", quantity=None)]}, 'its step "turn" has a rate, so it needs a "quantity"'),
        ({"orders": [order("A", repeat=10**9)]}, "the limit is 250,000"),
        ({"orders": [order("A")], "activities": [work("A/turn", 1)]}, 'already has "A/turn"'),
        ({"orders": [{"id": "A", "repeat": 2}]}, 'no "template"'),
        ({"activities": [{"id": "a", "rate": 5}]}, 'no "quantity"'),
        ({"activities": [work("a", 1, rate=5, quantity=1)]}, 'both a "rate" and a duration'),
        (
            {"activities": [{"id": "a", "rate": {"x": 1}, "quantity": 1, "uses": [{"one_of": ["x", "y"]}]}]},
            'none for "y"',
        ),
        ({"activities": [{"id": "a", "rate": 0, "quantity": 1}]}, '"rate" is 0'),
    ],
)
def test_an_order_or_a_rate_that_cannot_be_is_refused_with_its_cause(document, words):
    [problem] = problems_of(read_plan, {"templates": [SHAFT], **document})
    assert words in problem.message


@pytest.mark.parametrize("example", [mine_by_rounds, workshop_by_routings])
def test_the_examples_keep_every_rule_and_read_back_the_same(example):
    plan = read_plan(example())
    schedule = scheduled(plan)
    assert (majorant.verify(plan, schedule), set(warning_codes(schedule)) - {"late"}) == ([], set())
    assert read_plan(write_plan(plan)) == plan
