"""A webhook's small payloads: what has changed since its last delivery, and each resource's next jobs."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import msgspec
from msgspec.structs import replace

from majorant.model.plan import Plan
from majorant.model.schedule import Schedule, ScheduledActivity

Json = dict[str, Any]

NEXT_JOBS = 3  # of each resource, after those that it has in hand


def changes_payload(schedule: Schedule, last: Schedule | None, plan: Plan, in_doubt: Sequence[str] = ()) -> Json:
    """The schedule without the activities and sequences that `last` had already. Without `last`, it is `complete`."""
    before: dict[str, object] = {row.id: _work_of(row) for row in last.activities} if last else {}
    before |= dict.fromkeys(in_doubt)
    edited = schedule.changes.altered if schedule.changes else ()
    rows = [row for row in schedule.activities if before.pop(row.id, None) != _work_of(row) or row.id in edited]
    orders = last.sequences if last else {}
    sequences: dict[str, list[str]] = {name: [] for name in orders} | schedule.sequences
    if in_doubt:
        sequences, orders = {name: [] for name in plan.resources} | sequences, {}
    rest = replace(
        schedule, activities=(), sequences={name: ids for name, ids in sequences.items() if ids != orders.get(name)}
    )
    return rest.to_dict() | {"activities": _with_meta(rows, plan), "removed": list(before), "complete": last is None}


def activities_in(changes: Json) -> tuple[str, ...]:
    return (*(row["id"] for row in changes["activities"]), *changes["removed"])


def next_payload(schedule: Schedule, last: Schedule | None, plan: Plan, seen: int) -> Json | None:
    """None if `last` had the same next jobs. `seen` is the last revision that was looked at, whether sent or not.

    Overdue work slides with every tick, so the times do not count when only a tick has come since.
    """
    jobs, causes = _next_jobs(schedule), schedule.changes.causes if schedule.changes else ()
    is_tick = (schedule.revision or 0) <= seen + 1 and bool(causes) and all(cause.type == "clock" for cause in causes)
    if last and _outline(jobs, with_times=not is_tick) == _outline(_next_jobs(last), with_times=not is_tick):
        return None
    heading = {"plan": schedule.plan, "revision": schedule.revision, "now": schedule.now, "final": schedule.final}
    return heading | {"next": {name: _with_meta(jobs.get(name, ()), plan) for name in [*plan.resources, *jobs]}}


def _work_of(row: ScheduledActivity) -> tuple[object, ...]:
    """Not its float or its reason: one delay can change those of every activity."""
    return row.start, row.finish, row.state, row.uses, row.late, row.parts, row.paused, row.presumed


def _next_jobs(schedule: Schedule) -> dict[str, list[ScheduledActivity]]:
    rows = {row.id: row for row in schedule.activities if row.state != "finished"}
    jobs = {}
    for name, ids in schedule.sequences.items():
        # Work that has moved to another machine stays in the first one's sequence.
        left = [row for id in dict.fromkeys(ids) if (row := rows.get(id)) and name in row.uses]
        waiting = (row for row in left if not _is_in_hand(row))
        if left:
            jobs[name] = [*filter(_is_in_hand, left), *islice(waiting, NEXT_JOBS)]
    return jobs


def _is_in_hand(row: ScheduledActivity) -> bool:
    return row.state == "started" and not row.paused


def _outline(jobs: dict[str, list[ScheduledActivity]], with_times: bool) -> dict[str, list[object]]:
    return {
        name: [(row.id, _work_of(row) if with_times else _is_in_hand(row)) for row in rows]
        for name, rows in jobs.items()
    }


def _with_meta(rows: Iterable[ScheduledActivity], plan: Plan) -> list[Json]:
    metas = ((row, plan.activities[row.id].meta if row.id in plan.activities else None) for row in rows)
    return [msgspec.to_builtins(row) | ({"meta": meta} if meta else {}) for row, meta in metas]
