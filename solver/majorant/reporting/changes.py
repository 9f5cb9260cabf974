"""The account of what changed since the last revision, and why."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from majorant.errors import listed, shown
from majorant.model.schedule import Cause, Changes, Schedule
from majorant.model.times import BadValue
from majorant.problem.compiling import CompiledPlan
from majorant.problem.instance import Cost

CAUSES_KEPT = 100

_CAUSE_IN_WORDS = {
    "plan": "The plan was replaced",
    "undo": "A write was undone",
    "duration": "The duration of {} changed",
    "started": "{} started",
    "progress": "Progress was reported on {}",
    "finished": "{} finished",
    "retracted": "A report was withdrawn",
    "down": "{} went down",
    "up": "{} is up again",
    "pinned": "{} was pinned",
    "unpinned": "{} was unpinned",
    "added": "{} was added",
    "removed": "{} was removed",
    "linked": "A link to {} was added",
    "unlinked": "A link to {} was removed",
    "clock": "Time moved on",
}


def causes_of(updates: Iterable[Mapping[str, Any]]) -> tuple[Cause, ...]:
    def name(value: object) -> str | None:
        return name(value.get("id")) if isinstance(value, dict) else None if value is None else str(value).strip()

    return tuple(
        Cause(
            update["type"].strip().lower(), name(update.get("activity", update.get("to"))), name(update.get("resource"))
        )
        for update in updates
    )


def find_changes(
    compiled: CompiledPlan, old: Schedule, new: Schedule, causes: Sequence[Cause], in_old_order: Cost, cost: Cost
) -> Changes:
    """`old` may lack work that was finished then, as long as nothing has been reported on it since."""
    plan, scale, number = compiled.plan, compiled.layout.scale, compiled.layout.number
    try:
        finish_moved = cost.finish - scale.read_time(old.finish)
    except BadValue:  # the plan gained or lost its dates
        finish_moved = 0
    rows, moved, reassigned = new.activities, 0, []
    for then in old.activities:
        if (node := number.get(then.id)) is not None:
            now = rows[node]
            moved += then.start != now.start or then.finish != now.finish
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
    saved, lateness_saved = in_old_order.finish - cost.finish, in_old_order.lateness - cost.lateness
    sentences = [
        _causes_in_words(causes),
        f"The finish is {scale.in_words(abs(finish_moved))} {'later' if finish_moved > 0 else 'earlier'}."
        if finish_moved
        else "The finish is unchanged.",
        f"Reordered: {listed(list(lifted))}." if lifted else "",
        f"Moved to other resources: {listed(reassigned)}." if reassigned else "",
        f"That saves {scale.in_words(saved)} against the old order." if saved > 0 else "",
        f"That avoids {scale.in_words(lateness_saved)} of lateness." if lateness_saved > 0 else "",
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


def _causes_in_words(causes: Sequence[Cause]) -> str:
    if len(causes) > 2:
        counts = Counter(cause.type for cause in causes)
        return f"{len(causes):,} updates arrived ({', '.join(f'{count:,} {type}' for type, count in counts.items())})."
    return " ".join(
        _CAUSE_IN_WORDS[cause.type].format(shown(cause.activity or cause.resource)) + "." for cause in causes
    )
