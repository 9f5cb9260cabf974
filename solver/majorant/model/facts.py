"""What follows from the standing reports."""

from collections.abc import Iterator

from majorant.model.plan import Facts, Micros, Plan, Report, Span
from majorant.model.schedule import State


def state_of(report: Report | None) -> State:
    if report is None:
        return "planned"
    progress = report.progress or report.overtaken
    if report.finished is not None:
        return "started" if progress and progress.at > report.finished and progress.remaining else "finished"
    return "planned" if report.started is None and report.presumed_start is None else "started"


def times_in(report: Report) -> Iterator[Micros]:
    progress_at = report.progress.at if report.progress else None
    return (at for at in (report.started, progress_at, report.finished, report.estimated) if at is not None)


def latest_reported(facts: Facts) -> Micros:
    return max(
        facts.clock,
        max((at for report in facts.reports.values() for at in times_in(report)), default=0),
        max((switch.at for switches in facts.switches.values() for switch in switches), default=0),
    )


def outages(plan: Plan, resource: str) -> list[Span]:
    """When a resource is down. An `up` ends the outage before it, whatever `until` had said."""
    spans: list[Span] = []
    awaits_up = open_ended = False
    for switch in plan.facts.switches.get(resource, ()):
        if switch.up:
            if awaits_up:
                spans[-1] = (spans[-1][0], switch.at)
            awaits_up = open_ended = False
            continue
        began = spans.pop()[0] if awaits_up and (open_ended or switch.at < spans[-1][1]) else switch.at
        awaits_up, open_ended = True, switch.until is None
        spans.append((began, _assumed_end(plan, switch.at) if switch.until is None else switch.until))
    return spans


def _assumed_end(plan: Plan, at: Micros) -> Micros:
    downtime = plan.replanning.assumed_downtime
    return at + (max(plan.facts.now - at, 0) // downtime + 1) * downtime
