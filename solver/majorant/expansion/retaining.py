"""Retained logic: work that was begun out of sequence does not free itself, or what follows, from its predecessors."""

from collections import defaultdict

from msgspec.structs import replace

from majorant.model.cycles import members_by_contour
from majorant.model.facts import last_worked, start_of, state_of
from majorant.model.junctions import direct_links
from majorant.model.parts import parts_of, with_pause
from majorant.model.plan import Activity, Link, Micros, Plan, Report, Step


def retained(plan: Plan) -> Plan:
    """Links lead on past finished work, and running work that is ahead of a predecessor is set aside."""
    if plan.replanning.out_of_sequence == "override" or not plan.facts.reports:
        return plan
    members, reports = members_by_contour(plan.activities.values()), dict(plan.facts.reports)
    links = {id: list(direct_links(plan, activity, members)) for id, activity in plan.activities.items()}
    inherited = _past_finished_work(plan, links)
    for id, report in plan.facts.reports.items():
        if state_of(report) == "started" and not parts_of(plan.activities[id], report)[-1].is_waiting:
            heard = last_worked(report) or start_of(report) or 0
            if any(
                _was_unmet(link, plan.facts.reports.get(link.predecessor), heard)
                for link in (*links[id], *inherited.get(id, ()))
            ):
                pause = Step(heard, "paused", resumes=report.progress.resumes if report.progress else None)
                reports[id] = with_pause(plan.activities[id], report, pause)
    relinked = {id: _also_after(plan.activities[id], more) for id, more in inherited.items()}
    return replace(plan, activities={**plan.activities, **relinked}, facts=replace(plan.facts, reports=reports))


def _was_unmet(link: Link, predecessor: Report | None, at: Micros) -> bool:
    """A lead allows a start ahead of the predecessor, so it is never held against running work."""
    if link.type[1] == "F" or link.lag < 0:
        return False
    if predecessor is None or state_of(predecessor) == "planned":
        return True
    if link.type == "SS":
        return (start_of(predecessor) or 0) > at
    return state_of(predecessor) != "finished" or (predecessor.finished or 0) > at


def _past_finished_work(plan: Plan, links: dict[str, list[Link]]) -> dict[str, list[Link]]:
    """By unfinished activity, the links that reach it through work which finished ahead of its own predecessors."""
    reports, followers = plan.facts.reports, defaultdict(list)
    for id, own in links.items():
        for link in own:
            followers[link.predecessor].append((id, link.type[1]))
    inherited: dict[str, list[Link]] = defaultdict(list)
    for id, report in reports.items():
        unmet = (link for link in links[id] if _was_unmet(link, reports.get(link.predecessor), report.finished or 0))
        for link in unmet if state_of(report) == "finished" else ():
            passed, stack = {id}, [id]
            while stack:
                for follower, end in followers[stack.pop()]:
                    if state_of(reports.get(follower)) != "finished":
                        inherited[follower].append(replace(link, type=link.type[0] + end, max_lag=None))
                    elif follower not in passed:
                        passed.add(follower)
                        stack.append(follower)
    return inherited


def _also_after(activity: Activity, links: list[Link]) -> Activity:
    return replace(activity, after=tuple(dict.fromkeys([*activity.after, *links])))
