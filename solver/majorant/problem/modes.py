"""The modes in which a plan's activities can be done, as things stand."""

from majorant.model.calendars import calendars_of, combined_timeline
from majorant.model.choices import choices_of, duration_with, needs_of, obstacle
from majorant.model.downtime import outages
from majorant.model.plan import UNLIMITED, Activity, Plan
from majorant.model.timeline import Timeline
from majorant.model.validation import validate
from majorant.problem.instance import LONG_AGO, Mode
from majorant.problem.layout import Layout

JUNCTION = (Mode(0, LONG_AGO, ()),)


class Modes:
    """Like activities get the very same tuple of modes."""

    def __init__(self, plan: Plan, layout: Layout) -> None:
        self._plan, self._layout = plan, layout
        self._outages = {id: outages(plan, id) for id in plan.facts.switches}
        # Past breakdowns mean nothing to planned work, and leaving them out lets it share a timeline.
        self.coming_outages = {
            id: coming for id, spans in self._outages.items() if (coming := [s for s in spans if s[1] > plan.facts.now])
        }
        self._modes: dict[object, tuple[Mode, ...]] = {}
        self._calendars: dict[object, Timeline | None] = {}

    def of(self, activity: Activity, ran_on: tuple[str, ...] | None = None) -> tuple[Mode, ...]:
        """Work that has begun has one mode: `ran_on` is then its report's choice of resources."""
        key = needs_of(activity), ran_on
        modes = self._modes.get(key)
        if modes is None:
            modes = self._modes[key] = self._find(activity, ran_on)
        return modes

    def _find(self, activity: Activity, ran_on: tuple[str, ...] | None) -> tuple[Mode, ...]:
        plan, has_begun = self._plan, ran_on is not None
        choices = list(choices_of(activity))
        if has_begun:
            choices = [c for c in choices if tuple(option.resource for option in c) == ran_on] or choices[:1] or [()]
        else:
            choices = [choice for choice in choices if obstacle(plan, activity, choice) is None]
        if not choices:
            validate(plan)  # raises, naming every impossible activity
        modes = []
        for choice in choices:
            duration = duration_with(activity, choice)
            names = tuple(option.resource for option in choice) if duration else ()
            waits = duration or activity.milestone == "start" or has_begun
            uses = tuple(
                (self._layout.resource_number[name], use.amount)
                for name, use in zip(names, activity.uses, strict=False)
                if plan.resources[name].capacity < UNLIMITED
            )
            release = LONG_AGO if activity.not_before is None else activity.not_before
            modes.append(
                Mode(duration, release, uses, self._calendar(activity, names, has_begun) if waits else None, names)
            )
        return tuple(dict.fromkeys(modes))

    def _calendar(self, activity: Activity, resources: tuple[str, ...], has_begun: bool) -> Timeline | None:
        key = (activity.calendar, activity.resource_calendars, resources, has_begun)
        if key not in self._calendars:
            known = self._outages if has_begun else self.coming_outages
            down = [span for id in resources for span in known.get(id, ())]
            self._calendars[key] = combined_timeline(self._plan, calendars_of(self._plan, activity, resources), down)
        return self._calendars[key]
