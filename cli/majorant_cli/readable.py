"""A schedule in words and a table, for a person at a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from majorant.errors import Problem
from majorant.model.plan import Plan
from majorant.model.schedule import Hold, Number, Schedule, ScheduledActivity, Time
from majorant_cli.terminal import counted, cut_to_the_terminal, printable, table_lines

LONGEST_LIST = 12
WAITS_FOR = {
    "not_before": "its earliest start",
    "pin": "its pin",
    "as_late_as_possible": "its successors",
    "wait": "a better time",
}


def schedule_lines(schedule: Schedule, plan: Plan | None = None) -> Iterator[str]:
    """Every activity, then the orders. The summary comes last, where it stays on the screen."""
    if schedule.activities:
        yield from _activity_table(schedule, plan)
        yield ""
    if orders := {resource: order for resource, order in schedule.sequences.items() if order}:
        for resource, order in orders.items():
            yield printable(f"Order on {resource}: {_shortened(order, ', ')}")
        yield ""
    if schedule.critical_path:
        yield printable(f"Critical path: {_shortened(schedule.critical_path, ' > ')}")
    yield from summary_lines(schedule, plan)


def summary_lines(schedule: Schedule, plan: Plan | None = None) -> Iterator[str]:
    yield from warning_lines(schedule.warnings)
    if schedule.changes:
        yield printable(schedule.changes.summary)
    if schedule.lateness:
        late = counted(sum(bool(activity.late) for activity in schedule.activities), "activity", "activities")
        yield f"Late: {late}, by {_amount(schedule.lateness, plan)} in all"
    yield finish_line(schedule, plan)


def finish_line(schedule: Schedule, plan: Plan | None = None) -> str:
    finish, bound = schedule.finish, schedule.lower_bound
    shown = (
        f"{show_time(finish)}{f' {plan.timezone}' if plan else ''}"
        if isinstance(finish, str)
        else _amount(finish, plan)
    )
    if schedule.optimal:
        return f"Finish: {shown} (proved optimal)"
    if remaining := _between(schedule.now, bound):
        gap = _between(bound, finish) / remaining
        return f"Finish: {shown} ({gap:.1%} above the lower bound, {show_time(bound)})"
    return f"Finish: {shown}"


def warning_lines(warnings: Iterable[Problem]) -> Iterator[str]:
    return (f"Warning: {printable(warning.message)}" for warning in warnings)


def show_time(time: Time) -> str:
    """A date and time as the site's clocks show it, or a number."""
    if isinstance(time, str):
        moment = datetime.fromisoformat(time).replace(tzinfo=None)
        return moment.isoformat(" ", "seconds" if moment.second else "minutes")
    return str(time) if isinstance(time, int) else f"{time:.4f}".rstrip("0").rstrip(".")


def _activity_table(schedule: Schedule, plan: Plan | None) -> Iterator[str]:
    dated = isinstance(schedule.finish, str)
    under_way = any(activity.state != "planned" for activity in schedule.activities)
    rows: list[tuple[str, ...]] = [
        ("Activity", "Start", "Finish", "Float", "", "Late", "State", "Name", "Uses", "Waits for")
    ]
    for activity in sorted(schedule.activities, key=lambda activity: _between(schedule.now, activity.start)):
        name = plan.activities[activity.id].name if plan else None
        rows.append(_row(activity, name or "", under_way))
    return cut_to_the_terminal(table_lines(rows, right_aligned={3, 5} if dated else {1, 2, 3, 5}))


def _row(activity: ScheduledActivity, name: str, with_state: bool) -> tuple[str, ...]:
    return (
        activity.id,
        show_time(activity.start),
        show_time(activity.finish),
        "" if activity.state == "finished" else show_time(activity.float),
        "critical" if activity.critical else "",
        show_time(activity.late) if activity.late else "",
        activity.state if with_state else "",
        name,
        ", ".join(activity.uses),
        _waits_for(activity.held_by),
    )


def _waits_for(hold: Hold) -> str:
    after = f" after {hold.activity}" if hold.activity else ""
    if hold.kind == "calendar":
        return f"an opening{after}"
    if hold.kind == "resource":
        return f"{hold.resource}{after}{' and travel' if hold.travel else ''}"
    if hold.kind == "link":
        return hold.activity or "a link"
    return WAITS_FOR.get(hold.kind, "")


def _shortened(names: Sequence[str], separator: str) -> str:
    if len(names) <= LONGEST_LIST:
        return separator.join(names)
    return separator.join([*names[:3], f"({len(names) - 4:,} more)", names[-1]])


def _amount(number: Number, plan: Plan | None) -> str:
    if plan is None:
        return show_time(number)
    return f"{show_time(number)} {plan.unit.removesuffix('s') if number == 1 else plan.unit}"


def _between(earlier: Time, later: Time) -> float:
    """In seconds or the plan's unit: good for ratios and for sorting."""
    if isinstance(earlier, str) and isinstance(later, str):
        return (datetime.fromisoformat(later) - datetime.fromisoformat(earlier)).total_seconds()
    return float(later) - float(earlier)
