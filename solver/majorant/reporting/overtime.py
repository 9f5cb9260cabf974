"""Overtime that is given to a resource, but that the plan's calendar shuts out."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache

from majorant.errors import Problem, shown
from majorant.model.calendars import ordinary_week
from majorant.model.choices import offered_to
from majorant.model.plan import DAY, Calendar, Span
from majorant.model.spans import merged, overlap
from majorant.problem.compiling import CompiledPlan


def shut_out_overtime(compiled: CompiledPlan) -> Iterator[Problem]:
    plan, layout = compiled.plan, compiled.layout
    if plan.calendar is None:
        return
    usual = plan.calendars[plan.calendar]
    longer = {
        id: each.calendar
        for id, each in plan.resources.items()
        if each.calendar and _has_overtime(plan.calendars[each.calendar], usual)
    }
    shut_out: dict[str, bool] = {}  # by resource: whether all the work that is left for it is on the plan's calendar
    for node in compiled.open if longer else ():
        if node < layout.count and (activity := plan.activities[layout.ids[node]]).resource_calendars:
            for id in filter(longer.__contains__, offered_to(activity)):
                shut_out[id] = shut_out.get(id, True) and activity.calendar in (None, usual.id)
    for id in (id for id in longer if shut_out.get(id)):
        message = (
            f"{shown(id)} has hours on {shown(longer[id])} in which the plan's calendar {shown(usual.id)} is closed, "
            f'so nothing is planned in them. To use them, give its activities "calendar": {shown(longer[id])}, '
            "or add them to the plan's calendar."
        )
        yield Problem("overtime_unused", message)


@lru_cache(maxsize=256)
def _has_overtime(own: Calendar, usual: Calendar) -> bool:
    """A calendar that only lists leave has none, though it is open at night."""
    if own.week and ordinary_week((own,)).open_time > ordinary_week((own, usual)).open_time:
        return True
    if any(merged(shifts) != overlap(merged(shifts), _hours_on(usual, day)) for day, shifts in own.exceptions):
        return True
    is_shortened = bool(own.closed) and overlap(own.closed, usual.closed) == list(own.closed) != list(usual.closed)
    return is_shortened and not (own.week or usual.week)


def _hours_on(calendar: Calendar, day: date) -> list[Span]:
    """From that day's midnight, with the shifts that reach into it and those of the next day."""
    exceptions, spans = dict(calendar.exceptions), list[Span]()
    for offset in (-1, 0, 1):
        other = date.fromordinal(min(max(day.toordinal() + offset, 1), date.max.toordinal()))
        shifts = exceptions.get(other, calendar.week[other.weekday()] if calendar.week else ((0, DAY),))
        spans += ((start + offset * DAY, end + offset * DAY) for start, end in shifts)
    return merged(spans)
