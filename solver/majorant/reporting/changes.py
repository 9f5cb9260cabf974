"""The account of what changed since the last revision, and why."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from majorant.errors import listed, shown
from majorant.model.parts import whole_id
from majorant.model.schedule import Cause, Changes, Schedule
from majorant.model.times import BadValue
from majorant.problem.compiling import CompiledPlan
from majorant.problem.instance import Cost
from majorant.reporting.differences import Differences

CAUSES_KEPT = 100

_CAUSE_IN_WORDS = {
    "plan": "The plan was replaced",
    "undo": "A write was undone",
    "duration": "The duration of {} changed",
    "started": "{} started",
    "progress": "Progress was reported on {}",
    "paused": "{} was set aside",
    "finished": "{} finished",
    "retracted": "A report was withdrawn",
    "down": "{} went down",
    "up": "{} is up again",
    "pinned": "{} was pinned",
    "next": "{} was chosen as next",
    "changed": "{} was changed",
    "unpinned": "{} was unpinned",
    "added": "{} was added",
    "removed": "{} was removed",
    "linked": "A link to {} was added",
    "unlinked": "A link to {} was removed",
    "committed": "The schedule was committed",
    "archived": "Finished work was archived",
    "clock": "Time moved on",
}
_OF_A_PLACE = {"down": "{} was closed", "up": "{} is open again"}


def causes_of(updates: Iterable[Mapping[str, Any]]) -> tuple[Cause, ...]:
    def name(value: object) -> str | None:
        return name(value.get("id")) if isinstance(value, dict) else None if value is None else str(value).strip()

    return tuple(
        Cause(
            update["type"].strip().lower(),
            name(update.get("activity", update.get("to"))),
            name(update.get("resource")),
            name(update.get("calendar")) if "to" not in update else None,
            *(name(update.get(kind)) for kind in ("location", "material", "order")),
        )
        for update in updates
    )


def find_changes(
    compiled: CompiledPlan,
    old: Schedule,
    new: Schedule,
    causes: Sequence[Cause],
    differences: Differences,
    costs: tuple[Cost, Cost],
) -> Changes:
    """`costs` are that of the old orders, and the new schedule's.

    `old` may lack work that was finished then, as long as nothing has been reported on it since.
    """
    in_old_order, cost = costs
    plan, scale, number = compiled.plan, compiled.layout.scale, compiled.layout.number
    try:
        finish_moved = cost.finish - scale.read_time(old.finish)
        now_moved = plan.facts.now - scale.read_time(old.now)
    except BadValue:  # the plan gained or lost its dates
        finish_moved = now_moved = 0
    rows, moved, reassigned = new.activities, 0, []
    for then in old.activities:
        if (node := number.get(then.id)) is not None:
            now = rows[node]
            moved += then.finish != now.finish or (then.start != now.start and (not then.parts or now.uses != ()))
            if then.uses != now.uses and now.state == "planned" and then.uses and now.uses:
                reassigned.append(now.id)
    reassigned.sort(key=number.__getitem__)

    def planned(order: list[str]) -> list[str]:
        """On a contour, planned work comes last."""
        return order[bisect_left(order, True, key=lambda id: rows[number[id]].state == "planned") :]

    lifted = {
        resource: count
        for resource, order in new.sequences.items()
        if plan.resources[resource].capacity == 1
        and order != (old_order := old.sequences.get(resource, []))
        and (count := _lifted_out(old_order, planned(order)))
    }
    saved = in_old_order.finish - cost.finish
    lateness_saved = round((in_old_order.lateness - cost.lateness) * compiled.layout.priority_of_a_weight)
    work, weighted = differences.work, "weighted " * any(each != 1 for each in compiled.layout.priorities.values())
    archived = {each.id for each in plan.facts.history.archive} if differences.dropped else ()
    sentences = [
        _causes_in_words(causes),
        *(_differences_in_words(differences) if not causes or Cause("plan") in causes else ()),
        f"The work has {'grown' if work > 0 else 'shrunk'} by {scale.in_words(abs(work))}." if work else "",
        f"The finish is {scale.in_words(abs(finish_moved))} {'later' if finish_moved > 0 else 'earlier'}."
        if finish_moved
        else "The finish is unchanged.",
        _waiting_for_the_clock(compiled, new) if finish_moved > 0 and now_moved > 0 else "",
        f"Reordered: {listed(list(lifted))}." if lifted else "",
        f"Moved to other resources: {listed(reassigned)}." if reassigned else "",
        f"That saves {scale.in_words(saved)} against the old order." if saved > 0 else "",
        f"That avoids {scale.in_words(lateness_saved)} of {weighted}lateness." if lateness_saved > 0 else "",
        "That avoids a shortage." if cost.shortages < in_old_order.shortages else "",
        "" if lifted or reassigned else "Every order is kept.",
    ]
    return Changes(
        summary=" ".join(filter(None, sentences)),
        causes=tuple(causes[-CAUSES_KEPT:]),
        previous_finish=old.finish,
        finish_moved=scale.write_duration(finish_moved),
        finish_in_old_order=scale.write_time(in_old_order.finish),
        saved=scale.write_duration(saved),
        lateness_saved=scale.write_duration(lateness_saved),
        moved=moved,
        reordered=tuple(lifted),
        reorderings=sum(lifted.values()) + len(reassigned),
        reassigned=tuple(reassigned),
        now_moved=scale.write_duration(now_moved),
        work_changed=scale.write_duration(differences.work),
        added=differences.added,
        removed=differences.removed,
        altered=differences.altered,
        dropped=tuple(id for id in differences.dropped if id not in archived),
    )


def _lifted_out(old: list[str], new: list[str]) -> int:
    """Of the activities in both orders, those outside a longest common subsequence."""
    place = {id: position for position, id in enumerate(old)}
    places = [place[id] for id in new if id in place]
    ends: list[int] = []
    for position in places:
        at = bisect_left(ends, position)
        ends[at : at + 1] = [position]
    return len(places) - len(ends)


def _waiting_for_the_clock(compiled: CompiledPlan, schedule: Schedule) -> str:
    """If the critical path begins with work that is behind only because it has not been reported."""
    if not schedule.critical_path:
        return ""
    node = compiled.layout.number[schedule.critical_path[0]]
    row = schedule.activities[node]
    if node in compiled.overrunning:
        return f"The clock moved it: {shown(whole_id(row.id))} is not reported finished."
    return f"The clock moved it: {shown(row.id)} is not reported begun." if row.held_by.kind == "now" else ""


def _differences_in_words(differences: Differences) -> Iterator[str]:
    lists = differences.added, differences.removed, differences.altered, differences.dropped
    for what, ids, count in zip(
        ("Added", "Removed", "Altered", "Reports dropped"), lists, differences.counts, strict=True
    ):
        if ids:
            yield f"{what}: {listed(ids)}." if count == len(ids) else f"{what}: {count:,} activities."


def _causes_in_words(causes: Sequence[Cause]) -> str:
    if len(causes) > 2:
        counts = Counter(cause.type for cause in causes)
        return f"{len(causes):,} updates arrived ({', '.join(f'{count:,} {type}' for type, count in counts.items())})."
    words = ((_OF_A_PLACE if cause.location else {}).get(cause.type) or _CAUSE_IN_WORDS[cause.type] for cause in causes)
    return " ".join(f"{each.format(shown(cause.subject))}." for each, cause in zip(words, causes, strict=True))
