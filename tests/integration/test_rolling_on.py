"""Random plans with every rule are worked halfway and archived. That may change nothing of what is left."""

from random import Random

import majorant
from majorant.document import read_plan, write_plan
from majorant.errors import InputError
from majorant.library import plan_behind
from tests.oracles.random_plans import hour_of, seeds, time_at
from tests.oracles.rules import ruled_plan


def worked_halfway(chance):
    plan = ruled_plan(chance, sizes=(4, 7))
    schedule = majorant.solve(plan, time_limit=0)
    now = int(hour_of(plan, chance.choice(schedule.activities).finish)) + 1
    updates = [{"type": "committed"}, {"type": "clock", "at": time_at(plan, now)}]
    for row in schedule.activities:
        for type, at in (("started", row.start), ("finished", row.finish)):
            if hour_of(plan, at) < now:
                updates.append({"type": type, "activity": row.id, "at": at, "uses": list(row.uses), "reason": "wet"})
    return plan, majorant.replan(plan, schedule, updates, time_limit=0), time_at(plan, now)


def test_archiving_changes_no_open_work_and_no_review():
    archived = 0
    for seed in seeds(60):
        try:
            plan, before, now = worked_halfway(Random(seed))
        except InputError:
            continue  # the plan cannot be done at all
        after = majorant.replan(plan, before, {"type": "archived", "before": now}, time_limit=0)
        archived += len(before.activities) - len(after.activities)
        exported = read_plan(write_plan(plan_behind(read_plan(plan), after)))
        assert majorant.verify(plan, after) == [], seed
        assert majorant.review(exported, after) == majorant.review(plan, before), seed
        rows = {row.id: row for row in after.activities}
        assert all(times(rows[row.id]) == times(row) for row in before.activities if row.id in rows), seed
    assert archived > 30


def times(row):
    return row.start, row.finish, row.uses
