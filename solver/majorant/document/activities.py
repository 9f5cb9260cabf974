"""Reading one activity, with its links."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, get_args

from majorant.document.fields import ACTIVITY, BASELINE, LINK
from majorant.document.materials import read_flows
from majorant.document.rates import read_rates, with_rate
from majorant.document.records import read_plain
from majorant.document.uses import UseReader
from majorant.document.values import Fields, one_of, read_flag, read_id, read_one_or_more
from majorant.errors import shown
from majorant.model.plan import Activity, Link, LinkType, Micros, Plan, Resource, Span, Use
from majorant.model.times import TimeScale

_RARE = frozenset(("rate", "setup", "consumes", "produces", "order", "baseline"))
read_link_type: Callable[[object], LinkType] = one_of(*get_args(LinkType))


class ActivityReader:
    """`calendars` gives every activity's own calendar by its id. Implied resources are added to `resources`."""

    def __init__(self, plan: Plan, calendars: Mapping[str, str | None], resources: dict[str, Resource]) -> None:
        self._plan = plan
        self._scale = scale = TimeScale(plan)
        self._calendars = calendars
        self._resources = resources
        self.uses = UseReader(plan, scale, calendars, resources)
        self._contour_links: list[tuple[Fields, str]] = []
        self._readers = ACTIVITY.readers(scale)

    def read(self, fields: Fields, id: str, contours: Iterable[str] = (), is_step: bool = False) -> Activity:
        """A template's step may leave its quantity to the order."""
        calendar = fields.reference("calendar", "calendar", self._plan.calendars)
        day = self._scale.day_of(calendar)
        more = {} if _RARE.isdisjoint(fields.values) else self._read_rare(fields, day)
        uses = self.uses.read(fields, day, contours, [each.machine for each in more.get("rate", ()) if each.machine])
        after, simple = self.read_links(fields), read_plain(fields, self._readers)
        duration = 0 if fields.has("rate") else self._read_duration(fields, uses, day)
        activity = Activity(id, duration, after=after, uses=uses, calendar=calendar, **simple, **more)
        return with_rate(fields, activity, self._scale, is_step) if more else activity

    def read_links(self, fields: Fields) -> tuple[Link, ...]:
        links = [self._read_link(fields, value) for value in fields.get("after", read_one_or_more, ())]
        return tuple(dict.fromkeys(filter(None, links)))

    def read_link(self, fields: Fields, predecessor: str, link_type: LinkType, whole_contour: bool = False) -> Link:
        calendar = fields.reference("calendar", "calendar", self._plan.calendars)
        elapsed = fields.get("elapsed", read_flag, False)
        if elapsed and calendar:
            fields.fault("value", 'a lag is "elapsed" or runs on a "calendar", not both. Keep one.')
        runs_on = calendar or (None if whole_contour else self._calendars.get(predecessor))
        read = partial(self._scale.read_lag, day=None if elapsed else self._scale.day_of(runs_on))
        lag, max_lag = fields.get("lag", read, 0), fields.get("max_lag", read, None)
        if max_lag is not None and max_lag < lag:
            fields.fault("max_lag_cycle", f'"max_lag" is less than the lag from {shown(predecessor)}. Raise it.')
        return Link(predecessor, link_type, lag, calendar, elapsed, whole_contour, max_lag=max_lag)

    def check_contour_links(self) -> None:
        """Once every activity is read, since a later one may be the first to use the contour."""
        for fields, contour in self._contour_links:
            fields.knows(contour, "contour", self._resources)

    def _read_rare(self, fields: Fields, day: Micros) -> dict[str, Any]:
        return {
            "rate": read_rates(fields, self._scale.read_duration(1, day)),
            "setup": fields.get("setup", partial(self._scale.read_duration, day=day), 0),
            "consumes": read_flows(fields, "consumes", self._plan.materials),
            "produces": read_flows(fields, "produces", self._plan.materials),
            "order": fields.reference("order", "order", self._plan.orders),
            "baseline": self._read_baseline(fields) if fields.has("baseline") else None,
        }

    def _read_baseline(self, activity: Fields) -> Span:
        fields = activity.within("its baseline", activity.values["baseline"], BASELINE.names)
        start, finish = (fields.require(name, self._scale.read_time, 0) for name in ("start", "finish"))
        if finish < start:
            fields.fault("value", "it finishes before it starts. Correct one.")
        return start, finish

    def _read_duration(self, fields: Fields, uses: tuple[Use, ...], day: Micros) -> Micros:
        if not fields.has("duration"):
            for use in uses:
                if all(option.duration is not None for option in use.options):
                    return min(option.duration or 0 for option in use.options)
        return fields.require("duration", partial(self._scale.read_duration, day=day), 0)

    def _read_link(self, activity: Fields, value: object) -> Link | None:
        if not isinstance(value, dict):
            predecessor = activity.read("after", value, read_id, None)
            return Link(predecessor) if predecessor and self._is_activity(activity, predecessor) else None
        fields = activity.within("a link", value, LINK.names)
        if fields.has("activity") == fields.has("contour"):
            fields.fault("value", 'name either an "activity" or a "contour".')
            return None
        whole_contour = fields.has("contour")
        predecessor = fields.get("contour" if whole_contour else "activity", read_id, "")
        link = self.read_link(fields, predecessor, fields.get("type", read_link_type, "FS"), whole_contour)
        if predecessor and whole_contour:
            self._contour_links.append((fields, predecessor))
        return link if predecessor and (whole_contour or self._is_activity(activity, predecessor)) else None

    def _is_activity(self, fields: Fields, predecessor: str) -> bool:
        if predecessor in self._calendars:
            return True
        hint = fields.faults.suggest(predecessor, self._calendars) or " Add it, or remove the link."
        fields.fault("unknown_activity", f"it comes after {shown(predecessor)}, which is not in the plan.{hint}")
        return False
