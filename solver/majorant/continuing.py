"""How the library goes on from a schedule: the plan that it was made for is the plan given, plus `applied`."""

import hashlib
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import replace

from majorant.document.history import read_history, write_history
from majorant.document.updates import apply_write, new_write, replace_plan, replay
from majorant.document.updates.history import NEED_A_SCHEDULE
from majorant.document.updates.replacing import without_archived
from majorant.document.values import Faults, Fields
from majorant.document.writing_facts import write_facts
from majorant.errors import Problem, listed
from majorant.model.facts import state_of
from majorant.model.plan import UNLIMITED, Plan, Resource
from majorant.model.schedule import Applied, Schedule, Stood, Write
from majorant.model.times import TimeScale
from majorant.replanning import Baseline, PlanCache, Rows, mistakes, repair
from majorant.replanning.earlier import gone_back, leading_to

_encode = msgspec.json.Encoder(enc_hook=str, decimal_format="number").encode


class Derivation(NamedTuple):
    given: Plan
    applied: Applied | None
    current: Plan  # what `applied` makes of the plan given
    cache: PlanCache

    @classmethod
    def of(cls, plan: Plan) -> "Derivation":
        return cls(plan, None, plan, PlanCache())

    @staticmethod
    def known(schedule: Schedule) -> "Derivation | None":
        """Of a schedule that this process made."""
        return vars(schedule).get("derivation")

    @classmethod
    def behind(cls, plan: Plan, schedule: Schedule) -> "Derivation":
        """A plan other than the one that the schedule was made from is taken as a new upload of it."""
        known, applied = cls.known(schedule), schedule.applied
        if known and plan == known.given:
            return known
        if known and (plan == known.current or not applied):
            return cls(plan, None, plan, known.cache)
        if not applied:
            return cls(plan, None, _warned_of_unknown_reports(plan, schedule), PlanCache())
        if applied.plan == _digest(plan):
            return cls(plan, applied, _applying(applied, plan), PlanCache())
        old = (
            known.current if known else _applying(applied, replace(plan, unit=applied.unit, timezone=applied.timezone))
        )
        current = replace_plan(old, plan)
        writes, history = (
            (Write(tuple(write_facts(current))),),
            write_history(current.facts.history, TimeScale(current)),
        )
        return cls(plan, replace(_nothing_applied(plan), writes=writes, history=history), current, PlanCache())

    def ignoring_resources(self) -> "Derivation":
        applied = replace(self.applied or _nothing_applied(self.given), ignore_resources=True)
        return self._replace(applied=applied, current=without_resources(self.current))

    def updated(self, updates: Sequence[Any], schedule: Schedule | None) -> "Derivation":
        wall = datetime.now(UTC) if self.current.clock == "wall" else None
        if not updates and not wall:
            return self
        write = write_on(self.current, updates, schedule, wall)
        current, applied = apply_write(self.current, write), self.applied or _nothing_applied(self.given)
        as_saved = msgspec.json.decode(_encode(write), type=Write)
        return self._replace(applied=replace(applied, writes=(*applied.writes, as_saved)), current=current)

    def before_mistakes(self, updates: Sequence[Any], schedule: Schedule) -> list[Rows]:
        """The schedules that stood before the writes that these updates correct."""
        if not (applied := self.applied):
            return []
        sent = ((back, applied.writes[each.writes].updates) for back, each in enumerate(applied.earlier, 1))
        found = mistakes(self.current, updates, sent)
        return [gone_back(schedule, applied.earlier[:back]).activities for back in found]

    def previous(self, schedule: Schedule) -> tuple["Derivation", Schedule] | None:
        """As things stood before the last list of updates."""
        if not self.applied or not self.applied.earlier:
            return None
        last, *older = self.applied.earlier
        applied = replace(self.applied, writes=self.applied.writes[: last.writes], earlier=tuple(older))
        current, old = _applying(applied, self.given), gone_back(schedule, [last])
        rows = {row.id: row for row in old.activities}
        old = replace(old, activities=tuple(rows[id] for id in current.activities if id in rows))
        return self._replace(applied=applied, current=current), old

    def recorded_in(self, schedule: Schedule) -> Schedule:
        schedule = replace(schedule, applied=self.applied)
        vars(schedule)["derivation"] = self  # only to save working it out again
        return schedule

    def remembering(self, before: "Derivation", old: Schedule, new: Schedule, has_updates: bool) -> "Derivation":
        """With what leads back from `new` to `old`, or without updates between them, to the schedule before that."""
        if not (applied := self.applied):
            return self
        earlier, was = applied.earlier, before.applied or replace(applied, writes=(), ignore_resources=False)
        if applied.ignore_resources != was.ignore_resources or not before._is_behind(old):
            earlier = ()
        elif has_updates:
            earlier = leading_to(new, len(was.writes), old, earlier)
        elif earlier:
            earlier = leading_to(new, earlier[0].writes, gone_back(old, earlier[:1]), earlier[1:])
        return self._replace(applied=replace(applied, earlier=earlier))

    def _is_behind(self, schedule: Schedule) -> bool:
        """Whether the schedule was made for this very plan, as far as can be told."""
        known = self.known(schedule)
        return known.current == self.current if known else self.applied == schedule.applied


def write_on(plan: Plan, updates: Sequence[Any], schedule: Schedule | None, wall: datetime | None) -> Write:
    """As `new_write`, and with the schedule that stands at each `committed` and `archived`.

    After other updates of the same list, that is the repair of the published one.
    """
    write = new_write(updates, schedule, wall)
    for position, update in enumerate(updates):
        if update["type"] in NEED_A_SCHEDULE:
            if position or schedule is None:
                so_far = apply_write(plan, replace(write, updates=write.updates[:position]))
                schedule = repair(so_far, Baseline(schedule) if schedule else None).schedule
            rows = (row for row in schedule.activities if (row.state == "finished") == (update["type"] == "archived"))
            stood = (Stood(x.id, x.start, x.finish, x.uses, x.state == "finished" and not x.presumed) for x in rows)
            write = replace(write, stood=(*write.stood, tuple(stood)))
    return write


def without_resources(plan: Plan) -> Plan:
    """The plan with as much of every resource as it wants. Their calendars still count."""
    resources = {
        id: Resource(id, each.name, UNLIMITED, each.calendar, skills=each.skills) for id, each in plan.resources.items()
    }
    locations = {id: replace(each, capacity=UNLIMITED) for id, each in plan.locations.items()}
    return replace(plan, resources=resources, locations=locations, lists_resources=True)


def _digest(plan: Plan) -> str:
    return hashlib.sha256(_encode(plan)).hexdigest()[:16]


def _nothing_applied(plan: Plan) -> Applied:
    return Applied(_digest(plan), plan.unit, plan.timezone)


def _applying(applied: Applied, plan: Plan) -> Plan:
    if applied.history:
        fields = Fields(Faults(), "the schedule", {"history": applied.history}, ["history"])
        plan = without_archived(plan, read_history(fields, TimeScale(plan)))
    plan = replay(plan, applied.writes)
    return without_resources(plan) if applied.ignore_resources else plan


def _warned_of_unknown_reports(plan: Plan, schedule: Schedule) -> Plan:
    """The service's schedules, and those saved before there was `applied`, do not hold their updates."""
    begun = (
        row.id
        for row in schedule.activities
        if row.state != "planned" and not row.presumed and row.id in plan.activities
    )
    if not (unknown := [id for id in begun if state_of(plan.facts.reports.get(id)) == "planned"]):
        return plan
    message = (
        f"The schedule shows {listed(unknown)} as begun, but neither it nor the plan holds the reports. "
        "Send them again, or use the plan as the service gives it."
    )
    return replace(plan, warnings=(*plan.warnings, Problem("reports_dropped", message, tuple(unknown))))
