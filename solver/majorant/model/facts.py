"""What follows from the standing reports."""

from collections.abc import Iterator

from majorant.model.plan import Facts, Micros, Report
from majorant.model.schedule import State


def state_of(report: Report | None) -> State:
    """Work that is set aside counts as started."""
    if report is None:
        return "planned"
    progress = report.progress or report.overtaken
    if report.finished is not None:
        return "started" if progress and progress.at > report.finished and progress.remaining else "finished"
    return "planned" if report.started is None and report.presumed_start is None else "started"


def start_of(report: Report) -> Micros | None:
    return report.presumed_start if report.started is None else report.started


def events_in(report: Report) -> Iterator[tuple[str, Micros]]:
    """The type and the time of each report that stands. A start that was corrected does not."""
    progress = report.progress or report.overtaken
    times = {"started": report.started, "progress": progress.at if progress else None, "finished": report.finished}
    yield from ((type, at) for type, at in (*times.items(), ("duration", report.estimated)) if at is not None)
    pauses = [step.at for step in report.steps if step.type == "paused"]
    if pauses:
        yield from (("paused", at) for at in pauses)
        resumed = {sum(at < step.at for at in pauses): step.at for step in report.steps if step.type == "started"}
        yield from (("started", at) for at in resumed.values())


def last_heard(report: Report) -> Micros | None:
    return max((at for _, at in events_in(report)), default=None)


def last_worked(report: Report) -> Micros | None:
    """As `last_heard`, but a new estimate does not say that any work was done."""
    return max((at for type, at in events_in(report) if type != "duration"), default=None)


def latest_reported(facts: Facts) -> Micros:
    """Of the reports that carried a time of their own."""
    of_work = (
        at
        for each in facts.reports.values()
        for type, at in events_in(each)
        if (type, at) not in each.undated and at not in each.ahead
    )
    switches = (switch for switches in (*facts.switches.values(), *facts.closures.values()) for switch in switches)
    return max(facts.clock, *of_work, *(each.at for each in switches if not (each.is_announced or each.is_undated)), 0)
