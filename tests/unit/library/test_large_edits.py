"""One update must not make every later one dear. These count what is laid out, since tests are not timed."""

import tracemalloc

import pytest

import majorant
from majorant.document import read_plan, write_plan
from majorant.examples import mine
from majorant.library import plan_behind
from majorant.problem.compiling import CompiledPlan
from tests.stories import entry, link, plan_of, times, update, work

FAR_OFF = "2099-01-01T00:00"


def gated(count):
    first = [work(f"first-{n}", 1 + n % 7) for n in range(count)]
    gate = work("gate", 2, after=[link(each["id"], lag=n % 2) for n, each in enumerate(first)])
    return plan_of(*first, gate, *(work(f"second-{n}", 1, after=["gate"]) for n in range(count)))


def test_removing_a_gate_keeps_each_side_in_order_without_linking_every_pair():
    plan = gated(200)
    schedule = majorant.replan(plan, majorant.solve(plan), [update("removed", "gate")])
    assert len(CompiledPlan(plan_behind(plan, schedule)).instance.graph.arcs) == 400
    assert {times(schedule, f"second-{n}") for n in range(200)} == {(8, 9)}
    schedule = majorant.replan(plan, schedule, [update("duration", "first-4", duration=20)])
    assert (entry(schedule, "second-0").held_by.activity, schedule.critical_path[0]) == ("first-4", "first-4")
    assert (schedule.finish, majorant.verify(plan, schedule)) == (21, [])


def test_the_links_over_a_removed_gate_can_be_read_and_edited_like_any_others():
    plan = gated(5)
    edits = [update("removed", "gate"), update("unlinked", **{"from": "first-4", "to": "second-0"})]
    schedule = majorant.replan(plan, majorant.solve(plan), [update("duration", "first-4", duration=9), *edits])
    assert (times(schedule, "second-0"), times(schedule, "second-1")) == ((5, 6), (9, 10))
    written = read_plan(write_plan(plan_behind(plan, schedule)))
    assert majorant.solve(written).activities == schedule.activities


@pytest.mark.parametrize(
    "far_off",
    [
        update("down", resource="charger-1", until=FAR_OFF),
        update("pinned", mine(100)["activities"][-1]["id"], start=FAR_OFF),
        update("added", work("closure", 8, uses=["charger-1"], not_before=FAR_OFF)),
    ],
    ids=lambda each: each["type"],
)
def test_a_date_decades_away_lays_out_none_of_the_years_between(far_off):
    plan = read_plan(mine(100))
    schedule = majorant.solve(plan, time_limit=0)
    tracemalloc.start()
    try:
        schedule = majorant.replan(plan, schedule, [far_off], time_limit=0)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (schedule.finish[:4], majorant.verify(plan, schedule)) == ("2099", [])
    assert peak < 3_000_000
