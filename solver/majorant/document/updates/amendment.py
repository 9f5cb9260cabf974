"""A plan while a list of updates is applied to it."""

from collections.abc import Mapping

from msgspec.structs import replace

from majorant.document.values import Fields, read_id
from majorant.errors import Problem
from majorant.model.facts import latest_reported
from majorant.model.plan import Activity, Facts, Micros, Plan
from majorant.model.schedule import Assumed
from majorant.model.times import TimeScale


class Amendment:
    """Copies of a plan's parts, so that a rejected list changes nothing."""

    def __init__(self, plan: Plan, assumed: Mapping[str, Assumed] = {}) -> None:
        self.original = plan
        self.scale = TimeScale(plan)
        self.activities = dict(plan.activities)
        self.resources = dict(plan.resources)
        self.junctions = dict(plan.junctions)
        self.reports = dict(plan.facts.reports)
        self.pins = dict(plan.facts.pins)
        self.switches = dict(plan.facts.switches)
        self.warnings: list[Problem] = list(plan.warnings)
        self.now = plan.facts.now
        self.clock = plan.facts.clock
        self.touched: dict[str, Fields] = {}  # by activity, the last update that named it
        self.relinked = False
        self.grew = False
        self.assumed = assumed

    def activity(self, update: Fields, field: str = "activity") -> Activity | None:
        id = read_id(update.values[field])
        update.activities = (*update.activities, id)
        if not update.knows(id, "activity", self.activities):
            return None
        self.touched[id] = update
        return self.activities[id]

    def at(self, update: Fields) -> Micros:
        """When the update happened. That moves `now`, unless the plan follows the wall clock."""
        at = update.get("at", self.scale.read_time, self.now)
        if self.original.clock == "events":
            self.now = max(self.now, at)
        return at

    def move_clock(self, time: Micros) -> None:
        self.clock = max(self.clock, time)
        self.now = max(self.now, time)

    def recount_now(self) -> None:
        """After a correction, so that a mistyped date does not hold `now` in the future."""
        self.now = latest_reported(self._facts()) if self.original.clock == "events" else self.clock

    def plan(self) -> Plan:
        parts = {"activities": self.activities, "resources": self.resources, "junctions": self.junctions}
        return replace(self.original, **parts, warnings=tuple(self.warnings), facts=self._facts())

    def _facts(self) -> Facts:
        return Facts(self.now, self.clock, self.reports, self.pins, self.switches)
