"""Work in several parts becomes several activities. The last keeps the id, and the others follow the plan's own."""

from collections.abc import Collection
from typing import NamedTuple

from msgspec.structs import replace

from majorant.model.choices import why_impossible, with_duration
from majorant.model.facts import state_of
from majorant.model.junctions import spelled_out
from majorant.model.parts import Part, at_pace, part_id, parts_of, whole_duration, work_left
from majorant.model.plan import SECOND, Activity, Link, Plan, Report


class Split(NamedTuple):
    """The ids of an activity's parts of work, in order. If its own is not the last, that is a wait for its finish."""

    work: tuple[str, ...]
    is_paused: bool = False


def split(plan: Plan) -> tuple[Plan, dict[str, Split]]:
    reports = plan.facts.reports
    unusual = [
        id for id, each in reports.items() if each.is_split or each.finished is None or each.progress or each.overtaken
    ]
    in_parts = [id for id in unusual if reports[id].is_split]
    bound = [id for id in unusual if state_of(reports[id]) == "started" and _to_finish(plan.activities[id].after)]
    if not in_parts and not bound:
        return plan, {}
    splitter = _Splitter(plan)
    for id in in_parts:
        splitter.into_parts(id)
    while waiting := [id for id in bound if splitter.waits_for_planned_work(id)]:
        for id in waiting:
            splitter.into_work_and_wait(id)
    return (splitter.plan() if splitter.splits else plan), splitter.splits


class _Splitter:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._activities, self._reports = dict(plan.activities), dict(plan.facts.reports)
        self._pins = dict(plan.facts.pins)
        self.splits: dict[str, Split] = {}

    def into_parts(self, id: str) -> None:
        activity, report = self._activities[id], self._reports[id]
        *earlier, last = parts = parts_of(activity, report)
        ids = [part_id(id, number) for number in range(len(earlier))]
        for each, part in zip(ids, earlier, strict=True):
            start, end = min(part.start or 0, part.end or 0), part.end or 0
            held = activity if start < end else replace(activity, uses=())
            self._add(each, held, Report(started=start, uses=part.uses if start < end else (), finished=end))
        left = work_left(self._plan, activity, report, parts)
        self.splits[id] = Split((*ids, id), last.is_waiting)
        if last.is_waiting:
            self._activities[id] = self._remainder(activity, last, left)
            del self._reports[id]
            if last.pause and self._pins.get(id, last.pause.at) < last.pause.at:
                del self._pins[id]
            return
        after = _to_finish(activity.after) + ((Link(ids[-1]),) if last.start is None else ())
        self._activities[id] = replace(with_duration(activity, max(left, SECOND), lambda _: None), after=after)
        since = last.start if last.start is not None else report.finished or 0
        progress = report.progress if report.progress and report.progress.at >= since else None
        finished = report.finished if state_of(report) == "finished" else None
        self._reports[id] = Report(started=last.start, uses=last.uses, progress=progress, finished=finished)

    def waits_for_planned_work(self, id: str) -> bool:
        """Whether running work has a link to its finish from work whose times are not known yet."""
        links = spelled_out(_to_finish(self._activities[id].after), self._plan.junctions)
        return state_of(self._reports.get(id)) == "started" and any(
            link.whole_contour or state_of(self._reports.get(self._source(link))) == "planned" for link in links
        )

    def into_work_and_wait(self, id: str) -> None:
        """It lets go of its resources once its own work is done, since what it waits for may need them."""
        activity, earlier = self._activities[id], self.splits[id].work[:-1] if id in self.splits else ()
        self._add(work := part_id(id, len(earlier)), activity, self._reports.pop(id))
        after = (Link(work), *_to_finish(activity.after))
        self._activities[id] = replace(
            activity, duration=0, uses=(), after=after, not_before=None, milestone="finish", as_late_as_possible=False
        )
        self._pins.pop(id, None)
        self.splits[id] = Split((*earlier, work))

    def plan(self) -> Plan:
        def relinked(links: tuple[Link, ...]) -> tuple[Link, ...]:
            return tuple(replace(link, predecessor=self._source(link)) for link in links)

        for id in self.splits:
            self._activities[id] = replace(self._activities[id], consumes=())  # its first part has taken that
        for id, activity in self._activities.items():
            if any(link.type[0] == "S" and link.predecessor in self.splits for link in activity.after):
                self._activities[id] = replace(activity, after=relinked(activity.after))
        junctions = {id: relinked(links) for id, links in self._plan.junctions.items()}
        next_up = {id: each for id, each in self._plan.facts.next_up.items() if self._activities[id].uses}
        facts = replace(self._plan.facts, reports=self._reports, pins=self._pins, next_up=next_up)
        return replace(self._plan, activities=self._activities, junctions=junctions, facts=facts)

    def _source(self, link: Link) -> str:
        """A link from a start leads from the first part."""
        is_from_a_part = link.type[0] == "S" and link.is_direct and link.predecessor in self.splits
        return self.splits[link.predecessor].work[0] if is_from_a_part else link.predecessor

    def _add(self, id: str, whole: Activity, report: Report) -> None:
        after = tuple(link for link in whole.after if link.type[1] == "S") if id == part_id(whole.id, 0) else ()
        self._activities[id] = replace(
            whole,
            id=id,
            after=after,
            uses=tuple(replace(use, same_as=None) for use in whole.uses),
            consumes=whole.consumes if id == part_id(whole.id, 0) else (),
            **dict.fromkeys(("due", "finish_not_before")),
            produces=(),
            tail=0,
        )
        self._reports[id] = report

    def _remainder(self, activity: Activity, part: Part, left: int) -> Activity:
        """Planned work, on any of its machines and at each one's pace."""
        assert part.pause is not None
        here = whole_duration(activity, part.uses)
        to_start = (replace(link, max_lag=None) for link in activity.after if link.type[1] == "S")
        retained = to_start if self._plan.replanning.out_of_sequence == "retain" else ()
        remainder = replace(
            with_duration(
                activity,
                at_pace(left, activity.duration, here),
                lambda o: o.duration and at_pace(left, o.duration, here),
            ),
            after=(*retained, *_to_finish(activity.after)),
            not_before=max(part.pause.at, part.pause.resumes or part.pause.at),
            as_late_as_possible=False,
        )
        return replace(remainder, interruptible=True) if why_impossible(self._plan, remainder) else remainder


def _to_finish(links: Collection[Link]) -> tuple[Link, ...]:
    return tuple(link for link in links if link.type[1] == "F")
