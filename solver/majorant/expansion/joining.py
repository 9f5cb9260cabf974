"""Between a schedule with a row for each part of an activity, and one with a row for the activity."""

from collections.abc import Collection, Mapping
from itertools import groupby

from msgspec.structs import replace

from majorant.expansion.splitting import Split
from majorant.model.facts import state_of
from majorant.model.parts import whole_id
from majorant.model.plan import Plan
from majorant.model.schedule import Hold, Schedule, ScheduledActivity, Worked
from majorant.model.times import TimeScale

_REPORTED = Hold("reported")


def joined(schedule: Schedule, splits: Mapping[str, Split]) -> Schedule:
    """A resource's sequence has such an activity once, where its last part stands."""
    if not splits:
        return schedule
    rows = {row.id: row for row in schedule.activities}
    shown_as: dict[str, str | None] = {}
    for id, split in splits.items():
        whole, work = rows[id], [rows[part] if part == id else rows.pop(part) for part in split.work]
        shown_as |= dict.fromkeys(split.work[:-1]) | {split.work[-1]: id}
        rows[id] = replace(
            whole,
            start=work[0].start,
            state="finished" if whole.state == "finished" else "started",
            uses=work[-1].uses,
            held_by=work[-1].held_by,
            parts=tuple(Worked(part.start, part.finish, part.uses) for part in work),
            paused=split.is_paused,
        )
    for id, row in rows.items():
        if row.held_by.activity in shown_as:
            rows[id] = replace(row, held_by=replace(row.held_by, activity=whole_id(row.held_by.activity or "")))
    sequences = {
        name: shown
        for name, ids in schedule.sequences.items()
        if (shown := list(filter(None, map(shown_as.get, ids, ids))))
    }
    path = [id for id, _ in groupby(map(whole_id, schedule.critical_path))]
    rows |= {id: replace(rows[id], critical=True) for id in path}
    return replace(schedule, activities=tuple(rows.values()), sequences=sequences, critical_path=path)


def marked(schedule: Schedule, presumed: Collection[str]) -> Schedule:
    """Presumed times are only rough, so they are not held against the reports."""
    if not presumed:
        return schedule
    rows = tuple(replace(row, presumed=True) if row.id in presumed else row for row in schedule.activities)
    done = {row.id for row in rows if row.presumed and row.state == "finished"}
    clashes = ("overlap", "out_of_sequence")
    warnings = [each for each in schedule.warnings if each.code not in clashes or done.isdisjoint(each.activities)]
    return replace(schedule, activities=rows, warnings=warnings)


def with_last_parts(schedule: Schedule) -> Schedule:
    """With each activity in parts as its last part, which may be planned work or a wait for its finish."""
    if not any([row.parts for row in schedule.activities]):  # noqa: C419 (a list is quicker)
        return schedule
    return replace(schedule, activities=tuple(last_part(row) if row.parts else row for row in schedule.activities))


def last_part(row: ScheduledActivity) -> ScheduledActivity:
    """Of a row that has parts."""
    if len(row.parts) == 1 or row.parts[-1].finish != row.finish:
        return replace(row, start=row.finish, uses=(), state="planned")
    return replace(row, start=row.parts[-1].start, state="planned" if row.paused else row.state)


def taken_apart(schedule: Schedule, splits: Mapping[str, Split], plan: Plan) -> Schedule:
    """A row that does not agree with its parts is left as it is, for the verifier to refuse."""
    if not splits:
        return schedule
    rows: list[ScheduledActivity] = []
    sequences, added = {name: list(ids) for name, ids in schedule.sequences.items()}, set[str]()
    for row in schedule.activities:
        split = splits.get(row.id)
        if split is None or not _agrees(row, split):
            rows.append(row)
            continue
        whole = replace(row, start=row.finish, uses=(), state="planned")
        for id, part in zip(split.work, row.parts, strict=True):
            state = state_of(plan.facts.reports.get(id))
            if id == row.id:
                whole = replace(row, start=part.start, state=state)
                continue
            rows.append(
                ScheduledActivity(id, part.start, part.finish, 0, state != "finished", state, part.uses, _REPORTED)
            )
            for name in part.uses:
                others = sequences.get(name, [])
                sequences[name] = [*(each for each in others if each != row.id or id != split.work[-1]), id]
                added.add(name)
        rows.append(whole)
    read, start = TimeScale(plan).read_time, {row.id: row.start for row in rows}
    for name in added:
        sequences[name].sort(key=lambda id: read(start.get(id, schedule.now)))
    return replace(schedule, activities=tuple(rows), sequences=sequences)


def _agrees(row: ScheduledActivity, split: Split) -> bool:
    if len(row.parts) != len(split.work) or row.paused != split.is_paused or row.state == "planned":
        return False
    ends_with_its_work = split.work[-1] != row.id or row.finish == row.parts[-1].finish
    return (row.start, row.uses) == (row.parts[0].start, row.parts[-1].uses) and ends_with_its_work
