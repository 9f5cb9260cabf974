"""A schedule in words and a table, for a person at a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from majorant.errors import Problem
from majorant.formats.notes import MAY_BE_MISREAD
from majorant.model.plan import Order, Plan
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
    """Every activity and order, then the sequences. The summary comes last, where it stays on the screen."""
    if schedule.activities:
        yield from _activity_table(schedule, plan)
        yield ""
    if schedule.orders:
        yield from _order_table(schedule, plan)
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
        weighted = schedule.weighted_lateness
        weighed = (
            "" if weighted in (None, schedule.lateness) else f", or {show_time(weighted or 0)} weighted by priority"
        )
        yield f"Late: {_late(schedule)}, by {_amount(schedule.lateness, plan)} in all{weighed}"
    yield finish_line(schedule, plan)


def finish_line(schedule: Schedule, plan: Plan | None = None) -> str:
    finish, bound = schedule.finish, schedule.lower_bound
    shown = (
        f"{show_time(finish)}{f' {plan.timezone}' if plan else ''}"
        if isinstance(finish, str)
        else _amount(finish, plan)
    )
    if any(warning.code in MAY_BE_MISREAD for warning in schedule.warnings):
        return f"Finish: {shown} (of the plan as it was read: see the warnings)"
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


def _order_table(schedule: Schedule, plan: Plan | None) -> Iterator[str]:
    under_way = any(order.state != "planned" for order in schedule.orders)
    rows: list[tuple[str, ...]] = [("Order", "Start", "Finish", "Late", "Priority", "State", "Name")]
    for entry in schedule.orders:
        order = plan.orders[entry.id] if plan else Order(entry.id)
        times = (show_time(entry.start), show_time(entry.finish), show_time(entry.late) if entry.late else "")
        priority = "" if order.priority == 1 else show_time(order.priority)
        rows.append((entry.id, *times, priority, entry.state if under_way else "", order.name or ""))
    numbers = {3, 4} if isinstance(schedule.finish, str) else {1, 2, 3, 4}
    return cut_to_the_terminal(table_lines(rows, right_aligned=numbers))


def _late(schedule: Schedule) -> str:
    orders = sum(bool(order.late) for order in schedule.orders)
    activities = sum(bool(activity.late) for activity in schedule.activities)
    counts = ((orders, "order", "orders"), (activities, "activity", "activities"))
    return " and ".join(counted(*count) for count in counts if count[0])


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
    between = " and travel" * bool(hold.travel) + " and a changeover" * bool(hold.changeover)
    if hold.kind == "calendar":
        return f"an opening{after}{between if hold.changeover else ''}"
    if hold.kind == "resource":
        return f"{hold.resource}{after}{between}"
    if hold.kind == "location":
        return f"room at {hold.location}{after}"
    if hold.kind == "material":
        return f"the stock of {hold.material}{after}"
    if hold.kind == "max_lag":
        return f"the maximum lag to {hold.activity}" if hold.activity else "a maximum lag"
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
