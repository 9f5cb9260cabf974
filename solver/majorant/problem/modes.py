"""The modes in which a plan's activities can be done, as things stand."""

from collections import Counter

from majorant.model.calendars import calendars_of, combined_timeline
from majorant.model.choices import choice_taken, choices_of, duration_with, needs_of, obstacle, possible_choices
from majorant.model.downtime import closures, outages
from majorant.model.plan import UNLIMITED, Activity, Plan, Span
from majorant.model.teams import Choice, has_team, team_choices
from majorant.model.timeline import Timeline
from majorant.model.validation import validate
from majorant.problem.instance import LONG_AGO, Mode
from majorant.problem.layout import Layout
from majorant.problem.pooling import Pools

JUNCTION = (Mode(0, LONG_AGO, ()),)


class Modes:
    """Like activities get the very same tuple of modes."""

    def __init__(self, plan: Plan, layout: Layout) -> None:
        self._plan, self._layout = plan, layout
        self._outages = {id: outages(plan, id) for id in plan.facts.switches}
        self._closures = {id: [each[:2] for each in closures(plan, id)] for id in plan.facts.closures}
        # Past breakdowns mean nothing to planned work, and leaving them out lets it share a timeline.
        self.coming_outages, self.coming_closures = self._coming(self._outages), self._coming(self._closures)
        self.pools = Pools(plan, layout, self.coming_outages)
        self._modes: dict[object, tuple[Mode, ...]] = {}
        self._relaxed: dict[int, Mode] = {}  # by the identity of modes that are not all there are
        self._calendars: dict[object, Timeline | None] = {}

    def of(self, activity: Activity, ran_on: tuple[str, ...] | None = None) -> tuple[Mode, ...]:
        """Work that has begun has one mode: `ran_on` is then its report's choice of resources."""
        key = needs_of(self._plan, activity), ran_on
        modes = self._modes.get(key)
        if modes is None:
            if ran_on is None:
                modes = self._modes[key] = self._of_planned(activity)
            else:
                modes = self._modes[key] = (self._mode(activity, choice_taken(activity, ran_on), True),)
        return modes

    def relaxed(self, modes: tuple[Mode, ...]) -> Mode | None:
        """If these are only a sample, one mode that is as good as any there is."""
        return self._relaxed.get(id(modes))

    def _coming(self, spans_by_id: dict[str, list[Span]]) -> dict[str, list[Span]]:
        now = self._plan.facts.now
        return {id: coming for id, spans in spans_by_id.items() if (coming := [s for s in spans if s[1] > now])}

    def _of_planned(self, activity: Activity) -> tuple[Mode, ...]:
        plan = self._plan
        listed, is_complete = (
            team_choices(activity.uses, self.pools.name_of) if has_team(activity) else (choices_of(activity), True)
        )
        choices = [choice for choice in listed if obstacle(plan, activity, choice) is None]
        if not (choices := choices or list(possible_choices(plan, activity))):
            validate(plan)  # raises, naming every impossible activity
        modes = tuple(dict.fromkeys(self._mode(activity, choice, False) for choice in choices))
        if not is_complete:
            times = (option.duration for use in activity.uses for option in use.options if option.duration is not None)
            self._relaxed[id(modes)] = Mode(min([activity.duration, *times]), modes[0].release, ())
        return modes

    def _mode(self, activity: Activity, choice: Choice, has_begun: bool) -> Mode:
        plan, layout, duration = self._plan, self._layout, duration_with(activity, choice)
        own = tuple(option.resource for option in choice) if duration else ()
        names = own if has_begun else tuple(map(self.pools.name_of, own))
        amounts: Counter[int] = Counter()
        for name, use in zip(names, activity.uses, strict=False):
            if name in self.pools.number:
                amounts[self.pools.number[name]] += 1
            elif plan.resources[name].capacity < UNLIMITED:
                amounts[layout.resource_number[name]] = use.amount
        if duration and (place := plan.locations.get(activity.location or "")) and place.capacity < UNLIMITED:
            amounts[layout.place_number[place.id]] = 1
        waits = duration or activity.milestone == "start" or has_begun
        release = LONG_AGO if activity.not_before is None else activity.not_before
        calendar = self._calendar(activity, own, has_begun) if waits else None
        return Mode(duration, release, tuple(amounts.items()), calendar, names)

    def _calendar(self, activity: Activity, resources: tuple[str, ...], has_begun: bool) -> Timeline | None:
        place = activity.location if self._plan.locations or self._closures else None
        key = (activity.calendar, activity.resource_calendars, resources, place, has_begun)
        if key not in self._calendars:
            down, closed = (self._outages, self._closures) if has_begun else (self.coming_outages, self.coming_closures)
            stops = [*closed.get(place or "", ()), *(span for id in resources for span in down.get(id, ()))]
            self._calendars[key] = combined_timeline(self._plan, calendars_of(self._plan, activity, resources), stops)
        return self._calendars[key]
