"""Writing what the site has reported as the updates that would give it again."""

from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from majorant.model.facts import start_of, state_of
from majorant.model.parts import Part, parts_of
from majorant.model.plan import Activity, Micros, Plan, Report, Step
from majorant.model.times import TimeScale

Update = dict[str, Any]


def write_facts(plan: Plan) -> list[Update]:
    """Reports that were corrected or overtaken are left out."""
    return [
        {name: value for name, value in each.items() if value is not None} for each in _facts(plan, TimeScale(plan))
    ]


def _facts(plan: Plan, scale: TimeScale) -> Iterator[Update]:
    facts = plan.facts
    if facts.clock:
        yield {"type": "clock", "at": _time(facts.clock, scale)}
    for id, report in facts.reports.items():
        yield from _reports(plan.activities[id], report, scale)
    for id, start in facts.pins.items():
        yield {"type": "pinned", "activity": id, "start": _time(start, scale)}
    for id, resource in facts.next_up.items():
        yield {"type": "next", "activity": id, "resource": resource}
    for subject, by_id in (("resource", facts.switches), ("location", facts.closures)):
        for id, switch in ((id, switch) for id, switches in by_id.items() for switch in switches):
            times = {
                "from" if switch.is_announced else "at": _time(switch.at, scale),
                "until": _time(switch.until, scale),
            }
            said = {"amount": switch.amount, "reason": switch.reason, "note": switch.note}
            yield {"type": "up" if switch.up else "down", subject: id, **times, **said}


def _reports(activity: Activity, report: Report, scale: TimeScale) -> Iterator[Update]:
    def work(amount: Micros | None) -> object:
        return None if amount is None else scale.write_exactly(amount, scale.day_of(activity.calendar))

    def update(type: str, at: Micros, uses: tuple[str, ...] = (), **fields: object) -> Update:
        fields["ahead"] = (at in report.ahead and type != "duration") or None
        return {"type": type, "activity": activity.id, "at": _time(at, scale), "uses": list(uses) or None, **fields}

    def written(step: Step, uses: tuple[str, ...] = ()) -> Update:
        return update(step.type, step.at, uses, remaining=work(step.remaining), resumes=_time(step.resumes, scale))

    parts, progress = parts_of(activity, report), report.progress or report.overtaken
    if (start := start_of(report)) is not None:
        yield update("started", start, parts[0].uses, presumed=report.started is None or None)
    begins = {(part.begun_by.type, part.begun_by.at): part.uses for part in parts[1:] if part.begun_by}
    steps = [step for step in report.steps if _is_written(step, report, parts[0])]
    if progress and not any((step.type, step.at) == ("progress", progress.at) for step in steps):
        steps.insert(0, Step(progress.at, "progress", remaining=progress.remaining, resumes=progress.resumes))
    distinct = reversed(dict.fromkeys(replace(step, uses=(), scheduled=()) for step in reversed(steps)))
    worked = [written(step, begins.get((step.type, step.at), ())) for step in distinct]
    yield from worked if report.overtaken else ()
    if report.estimated is not None:
        own = {option.resource: work(option.duration) for option in report.planned_on}
        planned = work(report.planned) if own or report.planned != activity.duration else None
        yield update(
            "duration", report.estimated, duration=work(activity.duration), planned=planned, planned_on=own or None
        )
    yield from () if report.overtaken else worked
    if report.finished is not None:
        yield update("finished", report.finished, report.uses if state_of(report) == "finished" else ())


def _is_written(step: Step, report: Report, first: Part) -> bool:
    """Beside the start, the latest progress and the finish, only the pauses and what follows the first part."""
    if step.type == "paused" or first.end is None:
        return step.type == "paused"
    if step.type == "started":
        return step.at > first.end or (step.at == first.end and step.at != report.started)
    return step.type == "progress" and step.remaining is not None


def _time(time: Micros | None, scale: TimeScale) -> object:
    return None if time is None else scale.write_time_exactly(time)
