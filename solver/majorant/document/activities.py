"""Reading one activity, with its links and uses."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from math import prod
from typing import get_args

from majorant import limits
from majorant.document.fields import ACTIVITY, LINK, USE
from majorant.document.records import read_plain
from majorant.document.values import (
    Fields,
    one_of,
    read_count,
    read_flag,
    read_id,
    read_one_or_more,
)
from majorant.errors import shown
from majorant.model.plan import Activity, Link, LinkType, Micros, Option, Plan, Resource, Use
from majorant.model.times import TimeScale

read_link_type: Callable[[object], LinkType] = one_of(*get_args(LinkType))


class ActivityReader:
    """`calendars` gives every activity's own calendar by its id. Implied resources are added to `resources`."""

    def __init__(self, plan: Plan, calendars: Mapping[str, str | None], resources: dict[str, Resource]) -> None:
        self._plan = plan
        self._scale = scale = TimeScale(plan)
        self._calendars = calendars
        self._resources = resources
        self._plain_uses: dict[str, Use] = {}
        self._contour_links: list[tuple[Fields, str]] = []
        self._readers = ACTIVITY.readers(scale)

    def read(self, fields: Fields, id: str, contours: Iterable[str] = ()) -> Activity:
        calendar = fields.reference("calendar", "calendar", self._plan.calendars)
        day = self._scale.day_of(calendar)
        uses = [self._read_use(fields, value, day) for value in fields.get("uses", read_one_or_more, ())]
        links = [self._read_link(fields, id, value) for value in fields.get("after", read_one_or_more, ())]
        simple = read_plain(fields, self._readers)
        held = self.with_contours(filter(None, uses), contours)
        if len(held) and (choices := prod(len(use.options) for use in held)) > limits.CHOICES:
            fields.fault("limit", f"its uses allow {shown(choices)} combinations, and the limit is {limits.CHOICES}.")
        after = tuple(dict.fromkeys(filter(None, links)))
        return Activity(id, self._read_duration(fields, held, day), after=after, uses=held, calendar=calendar, **simple)

    def read_link(self, fields: Fields, predecessor: str, link_type: LinkType, whole_contour: bool = False) -> Link:
        calendar = fields.reference("calendar", "calendar", self._plan.calendars)
        elapsed = fields.get("elapsed", read_flag, False)
        if elapsed and calendar:
            fields.fault("value", 'a lag is "elapsed" or runs on a "calendar", not both. Keep one.')
        runs_on = calendar or (None if whole_contour else self._calendars.get(predecessor))
        lag = fields.get("lag", partial(self._scale.read_lag, day=None if elapsed else self._scale.day_of(runs_on)), 0)
        return Link(predecessor, link_type, lag, calendar, elapsed, whole_contour)

    def with_contours(self, uses: Iterable[Use], contours: Iterable[str]) -> tuple[Use, ...]:
        """Contours come last, by id, so that a plan is the same value however they were declared."""
        held = [*uses, *map(self._plain_use, contours)]
        if len(held) < 2:
            return tuple(held)
        # Two equal choices stand for two machines of a fleet; a resource named twice is just a repetition.
        distinct = {use if len(use.options) == 1 else position: use for position, use in enumerate(held)}
        return tuple(sorted(distinct.values(), key=lambda use: contour_of(use, self._resources) or ""))

    def check_contour_links(self) -> None:
        """Once every activity is read, since a later one may be the first to use the contour."""
        for fields, contour in self._contour_links:
            fields.knows(contour, "contour", self._resources)

    def _read_duration(self, fields: Fields, uses: tuple[Use, ...], day: Micros) -> Micros:
        if not fields.has("duration"):
            for use in uses:
                if all(option.duration is not None for option in use.options):
                    return min(option.duration or 0 for option in use.options)
        return fields.require("duration", partial(self._scale.read_duration, day=day), 0)

    def _read_link(self, activity: Fields, id: str, value: object) -> Link | None:
        if not isinstance(value, dict):
            predecessor = activity.read("after", value, read_id, None)
            return Link(predecessor) if predecessor and self._is_activity(activity, id, predecessor) else None
        fields = activity.within("a link", value, LINK.names)
        if fields.has("activity") == fields.has("contour"):
            fields.fault("value", 'name either an "activity" or a "contour".')
            return None
        whole_contour = fields.has("contour")
        predecessor = fields.get("contour" if whole_contour else "activity", read_id, "")
        link = self.read_link(fields, predecessor, fields.get("type", read_link_type, "FS"), whole_contour)
        if predecessor and whole_contour:
            self._contour_links.append((fields, predecessor))
        return link if predecessor and (whole_contour or self._is_activity(activity, id, predecessor)) else None

    def _is_activity(self, fields: Fields, id: str, predecessor: str) -> bool:
        if predecessor in self._calendars:
            return True
        hint = fields.faults.suggest(predecessor, self._calendars) or " Add it, or remove the link."
        fields.fault("unknown_activity", f"it comes after {shown(predecessor)}, which is not in the plan.{hint}")
        return False

    def _read_use(self, activity: Fields, value: object, day: Micros) -> Use | None:
        if not isinstance(value, dict):
            resource = self._read_resource(activity, "uses", value)
            return self._plain_use(resource) if resource else None
        fields = activity.within("a use", value, USE.names)
        if fields.has("resource") == fields.has("one_of"):
            fields.fault("value", 'name either a "resource" or "one_of" several.')
            return None
        name = "resource" if fields.has("resource") else "one_of"
        offered = value[name]
        if name == "one_of" and isinstance(offered, dict):
            read = partial(self._scale.read_duration, day=day)
            timed = [
                (id, None if time is None else fields.read(str(id), time, read, 0)) for id, time in offered.items()
            ]
        else:
            timed = [(id, None) for id in (read_one_or_more(offered) if name == "one_of" else [offered])]
        if not timed:
            fields.fault("value", '"one_of" is empty. List the resources to choose from.')
        options = {id: Option(id, time) for raw, time in timed if (id := self._read_resource(fields, name, raw))}
        amount = fields.get("amount", read_count, 1)
        return Use(tuple(options.values()), amount) if options else None

    def _read_resource(self, fields: Fields, name: str, value: object) -> str | None:
        id = fields.read(name, value, read_id, None)
        if id is None or id in self._resources:
            return id
        if self._plan.lists_resources:
            fields.knows(id, "resource", self._resources)
            return None
        self._resources[id] = Resource(id)
        return id

    def _plain_use(self, resource: str) -> Use:
        use = self._plain_uses.get(resource)
        if use is None:
            use = self._plain_uses[resource] = Use((Option(resource),))
        return use


def contour_of(use: Use, resources: Mapping[str, Resource]) -> str | None:
    """The contour that this use is plain membership of."""
    first = use.options[0]
    plain = len(use.options) == 1 and use.amount == 1 and first.duration is None
    return first.resource if plain and resources[first.resource].is_contour else None
