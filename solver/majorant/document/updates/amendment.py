"""A plan while a list of updates is applied to it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from msgspec.structs import replace

from majorant.document.activities import ActivityReader
from majorant.document.values import Fields, read_flag, read_id
from majorant.errors import Problem, shown
from majorant.model.choices import offered_to
from majorant.model.facts import latest_reported
from majorant.model.plan import Activity, Facts, History, Micros, Plan, Remark, Report
from majorant.model.schedule import Assumed, Stood
from majorant.model.times import TimeScale

_PARTS = (
    *("activities", "resources", "junctions", "calendars", "lists_resources"),
    *("locations", "materials", "orders", "templates"),
)


class Amendment:
    """Copies of a plan's parts, so that a rejected list changes nothing."""

    def __init__(self, plan: Plan, assumed: Mapping[str, Assumed] = {}, stood: Iterable[Sequence[Stood]] = ()) -> None:
        self.original = plan
        self.scale = TimeScale(plan)
        self.activities = dict(plan.activities)
        self.resources = dict(plan.resources)
        self.junctions = dict(plan.junctions)
        self.calendars = dict(plan.calendars)
        self.locations, self.materials = dict(plan.locations), dict(plan.materials)
        self.orders, self.templates = dict(plan.orders), dict(plan.templates)
        self.lists_resources = plan.lists_resources
        self.next_up = dict(plan.facts.next_up)
        self.added = dict.fromkeys(plan.facts.added)
        self.reports = dict(plan.facts.reports)
        self.pins = dict(plan.facts.pins)
        self.switches = dict(plan.facts.switches)
        self.closures = dict(plan.facts.closures)
        self.warnings: list[Problem] = list(plan.warnings)
        self.now = plan.facts.now
        self.clock = plan.facts.clock
        self.touched: dict[str, Fields] = {}  # by activity, the last update that named it
        self.relinked = False
        self.resources_changed = False  # or calendars
        self.grew = False
        self.assumed, self.stood = assumed, iter(stood)
        self.new_remarks: list[Remark] = []  # kept apart, so that a long list does not copy the history for each
        self._history = plan.facts.history

    @property
    def history(self) -> History:
        if self.new_remarks:
            remarks, self.new_remarks = (*self._history.remarks, *self.new_remarks), []
            self._history = replace(self._history, remarks=remarks)
        return self._history

    @history.setter
    def history(self, history: History) -> None:
        self._history = history

    @cached_property
    def archived_ids(self) -> set[str]:
        """Before these updates."""
        return {work.id for work in self.original.facts.history.archive}

    def activity(self, update: Fields, field: str = "activity") -> Activity | None:
        id = read_id(update.values[field])
        update.activities = (*update.activities, id)
        if id not in self.activities and id in self.archived_ids:
            update.fault("archived", f"{shown(id)} has been archived. To change it, undo the archiving first.")
            return None
        if not update.knows(id, "activity", self.activities):
            return None
        self.touched[id] = update
        return self.activities[id]

    def reader(self) -> ActivityReader:
        calendars = {id: activity.calendar for id, activity in self.activities.items()}
        return ActivityReader(self.plan(), calendars, self.resources)

    def places(self) -> set[str]:
        """Listed or not."""
        return {*self.locations, *self.closures, *filter(None, (each.location for each in self.activities.values()))}

    def keep_idle_resources(self, ids: Iterable[str]) -> None:
        """A resource that exists only by being used lives on as an empty contour, for its links and breakdowns."""
        if self.lists_resources:
            return
        work = (*self.activities.values(), *(step for each in self.templates.values() for step in each.activities))
        for id in set(ids) - {id for activity in work for id in offered_to(activity)}:
            self.resources[id] = replace(self.resources[id], is_contour=True)

    def at(self, update: Fields) -> Micros:
        """When the update happened. That moves `now`, unless it is `ahead` or the plan follows the wall clock."""
        at = update.get("at", self.scale.read_time, self.now)
        if self.original.clock == "events" and not update.get("ahead", read_flag, False):
            self.now = max(self.now, at)
        return at

    def move_clock(self, time: Micros) -> None:
        self.clock = max(self.clock, time)
        self.now = max(self.now, time)

    def recount_now(self) -> None:
        """After a correction, so that a mistyped date does not hold `now` in the future."""
        self.now = latest_reported(self._facts()) if self.original.clock == "events" else self.clock
        for id, report in self.reports.items():
            if any(at > self.now for _, at in report.undated):
                self.reports[id] = _undated_no_later(report, self.now)
        for by_id in (self.switches, self.closures):
            for id, switches in by_id.items():
                moved = (replace(each, at=min(each.at, self.now)) if each.is_undated else each for each in switches)
                by_id[id] = tuple(sorted(moved, key=lambda each: each.at))

    def plan(self) -> Plan:
        parts = {name: getattr(self, name) for name in _PARTS}
        return replace(self.original, **parts, warnings=tuple(self.warnings), facts=self._facts())

    def _facts(self) -> Facts:
        by_id = self.reports, self.pins, self.switches, self.next_up
        return Facts(self.now, self.clock, *by_id, tuple(self.added), self.closures, self.history)


def _undated_no_later(report: Report, now: Micros) -> Report:
    """Reports without `at` took their time from `now`, so they go back with it."""

    def moved(type: str, at: Micros) -> Micros:
        return min(at, now) if (type, at) in report.undated else at

    times = {"started": "started", "finished": "finished", "estimated": "duration"}
    return replace(
        report,
        **{field: moved(type, at) for field, type in times.items() if (at := getattr(report, field)) is not None},
        presumed_start=report.presumed_start and min(report.presumed_start, now),
        progress=report.progress and replace(report.progress, at=moved("progress", report.progress.at)),
        overtaken=report.overtaken and replace(report.overtaken, at=moved("progress", report.overtaken.at)),
        steps=tuple(replace(step, at=moved(step.type, step.at)) for step in report.steps),
        undated=tuple((type, min(at, now)) for type, at in report.undated),
    )
