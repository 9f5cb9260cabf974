"""From a schedule to what is published beside it: the plan's summary, its point in the history, and its alarm."""

from datetime import UTC, datetime, timedelta

from msgspec.structs import replace

from majorant.model.plan import SECOND, Plan
from majorant.model.schedule import Changes, Schedule, Time
from majorant.model.times import TimeScale
from majorant.replanning import next_missed
from majorant_store.records import Figures, HistoryPoint, PlanSummary
from majorant_store.revisions import Publication, Trigger
from majorant_worker.resource_use import resource_use
from majorant_worker.slip import baselines

MOST_LISTED = 20
SHORTEST_ALARM = timedelta(seconds=2)
LONGEST_ALARM = timedelta(minutes=1)


def publication_of(plan: Plan, schedule: Schedule, trigger: Trigger, before: PlanSummary | None) -> Publication:
    """`schedule` has its plan id, revision and `final` set. `before` is the summary that it replaces."""
    if missing := [warning for warning in trigger.warnings if warning not in schedule.warnings]:
        schedule = replace(schedule, warnings=[*schedule.warnings, *missing])
    summary = _summary(plan, schedule, trigger, before)
    now = datetime.now(UTC)
    point = HistoryPoint(
        revision=summary.revision,
        published=now,
        now=schedule.now,
        finish=schedule.finish,
        lower_bound=schedule.lower_bound,
        final=summary.final,
        slip=summary.slip,
        changes=_in_brief(schedule.changes) if schedule.changes else None,
        request_ids=trigger.request_ids,
    )
    finished = sum([row.state == "finished" for row in schedule.activities]) if plan.facts.reports else 0
    open_part = schedule.open_part() if 2 * finished > len(schedule.activities) else None
    return Publication(schedule, open_part, summary, point, _alarm(plan, schedule, summary.updated, now))


def _summary(plan: Plan, schedule: Schedule, trigger: Trigger, before: PlanSummary | None) -> PlanSummary:
    assert schedule.plan is not None and schedule.revision is not None
    scale = TimeScale(plan)
    origin = plan.start.timestamp() if plan.start else 0.0

    def seconds(time: Time) -> float:
        return origin + scale.read_time(time) / SECOND

    finish = seconds(schedule.finish)
    # A plan that gains or loses its dates has nothing to be compared with.
    before = before if before and isinstance(before.finish, str) == isinstance(schedule.finish, str) else None
    levels = baselines(plan, schedule, finish, trigger, before)
    first_revision, first_finish, saved_before = schedule.revision, list(levels.values())[-1], 0.0
    if before:
        first_revision, saved_before = before.first_revision, before.seconds.saved_before
        if schedule.revision != before.revision:
            saved_before += before.seconds.saved
    return PlanSummary(
        id=schedule.plan,
        name=plan.name,
        unit=plan.unit,
        timezone=plan.timezone,
        activities=len(schedule.activities),
        revision=schedule.revision,
        now=schedule.now,
        finish=schedule.finish,
        lower_bound=schedule.lower_bound,
        optimal=schedule.optimal,
        final=bool(schedule.final),
        first_revision=first_revision,
        first_finish=scale.write_time(round((first_finish - origin) * SECOND)),
        slip=scale.write_duration(round((finish - first_finish) * SECOND)),
        late=len([row for row in schedule.activities if row.late]) if schedule.lateness else 0,
        overrunning=sum(len(warning.activities) for warning in schedule.warnings if warning.code == "overrun"),
        updated=trigger.reported,
        seconds=Figures(
            finish=finish,
            first_finish=first_finish,
            lower_bound=seconds(schedule.lower_bound),
            saved_before=saved_before,
            saved=scale.read_lag(schedule.changes.saved) / SECOND if schedule.changes else 0.0,
            baselines=levels,
        ),
        resources=resource_use(plan, schedule, scale),
    )


def _in_brief(changes: Changes) -> Changes:
    return replace(
        changes,
        causes=changes.causes[:MOST_LISTED],
        reordered=changes.reordered[:MOST_LISTED],
        **{
            name: getattr(changes, name)[:MOST_LISTED]
            for name in ("reassigned", "added", "removed", "altered", "dropped")
        },
    )


def _alarm(plan: Plan, schedule: Schedule, reported: datetime, now: datetime) -> datetime | None:
    """Work that has overrun is overdue again at once, so alarms space out as the site stays silent."""
    missed = next_missed(plan, schedule) if plan.clock == "wall" else None
    return missed and max(missed, now + min(max(now - reported, SHORTEST_ALARM), LONGEST_ALARM))
