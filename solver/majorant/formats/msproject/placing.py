"""The links and constraints under which MS Project's own rules give our dates, and keep our sequence."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime

from msgspec import Struct, field

from majorant.formats.msproject.calendar_elements import fitted
from majorant.formats.sequence_links import sequence_links
from majorant.formats.wall_clock import WallClock
from majorant.formats.work_calendar import ALWAYS, WorkCalendar
from majorant.model.plan import SECOND, Activity, LinkType, Plan
from majorant.model.schedule import Schedule, ScheduledActivity

LAG_STEP = 6  # seconds: lags are tenths of a minute


class Arrow(Struct):
    type: LinkType
    lag: int = 0  # seconds
    elapsed: bool = False
    is_sequence: bool = False


class Placed(Struct, eq=False):
    activity: Activity
    scheduled: ScheduledActivity
    start: datetime
    finish: datetime
    calendar: WorkCalendar
    arrows: dict[str, Arrow] = field(default_factory=dict)  # by predecessor: MS Project allows one link to each
    is_driven: bool = False  # a link, or the project's start, gives it its start


def placed_tasks(plan: Plan, schedule: Schedule, clock: WallClock) -> dict[str, Placed]:
    tasks = {}
    for each in schedule.activities:
        activity = plan.activities[each.id]
        start, finish = (clock.moment(clock.scale.read_time(time)) for time in (each.start, each.finish))
        tasks[each.id] = Placed(activity, each, start, finish, fitted(clock.calendar_of(activity, each.uses)))
    for task, predecessor, arrow in _own_links(plan, tasks):
        rival = task.arrows.get(predecessor)
        if not rival or _slack(tasks[predecessor], task, arrow) < _slack(tasks[predecessor], task, rival):
            task.arrows[predecessor] = arrow
    spans = {id: (task.start, task.finish) for id, task in tasks.items()}
    for first, second in sequence_links(plan, schedule, spans, {id: task.arrows for id, task in tasks.items()}):
        tasks[second].arrows.setdefault(first, Arrow("FS", is_sequence=True))
    opening = clock.moment(0)
    for task in tasks.values():
        _fit(task, tasks, opening)
    return tasks


def _own_links(plan: Plan, tasks: Mapping[str, Placed]) -> Iterator[tuple[Placed, str, Arrow]]:
    members = defaultdict(list)
    for activity in plan.activities.values():
        for use in (use for use in activity.uses if len(use.options) == 1):
            members[use.options[0].resource].append(activity.id)
    for id, task in tasks.items():
        for link in task.activity.after:
            lag = link.lag // SECOND // LAG_STEP * LAG_STEP
            for predecessor in members[link.predecessor] if link.whole_contour else [link.predecessor]:
                if predecessor != id:
                    yield task, predecessor, Arrow(link.type, lag, link.elapsed)


def _fit(task: Placed, tasks: Mapping[str, Placed], opening: datetime) -> None:
    """MS Project counts a lag on the successor's calendar, so one may have to be shorter there to mean the same."""
    is_milestone = task.start == task.finish
    for id, arrow in task.arrows.items() if task.scheduled.state == "planned" else ():
        slack = _slack(tasks[id], task, arrow)
        if slack < 0:
            arrow.lag += slack // LAG_STEP * LAG_STEP
        # In closed time, only a milestone that is exactly at the link's end is sure to stay where it is.
        task.is_driven |= slack == 0 and not (is_milestone and _ends(tasks[id], task, arrow)[0] != task.start)
    if not task.arrows:
        task.is_driven = task.start == opening if is_milestone else task.calendar.worked(opening, task.start) == 0


def _slack(predecessor: Placed, task: Placed, arrow: Arrow) -> int:
    return (ALWAYS if arrow.elapsed else task.calendar).worked(*_ends(predecessor, task, arrow)) - arrow.lag


def _ends(predecessor: Placed, task: Placed, arrow: Arrow) -> tuple[datetime, datetime]:
    before = predecessor.finish if arrow.type[0] == "F" else predecessor.start
    return before, task.finish if arrow.type[1] == "F" else task.start
