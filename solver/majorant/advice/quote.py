"""When new work could be done: without harm to the rest, and at the soonest."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from majorant.document.updates import apply_updates
from majorant.engines.effort import Effort
from majorant.errors import InputError, Problem
from majorant.model.plan import Micros, Order, Plan
from majorant.model.schedule import Hold, Schedule, ScheduledActivity, Time
from majorant.replanning import Baseline, PlanCache, Revision, improve
from majorant.reporting.broken_rules import SHORTAGES
from majorant.week.record import Record

INSERTIONS = 6  # halvings of the time at which the new work goes into the published orders
SEARCH_SHARE = 0.25  # of a remedy's effort, since a customer is waiting
OUTWEIGHS = 1_000  # the priority of one side against the other's
NEW_WORK = "\x1fquote"  # an order's id that no plan can have
BROKEN_RULES = (*SHORTAGES, "pin_missed", "max_lag_missed", "next_missed")


class Offer(Struct, frozen=True):
    finish: Time  # of the new work
    delayed: tuple[str, ...]  # the activities and orders that pay for it


class Quote(Struct, frozen=True):
    without_delay: Offer | None  # None if no way was found that harms nothing
    soonest: Offer


class _Trial(NamedTuple):
    broken_rules: int  # more than in the published schedule
    finish: Micros
    harm: Micros
    delayed: tuple[str, ...]
    schedule: Schedule

    @property
    def is_harmless(self) -> bool:
        return not (self.broken_rules or self.harm)


def quote(record: Record, updates: Sequence[Mapping[str, Any]], effort: Effort) -> Quote:
    """Each date is that of a verified schedule."""
    if other := next((update["type"] for update in updates if update["type"] != "added"), None):
        raise InputError(Problem("value", f'A quote takes only "added" updates, not "{other}". Send that one first.'))
    trials = _Trials(record, apply_updates(record.plan, updates, record.schedule))
    earliest, end = record.now + record.plan.replanning.freeze, record.scale.read_time(record.schedule.finish)
    rushed = trials.searched(trials.inserted(earliest), is_rush=True, effort=effort)
    found, low, high = [rushed, trials.inserted(max(earliest, end) + 1, rushed)], earliest, max(earliest, end)
    for step in range(INSERTIONS + 1):
        found.append(trial := trials.inserted(time := (low + high) // 2 if step else low, rushed))
        low, high = (low, time) if trial.is_harmless else (time, high)
        if low == high:
            break
    kindest = min(found, key=lambda each: (each.broken_rules, each.harm, each.finish))
    if not kindest.is_harmless or kindest.finish > rushed.finish:
        found.append(trials.searched(kindest, is_rush=False, effort=effort))
    harmless = min((each.finish for each in found if each.is_harmless), default=None)
    soonest, write = min(found, key=lambda each: each[:3]), record.scale.write_time
    return Quote(
        None if harmless is None else Offer(write(harmless), ()), Offer(write(soonest.finish), soonest.delayed)
    )


class _Trials:
    """Schedules of the plan with the new work in it, each judged against the published one."""

    def __init__(self, record: Record, plan: Plan) -> None:
        self._record, self._plan, self._cache = record, plan, PlanCache()
        self._new = [id for id in plan.activities if id not in record.plan.activities]
        if not self._new:
            raise InputError(Problem("value", "There is no new work to quote for. Add an activity or an order."))
        self._was = self._finishes(record.schedule)
        self._has_dues = record.schedule.lateness is not None
        # The latest that each activity and each order may end without harm.
        if self._has_dues:
            old = record.plan
            dues = {("activity", id): each.due for id, each in old.activities.items()}
            dues |= {("order", id): each.due for id, each in old.orders.items()}
            self._limits = {key: max(due, end) for key, end in self._was.items() if (due := dues[key]) is not None}
        else:
            end = record.scale.read_time(record.schedule.finish)
            self._limits = {("activity", id): end - each.tail for id, each in record.plan.activities.items()}

    def inserted(self, time: Micros, like: _Trial | None = None) -> _Trial:
        """In the published orders, with the new work ahead of whatever starts from this time. `like` spaces it out."""
        scale, new = self._record.scale, set(self._new)
        unplaced = (ScheduledActivity(id, scale.write_time(0), 0, 0, False, "planned", (), Hold("now")) for id in new)
        rows = (
            [row for row in like.schedule.activities if row.id in new] if like else sorted(unplaced, key=lambda x: x.id)
        )
        shift = time - 1 - min(scale.read_time(row.start) for row in rows)
        starts = (scale.write_time(scale.read_time(row.start) + shift) for row in rows)
        moved = (replace(row, start=start, finish=start) for row, start in zip(rows, starts, strict=True))
        guide = replace(self._record.schedule, activities=(*self._record.schedule.activities, *moved))
        return self._judged(Revision(self._plan, Baseline(guide), cache=self._cache).schedule)

    def searched(self, start: _Trial, is_rush: bool, effort: Effort) -> _Trial:
        """The new work is one order that is due now, the rest is due at its limits, and one side weighs more."""
        plan, (ours, theirs) = self._plan, (OUTWEIGHS, 1) if is_rush else (1, OUTWEIGHS)
        activities = {
            id: replace(each, due=self._limits.get(("activity", id)), priority=theirs)
            for id, each in plan.activities.items()
        }
        activities |= {id: replace(activities[id], order=NEW_WORK) for id in self._new}
        orders = {id: Order(id, due=self._limits.get(("order", id)), priority=theirs) for id in plan.orders}
        orders[NEW_WORK] = Order(NEW_WORK, due=self._record.now, priority=ours)
        plan = replace(
            plan, activities=activities, orders=orders, replanning=replace(plan.replanning, min_gain_percent=0)
        )
        return self._judged(improve(Revision(plan, Baseline(start.schedule)), effort.share(SEARCH_SHARE)))

    def _judged(self, schedule: Schedule) -> _Trial:
        ends = self._finishes(schedule)
        over = {key: ends[key] - limit for key, limit in self._limits.items() if ends[key] > limit}
        later = over if self._has_dues or not over else [key for key, end in self._was.items() if ends[key] > end]
        broken = max(0, _broken_rules(schedule) - _broken_rules(self._record.schedule))
        finish = max(ends["activity", id] for id in self._new)
        return _Trial(broken, finish, sum(over.values()), tuple(dict.fromkeys(id for _, id in later)), schedule)

    def _finishes(self, schedule: Schedule) -> dict[tuple[str, str], Micros]:
        """An order of the plan ends with the work that it had before."""
        ends = {("activity", row.id): self._record.scale.read_time(row.finish) for row in schedule.activities}
        for id, activity in self._record.plan.activities.items():
            if activity.order:
                ends["order", activity.order] = max(ends["activity", id], ends.get(("order", activity.order), 0))
        return ends


def _broken_rules(schedule: Schedule) -> int:
    return sum(warning.code in BROKEN_RULES for warning in schedule.warnings)
