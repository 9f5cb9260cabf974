"""What a random plan and its reports mean, read from the documents alone and counted hour by hour."""

from datetime import timedelta
from itertools import product
from typing import NamedTuple
from zoneinfo import ZoneInfo

from tests.oracles.random_plans import WEEK, hour_of, origin_of

FIRST, LAST = -48, 200
HOURS = range(FIRST, LAST)
ASSUMED_DOWNTIME = 8


class Way(NamedTuple):
    """One choice of resources for an activity."""

    amounts: dict
    duration: int
    open: frozenset


class Site:
    def __init__(self, plan, updates=()):
        self.plan = plan
        self.activities = {activity["id"]: activity for activity in plan["activities"]}
        self.contours = {contour["id"]: contour["activities"] for contour in plan.get("contours", ())}
        self.resources = {name: {} for name in self.contours} | {each["id"]: each for each in plan["resources"]}
        self.calendars = {None: frozenset(HOURS)} | {each["id"]: self._open(each) for each in plan["calendars"]}
        self.now = max((self.hour(update["at"]) for update in updates), default=0)
        self._reports = {(each["type"], each.get("activity") or each.get("resource")): each for each in updates}

    def hour(self, time):
        return hour_of(self.plan, time)

    def reported(self, kind, subject):
        return self._reports.get((kind, subject))

    def calendar_of(self, name):
        return self.calendars[self.activities[name].get("calendar", self.plan.get("calendar"))]

    def ways(self, name):
        activity, estimate = self.activities[name], self.reported("duration", name)
        contours = [contour for contour, members in self.contours.items() if name in members]
        for picks in product(*map(_options, [*activity["uses"], *contours])):
            durations = [duration for _, _, duration in picks if duration is not None]
            duration = estimate["duration"] if estimate else max(durations, default=activity["duration"])
            yield self.way(name, {resource: amount for resource, amount, _ in picks}, duration)

    def way(self, name, amounts, duration):
        hours = self.calendar_of(name)
        for resource in amounts:
            hours -= self._down(resource)
            if self.activities[name].get("resource_calendars", True):
                hours &= self.calendars[self.resources[resource].get("calendar")]
        return Way(amounts, duration, hours)

    def placements(self, name, way):
        """Every (start, finish). A link to its finish may draw it out over the closed time after its work."""
        activity = self.activities[name]
        pin = self.reported("pinned", name)
        release = max(self.now, self.hour(pin["start"]) if pin else 0, self._limit(activity, "not_before"))
        for start in range(release, LAST):
            if way.duration == 0:
                waits = activity.get("milestone") == "start" and start not in self.way(name, {}, 0).open
                finishes = () if waits else (start,)
            else:
                done = after_working(way.open, start, way.duration)
                fits = start in way.open and (activity.get("interruptible", True) or done == start + way.duration)
                finishes = range(done, next_open(way.open, done) + 1) if fits else ()
            yield from ((start, end) for end in finishes if self._limit(activity, "finish_not_before") <= end < LAST)

    def fixed(self, name):
        """The way, start and finish of work that has started."""
        started, progress, finished = (self.reported(kind, name) for kind in ("started", "progress", "finished"))
        way = next(way for way in self.ways(name) if set(started.get("uses", ())) <= set(way.amounts))
        start = self.hour(started["at"])
        if way.duration == 0:
            way = self.way(name, {}, 0)
        if finished:
            return way, start, self.hour(finished["at"])
        since, work = (self.hour(progress["at"]), progress["remaining"]) if progress else (start, way.duration)
        working = frozenset(HOURS).difference(*map(self._down, way.amounts))
        done = after_working(way.open if self.activities[name].get("interruptible", True) else working, since, work)
        finish = done if done >= self.now else next_open(working, self.now)
        if self.waits_for_planned_work(name):
            return way, start, finish
        sources = [(source, link, self.fixed(source)) for source, link in self.links_to_finish(name)]
        bounds = [self.bound(source, link, times[2 if link["type"] == "FF" else 1]) for source, link, times in sources]
        return way, start, max(finish, self.earliest_finish(name), *bounds)

    def waits_for_planned_work(self, name):
        """Such running work lets go of its resources when `fixed` says, and finishes when its links allow."""
        return not self.reported("finished", name) and any(
            "contour" in link
            or not self.reported("started", source)
            or (link["type"] == "FF" and self.waits_for_planned_work(source))
            for source, link in self.links_to_finish(name)
        )

    def links_to_finish(self, name):
        return [(source, link) for source, link in self.links(name) if link["type"][1] == "F"]

    def earliest_finish(self, name):
        return self._limit(self.activities[name], "finish_not_before")

    def links(self, name):
        for link in self.activities[name]["after"]:
            for source in self.contours[link["contour"]] if "contour" in link else [link["activity"]]:
                yield source, {"type": "FS", "lag": 0, **link}

    def bound(self, source, link, time):
        """The soonest that a link allows, when its source's start or finish is at `time`."""
        hours = self.calendars[link["calendar"]] if "calendar" in link else self.calendar_of(source)
        lag = link["lag"]
        if link.get("elapsed"):
            return time + lag
        if lag >= 0:
            return after_working(hours, time, lag)
        while lag and time > FIRST:
            time -= 1
            lag += time in hours
        while link["type"][1] == "F" and time > FIRST and time - 1 not in hours:
            time -= 1
        return time

    def travel(self, resource, origin, destination):
        times = self.resources[resource].get("travel", {})
        return times.get(origin, {}).get(destination, times.get(destination, {}).get(origin, 0))

    def _limit(self, activity, field):
        return self.hour(activity[field]) if field in activity else FIRST

    def _down(self, resource):
        down, up = self.reported("down", resource), self.reported("up", resource)
        if not down:
            return frozenset()
        start = self.hour(down["at"])
        end = next(end for end in range(start, LAST, ASSUMED_DOWNTIME) if end > self.now)
        if up or "until" in down:
            end = self.hour(up["at"] if up else down["until"])
        return frozenset(range(start, end))

    def _open(self, calendar):
        closed = {hour for closure in calendar["closed"] for hour in range(*map(self.hour, closure))}
        return frozenset(hour for hour in HOURS if hour not in closed and self._on_shift(calendar, hour))

    def _on_shift(self, calendar, hour):
        if "start" not in self.plan:
            return True
        clock = (origin_of(self.plan) + timedelta(hours=hour)).astimezone(ZoneInfo(self.plan["timezone"]))
        for days_ago in (0, 1):
            day = clock.date() - timedelta(days=days_ago)
            shifts = calendar["week"][WEEK[day.weekday()]] if "week" in calendar else [["00:00", "24:00"]]
            shifts = next((e["hours"] for e in calendar.get("exceptions", ()) if e["date"] == str(day)), shifts)
            for opens, closes in ((int(start[:2]), int(end[:2])) for start, end in shifts):
                if opens <= clock.hour + 24 * days_ago < closes + 24 * (closes <= opens):
                    return True
        return False


def after_working(hours, time, work):
    while work and time < LAST:
        work -= time in hours
        time += 1
    return time


def next_open(hours, time):
    while time not in hours and time < LAST:
        time += 1
    return time


def _options(use):
    """Each is (resource, amount, duration)."""
    if isinstance(use, str):
        return [(use, 1, None)]
    if "resource" in use:
        return [(use["resource"], use["amount"], None)]
    durations = use["one_of"] if isinstance(use["one_of"], dict) else dict.fromkeys(use["one_of"])
    return [(resource, 1, duration) for resource, duration in durations.items()]
