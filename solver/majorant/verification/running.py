"""The finish of work that is under way."""

from collections.abc import Iterator

from majorant.errors import Problem
from majorant.model.plan import Micros, Report
from majorant.verification.choices import Choice
from majorant.verification.links import Links
from majorant.verification.readback import Readback
from majorant.verification.working_time import WorkingTime


def check_running(table: Readback, row: int, report: Report, choices: list[Choice]) -> Iterator[Problem]:
    activity, held, start, finish = table.activities[row], table.rows[row].uses, table.starts[row], table.finishes[row]
    if progress := report.progress:
        since = max(time for time in (start, progress.at, progress.resumes) if time is not None)
        amounts = [progress.remaining]
    else:
        since = start
        amounts = [activity.duration if choice.duration is None else choice.duration for choice in choices]
    breakdowns = table.calendars.of_breakdowns(held, activity.location)
    calendar = table.calendars.of_work(activity, held) if activity.interruptible else breakdowns
    if not _is_allowed(table, row, finish):
        yield table.fault("link", row, "has started, and ends sooner than a link or its earliest finish allows")
    is_held_back, now = not _is_allowed(table, row, finish - 1), table.plan.facts.now

    def may_end(work: Micros) -> bool:
        if not _is_done(calendar, since, work, finish):
            return False
        if not _is_done(calendar, since, work, now - 1):
            return finish >= now and (is_held_back or not _is_done(calendar, since, work, finish - 1))
        back = breakdowns.last_moment(now, 0) if breakdowns else now  # overdue work needs its machines once more
        return finish == back or (finish > back and is_held_back)

    if not any(map(may_end, amounts)):
        work = f"{table.in_units(amounts[0])} of work from {table.show(since)}"
        yield table.fault("duration", row, f"has started, and must end after {work}, or now if that is later")


def _is_done(calendar: WorkingTime | None, since: Micros, work: Micros, time: Micros) -> bool:
    return time >= since and (calendar.worked(since, time, work) if calendar else time - since) >= work


def _is_allowed(table: Readback, row: int, finish: Micros) -> bool:
    """By its earliest finish, and by the links to its finish from work that has begun."""
    activity, links = table.activities[row], Links(table)
    sources = (each for link in activity.after if link.type[1] == "F" for each in links.sources(link))
    is_kept = all(
        links.is_kept(link, source, finish) for link, source in sources if table.rows[source].state != "planned"
    )
    return is_kept and (activity.finish_not_before is None or finish >= activity.finish_not_before)
