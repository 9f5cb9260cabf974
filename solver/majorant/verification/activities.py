"""Each activity by itself: its state, what it holds, how long it works, and how soon it may start."""

from collections.abc import Iterator

from majorant.errors import Problem
from majorant.model.plan import Micros, Report, Use
from majorant.model.schedule import State
from majorant.verification.choices import AS_WRITTEN, Choice, can_take_no_time, choices_holding
from majorant.verification.readback import Readback
from majorant.verification.running import check_running
from majorant.verification.working_time import WorkingTime


def check_activities(table: Readback) -> Iterator[Problem]:
    facts, calendars = table.plan.facts, table.calendars
    known: dict[tuple[tuple[Use, ...], tuple[str, ...]], list[Choice]] = {}
    activities, rows, reports, starts, finishes = (
        table.activities,
        table.rows,
        table.reports,
        table.starts,
        table.finishes,
    )
    for row in table.todo:
        activity, scheduled, report, start, finish = (
            activities[row],
            rows[row],
            reports[row],
            starts[row],
            finishes[row],
        )
        state = "planned" if report is None else _state(report)
        if scheduled.state != state:
            yield table.fault("state", row, f"is shown as {scheduled.state}, but by the reports it is {state}")
        if finish < start:
            yield table.fault("duration", row, "finishes before it starts")
            continue

        uses, held = activity.uses, scheduled.uses
        choices = known.get((uses, held)) or known.setdefault((uses, held), choices_holding(uses, held))
        calendar = calendars.of_work(activity, held) if calendars.ever_close else None

        if report is not None and state != "planned":
            yield from _check_reported(table, row, report, choices)
            continue
        if start < facts.now:
            yield table.fault("now", row, f"has not started, yet starts before now, {table.show(facts.now)}")
        if activity.not_before is not None and start < activity.not_before:
            yield table.fault("not_before", row, f"may not start before {table.show(activity.not_before)}")
        if activity.finish_not_before is not None and finish < activity.finish_not_before:
            yield table.fault("not_before", row, f"may not finish before {table.show(activity.finish_not_before)}")
        if start == finish:
            yield from _check_instant(table, row, calendar)
        elif (
            choices is not AS_WRITTEN
            or finish - start != activity.duration
            or (calendar and not calendar.is_open(start, finish))
        ):
            yield from _check_work(table, row, choices, calendar)
    for uses, held in known:
        if any(use.skill for use in uses):
            yield from _check_skills(table, uses, held)
    if any(len(use.options) > 1 or use.same_as for uses, _ in known for use in uses):
        yield from _check_same(table)
    yield from _check_pins(table)
    yield from _check_chosen(table)


def _state(report: Report) -> State:
    progress = report.progress or report.overtaken
    if report.finished is not None and not (progress and progress.at > report.finished and progress.remaining > 0):
        return "finished"
    if report.started is None and report.presumed_start is None and progress is None:
        return "planned"
    return "started"


def _check_instant(table: Readback, row: int, calendar: WorkingTime | None) -> Iterator[Problem]:
    activity, start = table.activities[row], table.starts[row]
    if not can_take_no_time(activity.uses, activity.duration):
        yield table.fault("duration", row, "is given no time for its work")
    elif table.rows[row].uses:
        yield table.fault("uses", row, "takes no time, so it holds nothing")
    elif activity.milestone == "start" and calendar and not calendar.is_open(start, start + 1):
        yield table.fault("calendar", row, "is a start milestone in closed time")


def _check_work(table: Readback, row: int, choices: list[Choice], calendar: WorkingTime | None) -> Iterator[Problem]:
    activity, start, finish = table.activities[row], table.starts[row], table.finishes[row]
    if not choices:
        yield _wrong_resources(table, row)
        return
    unbroken = calendar is None or calendar.is_open(start, finish)
    worked = finish - start if unbroken else _worked(calendar, start, finish)
    for choice in choices:
        duration = activity.duration if choice.duration is None else choice.duration
        if worked == duration > 0:
            break
    else:
        yield table.fault("duration", row, f"works for {table.in_units(worked)}, not {table.in_units(duration)}")
        return
    if choice.amounts:
        table.amounts[row] = choice.amounts
    if unbroken or calendar is None:
        return
    if not calendar.is_open(start, start + 1):
        yield table.fault("calendar", row, f"starts in closed time, at {table.show(start)}")
    elif not activity.interruptible and not calendar.is_open(start, start + worked):
        yield table.fault("interrupted", row, "is uninterruptible, but pauses over closed time")
    if not calendar.is_open(finish - 1, finish):
        table.overhanging.add(row)


def _check_reported(table: Readback, row: int, report: Report, choices: list[Choice]) -> Iterator[Problem]:
    activity, held, start, finish = table.activities[row], table.rows[row].uses, table.starts[row], table.finishes[row]
    is_finished = _state(report) == "finished"
    if report.started is not None:
        if start != report.started:
            yield table.fault("fact", row, f"was reported to start at {table.show(report.started)}")
    elif report.presumed_start is not None:
        presumed = min(report.presumed_start, finish) if is_finished else report.presumed_start
        if start != presumed:
            yield table.fault("fact", row, f"counts as started at {table.show(presumed)}")

    if not held and (start == finish or can_take_no_time(activity.uses, activity.duration)):
        choices = choices or [Choice(0, None)]
    elif not choices:
        yield _wrong_resources(table, row)
        return
    elif not set(report.uses) <= set(held):
        yield table.fault("fact", row, f"was reported to run on {', '.join(report.uses)}")
    if choices[0].amounts:
        table.amounts[row] = choices[0].amounts

    if is_finished:
        if report.finished is not None and finish != report.finished:
            yield table.fault("fact", row, f"was reported to finish at {table.show(report.finished)}")
        return
    yield from check_running(table, row, report, choices)


def _worked(calendar: WorkingTime | None, start: Micros, end: Micros) -> Micros:
    return end - start if calendar is None else calendar.worked(start, end)


def _wrong_resources(table: Readback, row: int) -> Problem:
    held = ", ".join(table.rows[row].uses) or "nothing"
    return table.fault("uses", row, f"holds {held}, which is not one of its choices of resources")


def _check_skills(table: Readback, uses: tuple[Use, ...], held: tuple[str, ...]) -> Iterator[Problem]:
    """From the resources' own lists, and not from the options that the reader made of them."""
    resources = table.plan.resources
    for skill in {use.skill for use in uses if use.skill} if held else ():
        having = sum(name in resources and skill in resources[name].skills for name in held)
        if having < sum(use.skill == skill for use in uses):
            for row in table.todo:
                if (table.activities[row].uses, table.rows[row].uses, table.rows[row].state) == (uses, held, "planned"):
                    yield table.fault("skill", row, f'holds too few resources with the skill "{skill}"')


def _check_same(table: Readback) -> Iterator[Problem]:
    excused = table.warned_of("same_as_missed")
    tied = [(row, use) for row, activity in enumerate(table.activities) for use in activity.uses if use.same_as]
    for row, use in tied:
        if table.ids[row] not in excused:
            own, other = table.rows[row], table.rows[table.row_of[use.same_as or ""]]
            offered = {option.resource for use in table.plan.activities[other.id].uses for option in use.options}
            common = offered.intersection(option.resource for option in use.options)
            is_bound = common and own.uses and other.uses and "planned" in (own.state, other.state)
            if is_bound and common.isdisjoint({*own.uses} & {*other.uses}):
                yield table.fault("same_as", row, f'does not take the same resource as "{other.id}"', other.id)


def _check_pins(table: Readback) -> Iterator[Problem]:
    excused = table.warned_of("pin_missed")
    for activity, pin in table.plan.facts.pins.items():
        row = table.row_of.get(activity)
        if row is None or table.rows[row].state != "planned":
            continue
        if table.starts[row] < pin:
            yield table.fault("pin", row, f"starts before its pin, {table.show(pin)}")
        elif table.starts[row] > pin and activity not in excused:
            yield table.fault("pin", row, f"misses its pin, {table.show(pin)}, with no warning")


def _check_chosen(table: Readback) -> Iterator[Problem]:
    excused = table.warned_of("next_missed")
    for activity, resource in table.plan.facts.next_up.items():
        row = table.row_of[activity]
        if table.rows[row].state != "planned" or activity in excused or not table.rows[row].uses:
            continue
        for name in [resource] if resource else table.rows[row].uses:
            planned = [each for each in table.holders.get(name, ()) if table.rows[each].state == "planned"]
            if row not in planned or table.starts[planned[0]] < table.starts[row]:
                yield table.fault("next", row, f'was chosen as next on "{name}", and is not, with no warning')
