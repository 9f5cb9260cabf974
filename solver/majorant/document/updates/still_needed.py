"""The finished work that cannot be archived yet, since it binds the rest in a way that no plain bound can say."""

from collections.abc import Iterator, Mapping

from majorant.model.calendars import calendar_timeline
from majorant.model.choices import offered_to
from majorant.model.cycles import members_by_contour
from majorant.model.facts import start_of, state_of
from majorant.model.junctions import direct_links
from majorant.model.parts import held_by
from majorant.model.plan import Link, Micros, Plan, Resource, Work


def still_needed(plan: Plan, done: Mapping[str, Work]) -> set[str]:
    """`done` is all the finished work."""
    members, unfinished = members_by_contour(plan.activities.values()), plan.activities.keys() - done.keys()
    links = {id: list(direct_links(plan, activity, members)) for id, activity in plan.activities.items()}
    starts = ((id, start_of(report)) for id, report in plan.facts.reports.items() if id in unfinished)
    running = {id: start for id, start in starts if start is not None}
    needed = {id for id, work in done.items() if work.finish + plan.activities[id].tail > plan.facts.now}
    needed |= {link.predecessor for id in unfinished for link in links[id] if link.max_lag is not None}
    for resource in plan.resources.values():
        if resource.travel or resource.changeover:
            own = sorted((work for work in done.values() if resource.id in work.uses), key=lambda work: work.finish)
            needed.update(_last_setup(plan, resource, own, unfinished))
    if plan.replanning.out_of_sequence == "retain":
        needed |= _out_of_sequence(links, done, running)
    if plan.replanning.missing_reports == "presume":
        needed |= _evidence(plan, done, running, needed)
    return needed


def _out_of_sequence(
    links: Mapping[str, list[Link]], done: Mapping[str, Work], running: Mapping[str, Micros]
) -> set[str]:
    """What running work has had to wait for, and the finished work through which a link leads on."""
    begun, since = {id: work.start for id, work in done.items()} | dict(running), min(running.values(), default=None)
    holding = (links.keys() - done.keys()) | {
        link.predecessor
        for id, start in begun.items()
        for link in links[id]
        if since is not None and link.predecessor in done and done[link.predecessor].finish > max(start, since)
    }
    while more := {id for id in done.keys() - holding if any(link.predecessor in holding for link in links[id])}:
        holding |= more
    return holding


def _evidence(plan: Plan, done: Mapping[str, Work], running: Mapping[str, Micros], needed: set[str]) -> set[str]:
    """The work from which something is presumed of what stays in the plan."""
    reports, evidence = plan.facts.reports, set[str]()
    for id, start in running.items():
        held = {x for x in held_by(plan.activities[id], reports[id].uses) if plan.resources[x].capacity == 1}
        evidence |= {work.id for work in done.values() if work.finish > start and held.intersection(work.uses)}
    presumed = [done[id].finish for id in done.keys() & (needed | evidence) if state_of(reports.get(id)) != "finished"]
    return evidence | {id for id, work in done.items() if presumed and work.finish >= min(presumed)}


def _last_setup(plan: Plan, resource: Resource, own: list[Work], unfinished: set[str]) -> Iterator[str]:
    """The jobs that say where a machine is and what it is set up for, while its next job may have to wait for that."""
    trip, change = (
        max((time for row in (table or {}).values() for time in row.values()), default=0)
        for table in (resource.travel, resource.changeover)
    )
    ready = (own[-1].finish if own else 0) + trip
    timeline = calendar_timeline(plan, resource.calendar)
    ready = timeline.first_fit(ready, change)[1] if timeline and change else ready + change
    coming = [plan.activities[id] for id in unfinished if resource.id in offered_to(plan.activities[id])]
    for field in ("location",) * bool(trip) + ("family",) * bool(change):
        last = [work.id for work in own if getattr(plan.activities[work.id], field)][-1:]
        if last and (ready > plan.facts.now or not all(getattr(each, field) for each in coming)):
            yield from (*last, own[-1].id)
