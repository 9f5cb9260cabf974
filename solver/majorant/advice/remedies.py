"""Trying each measure, and ranking those that gain."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from majorant.advice.measures import measures
from majorant.document.updates import apply_updates, check_updates
from majorant.engines.effort import Effort
from majorant.errors import InputError
from majorant.model.plan import Plan
from majorant.model.schedule import Number, Schedule, Time
from majorant.replanning import Baseline, Revision, improve
from majorant.reporting.broken_rules import SHORTAGES
from majorant.reporting.changes import causes_of
from majorant.week.record import Record

MOST_TRIED = 10


class Remedy(Struct, frozen=True):
    summary: str
    updates: list[dict[str, Any]]
    finish: Time
    lateness: Number
    finish_gain: Number  # elapsed
    lateness_gain: Number  # weighted by priority


class Remedies(Struct, frozen=True):
    finish: Time  # these two are what the same search gives with no measure, and the gains count from them
    lateness: Number
    tried: int
    remedies: tuple[Remedy, ...]  # the best first


class Found(NamedTuple):
    answer: Remedies
    schedules: list[Schedule]  # of each remedy, to be kept if it is applied


def remedies(record: Record, effort: Effort) -> Found:
    plan, scale = record.plan, record.scale
    tried = list(islice(_schedules_with_measures(record, effort), MOST_TRIED))
    unaided = _searched(record, plan, [], effort) if tried else record.schedule
    gains = []
    for summary, updates, schedule in tried:
        sooner = scale.read_time(unaided.finish) - scale.read_time(schedule.finish)
        less_late = round((unaided.weighted_lateness or 0) - (schedule.weighted_lateness or 0), 9)
        if (less_late, sooner) > (0, 0) and _shortages(schedule) <= _shortages(unaided):
            figures = schedule.finish, schedule.lateness or 0, scale.write_duration(sooner), less_late
            gains.append((Remedy(f"{summary}.", updates, *figures), schedule))
    gains.sort(key=lambda each: (-each[0].lateness_gain, -each[0].finish_gain))
    answer = Remedies(unaided.finish, unaided.lateness or 0, len(tried), tuple(remedy for remedy, _ in gains))
    return Found(answer, [schedule for _, schedule in gains])


def _schedules_with_measures(record: Record, effort: Effort) -> Iterator[tuple[str, list[dict[str, Any]], Schedule]]:
    for summary, updates in measures(record):
        try:
            changed = apply_updates(record.plan, check_updates(updates), record.schedule)
        except InputError:
            continue  # the plan's own rules forbid it
        yield summary, updates, _searched(record, changed, updates, effort)


def _searched(record: Record, plan: Plan, updates: list[dict[str, Any]], effort: Effort) -> Schedule:
    """The baseline does not claim the same rules, so that the unchanged plan is searched too."""
    baseline = Baseline.of(record.schedule, record.plan, plan)._replace(has_same_rules=False)
    # A short search would hardly find a use for a new machine, so the same orders are also tried on any machines.
    frozen = record.now + plan.replanning.freeze
    free = [replace(x, uses=()) if record.span(id)[0] >= frozen and not x.parts else x for id, x in record.rows.items()]
    return improve(Revision(plan, baseline, causes_of(updates), candidates=[free]), effort)


def _shortages(schedule: Schedule) -> int:
    return sum(warning.code in SHORTAGES for warning in schedule.warnings)
