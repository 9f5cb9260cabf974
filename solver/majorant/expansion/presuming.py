"""What other reports imply, where a report is missing. It is worked out afresh for each revision, and never stored."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from majorant.errors import Problem, shown
from majorant.model.cycles import members_by_contour
from majorant.model.downtime import outages
from majorant.model.facts import last_worked, start_of, state_of
from majorant.model.junctions import direct_links
from majorant.model.parts import expected_finish, held_by, parts_of, timeline_of, whole_duration, with_parts, with_pause
from majorant.model.plan import Micros, Plan, Report, Step, Switch
from majorant.model.times import TimeScale


def presumed(plan: Plan) -> tuple[Plan, set[str]]:
    """The plan with what is implied, and the activities that this concerns. With `ask`, it only gains warnings."""
    plan = _with_machines_up(plan)
    if plan.replanning.missing_reports == "ask":
        return plan, set()
    implied = _finished_predecessors(plan)
    implied |= _displaced_work(plan, implied)
    return replace(plan, facts=replace(plan.facts, reports={**plan.facts.reports, **implied})), set(implied)


def _with_machines_up(plan: Plan) -> Plan:
    switches, warnings, presumes = dict(plan.facts.switches), [], plan.replanning.missing_reports == "presume"
    for resource in (id for id in plan.facts.switches if plan.resources[id].capacity == 1):
        for since, until in outages(plan, resource):
            if (presumes or until > plan.facts.now) and (
                begun := min(_begun_on(plan, resource, since, until), default=None)
            ):
                at, id = begun
                fact = f"{shown(id)} began on {shown(resource)} at {TimeScale(plan).write_time(at)}"
                if presumes:
                    switches[resource] = tuple(sorted([*switches[resource], Switch(at, up=True)], key=lambda s: s.at))
                if until > plan.facts.now:
                    ask = Problem("missing_report", f'{fact}, though that is down. Report "up" if it works.', (id,))
                    warnings.append(Problem("presumed", f"{fact}, so that is presumed up.", (id,)) if presumes else ask)
    if not warnings and switches == plan.facts.switches:
        return plan
    return replace(plan, facts=replace(plan.facts, switches=switches), warnings=(*plan.warnings, *warnings))


def _begun_on(plan: Plan, resource: str, since: Micros, until: Micros) -> Iterator[tuple[Micros, str]]:
    for id, report in plan.facts.reports.items():
        if report.finished is None or report.finished > since:
            yield from ((at, id) for at, names in _beginnings(plan, id) if since < at < until and resource in names)


def _beginnings(plan: Plan, id: str) -> list[tuple[Micros, tuple[str, ...]]]:
    """When work was reported to begin or be taken up, and on what. Work only reported finished took its duration."""
    activity, report = plan.activities[id], plan.facts.reports[id]
    if report.is_split:
        parts = parts_of(activity, report)
        begun = [(report.started, parts[0]), *((part.start, part) for part in parts[1:])]
        return [(at, held_by(activity, part.uses)) for at, part in begun if at is not None]
    start = report.started
    if start is None and report.finished is not None:
        start = report.finished - whole_duration(activity, report.uses)
    return [] if start is None else [(start, held_by(activity, report.uses))]


def _finished_predecessors(plan: Plan) -> dict[str, Report]:
    """A predecessor on which work was reported after its successor began is left as it is."""
    reports, members = plan.facts.reports, members_by_contour(plan.activities.values())
    implied: dict[str, Report] = {}
    begun = [id for id, report in reports.items() if state_of(report) != "planned"]
    while begun:
        id = begun.pop()
        for link in direct_links(plan, plan.activities[id], members):
            report = reports.get(other := link.predecessor) or Report()
            if link.type != "FS" or link.lag < 0 or state_of(report) == "finished":
                continue
            began = min(_began(plan, id, implied.get(id) or reports[id]), plan.facts.now)
            heard = last_worked(report)
            if heard is not None and (
                heard > began or (heard == began and report.progress and report.progress.remaining)
            ):
                continue
            done = _ended_by(plan, other, report, max(began - link.lag, heard or start_of(report) or 0))
            if other not in implied or (done.finished or 0) < (implied[other].finished or 0):
                implied[other] = done
                begun.append(other)
    return implied


def _began(plan: Plan, id: str, report: Report) -> Micros:
    if (start := start_of(report)) is not None:
        return start
    activity, finish = plan.activities[id], report.finished or 0
    work, timeline = whole_duration(activity, report.uses), timeline_of(plan, activity, report.uses)
    return max(0, timeline.opening(timeline.worked(finish) - work) if timeline and work else finish - work)


def _ended_by(plan: Plan, id: str, report: Report, time: Micros) -> Report:
    """Finished when it was expected to be, if that is no later than this time."""
    activity = plan.activities[id]
    if state_of(report) == "started" and not report.is_split:
        time = max(min(time, expected_finish(plan, activity, report)), last_worked(report) or 0)
    steps = (*(step for step in report.steps if step.type != "finished"), Step(time, "finished"))
    return with_parts(activity, replace(report, finished=time, steps=steps))


def _displaced_work(plan: Plan, implied: Mapping[str, Report]) -> dict[str, Report]:
    """Running work whose machine has since begun other work."""
    reports = plan.facts.reports
    running = [id for id, report in reports.items() if state_of(report) == "started" and id not in implied]
    since = min((start_of(reports[id]) or 0 for id in running), default=plan.facts.now)
    busy: dict[str, list[tuple[Micros, bool, str]]] = defaultdict(list)  # by contour: when, whether it began, and what
    for id, report in reports.items():
        if report.finished is None or report.finished >= since:
            worked = [(at, True, names) for at, names in _beginnings(plan, id)]
            if report.progress and not report.is_split:
                worked.append((report.progress.at, False, held_by(plan.activities[id], report.uses)))
            for at, began, names in worked:
                for name in (name for name in names if plan.resources[name].capacity == 1):
                    busy[name].append((at, began, id))
    displaced = {}
    for id in running:
        activity, report = plan.activities[id], reports[id]
        part, heard = parts_of(activity, report)[-1], last_worked(report) or 0
        others = (each for name in held_by(activity, part.uses) for each in busy[name] if each[2] != id)
        later = [at for at, began, _ in others if at > heard or (began and at == heard > (part.start or 0))]
        if part.is_waiting or not later or (at := min(later)) > plan.facts.now:
            continue
        if report.progress and expected_finish(plan, activity, report) > at:
            displaced[id] = with_pause(activity, report, Step(at, "paused"))
        else:
            displaced[id] = _ended_by(plan, id, report, at)
    return displaced
