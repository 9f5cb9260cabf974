"""A three-way merge: what a new upload changes in the last one, applied to the plan in force.

The three are compared as documents, in hours and in one zone, so that neither a unit nor a start makes a difference.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from majorant.document import read_plan, write_plan
from majorant.document.updates.left_out import is_left_out, stand_in
from majorant.document.updates.reports import as_planned
from majorant.document.writing_facts import write_facts
from majorant.errors import InputError, Problem, listed, shown
from majorant.model.facts import state_of
from majorant.model.plan import Facts, Plan, Resource

Document = dict[str, Any]

_LISTS = ("resources", "calendars", "locations", "materials", "templates", "orders")


def merged(last: Plan, new: Plan, current: Plan) -> Plan:
    """The plan to hand to `replace_plan`. Where the file and an update changed the same thing, the file wins."""
    _refuse_incomparable(last, new)
    merge = _Merge(last, new, current)
    plan = read_plan(merge.document())
    plan = _without_unused(plan, last.resources.keys() - new.resources, last.calendars.keys() - new.calendars)
    known = {**current.resources, **new.resources}
    resources = {id: replace(each, is_contour=known[id].is_contour) for id, each in plan.resources.items()}
    is_listed = new.lists_resources or any(
        each != Resource(id) for id, each in plan.resources.items() if not known[id].is_contour
    )
    warnings = (*new.warnings, *merge.warnings())
    added = tuple(id for id in current.facts.added if id in plan.activities and id not in new.activities)
    plan = replace(plan, facts=replace(plan.facts, added=added))
    return replace(plan, unit=new.unit, resources=resources, lists_resources=is_listed, warnings=warnings)


class _Merge:
    def __init__(self, last: Plan, new: Plan, current: Plan) -> None:
        self._last, self._new, self._current = (_comparable(each, new.timezone) for each in (last, new, current))
        self._states = {id: state_of(report) for id, report in current.facts.reports.items()}
        self._in_file = _by_id(self._new, "activities")
        self._archived = {work.id: work for work in current.facts.history.archive}
        self._overruled: list[str] = []  # what an update had changed too
        self._still_removed: list[str] = []

    def document(self) -> Document:
        settings = (
            {name: value for name, value in each.items() if name not in ("activities", *_LISTS)} | {"updates": None}
            for each in (self._last, self._new, self._current)
        )
        document = self._fields("the plan", *settings)
        activities = self._activities()
        lists = {name: list(self._entries(name).values()) for name in _LISTS}
        lists |= self._without_dropped(lists, activities.values())
        updates = self._updates(activities, {each["id"] for each in lists["resources"]})
        return document | lists | {"activities": list(activities.values()), "updates": updates}

    def warnings(self) -> Iterator[Problem]:
        if ids := tuple(dict.fromkeys(self._overruled)):
            message = f"The file overrules what updates had changed in {listed(ids)}. Send those again if they stand."
            yield Problem("edit_overruled", message, tuple(id for id in ids if id in self._in_file))
        if ids := tuple(self._still_removed):
            message = f"The file changes {listed(ids)}, which an update has removed. Add them again if they are wanted."
            yield Problem("still_removed", message)

    def _without_dropped(self, lists: Mapping[str, list[Document]], work: Collection[Document]) -> Document:
        """What the file has dropped goes, unless some work still names it."""
        named = {
            "locations": set(),
            "templates": set(),
            "orders": {each.get("order") for each in work},
            "materials": {id for each in work for id in (*each.get("consumes", ()), *each.get("produces", ()))},
        }
        gone = {name: _by_id(self._last, name).keys() - _by_id(self._new, name) - ids for name, ids in named.items()}
        return {name: [each for each in lists[name] if each["id"] not in ids] for name, ids in gone.items()}

    def _entries(self, name: str) -> dict[str, Document]:
        """One of the plan's lists, in the file's order, with what the file no longer has still in it."""
        last, new, current = (_by_id(each, name) for each in (self._last, self._new, self._current))
        entries = {}
        for id in _interleaved(new, current):
            if id not in new:
                entries[id] = current[id]
            elif id not in last:
                entries[id] = new[id]
                if current.get(id, new[id]) != new[id] and self._states.get(id) != "finished":
                    self._overruled.append(id)
            elif id in current:
                entries[id] = self._fields(id, last[id], new[id], current[id])
            elif new[id] != last[id] and id not in self._archived:
                self._still_removed.append(id)
        return entries

    def _activities(self) -> dict[str, Document]:
        last = _by_id(self._last, "activities")
        entries = {
            id: entry
            for id, entry in self._entries("activities").items()
            if id in self._in_file or id not in last or self._states.get(id) == "finished"
        }
        # Archived work that the file newly links to is there until its lags have been turned into bounds.
        named = {_predecessor(link) for entry in entries.values() for link in entry.get("after", ())}
        calendars = _by_id(self._current, "calendars")
        entries |= {id: stand_in(x, calendars) for id, x in self._archived.items() if id in named and id not in entries}
        for id, entry in entries.items():
            if missing := {each for each in map(_predecessor, entry.get("after", ())) if each and each not in entries}:
                self._refuse_if_named(id, missing)
                entries[id] = entry | {"after": [link for link in entry["after"] if _predecessor(link) not in missing]}
                self._overruled.append(id)
        return entries

    def _refuse_if_named(self, id: str, missing: Collection[str | None]) -> None:
        for link in self._in_file.get(id, {}).get("after", ()):
            if (predecessor := _predecessor(link)) in missing:
                cause = "an update has removed" if predecessor in self._in_file else "is left out and has not finished"
                message = f"{shown(id)} comes after {shown(predecessor)}, which {cause}. Add it, or remove the link."
                raise InputError(Problem("unknown_activity", message, (id,)))

    def _fields(self, id: str, last: Document, new: Document, current: Document) -> Document:
        if new == last:
            return current
        links = self._links(id, *(_links_by_end(each.get("after", ())) for each in (last, new, current)))
        fields = self._chosen(id, *({**each, "after": None} for each in (last, new, current)))
        return fields | ({"after": links} if links else {})

    def _links(self, id: str, last: Document, new: Document, current: Document) -> list[object]:
        """A link from finished work that was left out stays, since its lag may still bind."""
        named = {_predecessor(links[0]) for links in new.values()}
        left_out = {
            end: links
            for end, links in last.items()
            if (source := _predecessor(links[0])) not in self._in_file
            and source not in named
            and self._states.get(source or "") == "finished"
        }
        return [link for links in self._chosen(id, last, left_out | new, current).values() for link in links]

    def _chosen(self, id: str, last: Document, new: Document, current: Document) -> Document:
        chosen = {}
        for name in dict.fromkeys([*new, *current]):
            was, uploaded, edited = last.get(name), new.get(name), current.get(name)
            if was != uploaded != edited != was:
                self._overruled.append(id)
            if (value := edited if uploaded == was else uploaded) is not None:
                chosen[name] = value
        return chosen

    def _updates(self, activities: Mapping[str, Document], resources: Collection[str]) -> list[Document]:
        """The reports that are new in the file, and the estimates of planned work whose time it leaves alone."""
        before = _by_id(self._last, "activities")
        estimates = []
        for update in self._current.get("updates", ()):
            id = update.get("activity")
            if update["type"] == "duration" and id in activities and self._states.get(id) == "planned":
                if _work(self._in_file.get(id)) == _work(before.get(id)):
                    estimates.append(update)
                elif id in self._in_file and update["duration"] != self._in_file[id].get("duration"):
                    self._overruled.append(id)
        last, new = (_facts_by_subject(each.get("updates", ())) for each in (self._last, self._new))
        return estimates + [
            update
            for subject, updates in new.items()
            if updates != last.get(subject)
            for update in updates
            if ("activity" not in update or update["activity"] in activities)
            and ("resource" not in update or update["resource"] in resources)
        ]


def _refuse_incomparable(last: Plan, new: Plan) -> None:
    if (last.start is None) != (new.start is None):
        message = 'Only one of this file and the last upload has a "start". Give both one, or upload without merging.'
        raise InputError(Problem("cannot_merge", message))
    renamed = {
        each.name: id
        for id, each in new.activities.items()
        if each.name and (id not in last.activities or last.activities[id].name != each.name)
    }
    for id, each in last.activities.items():
        own = new.activities[id].name if id in new.activities else None
        if each.name in renamed and own != each.name and (own or renamed[each.name] in last.activities):
            message = (
                f"{shown(each.name)} had the id {shown(id)} and now has {shown(renamed[each.name])}, "
                f"so edits would go to the wrong activity. Keep the ids, or upload it without merging."
            )
            raise InputError(Problem("cannot_merge", message, (id,)))


def _comparable(plan: Plan, timezone: str) -> Document:
    """Every resource is listed, contours are written as resources, and durations are the planner's."""
    resources = {id: replace(each, is_contour=False) for id, each in plan.resources.items()}
    alike = replace(plan, unit="hours", timezone=timezone, resources=resources, lists_resources=True, warnings=())
    planned = {id: as_planned(each, plan.facts.reports.get(id)) for id, each in plan.activities.items()}
    document = write_plan(replace(alike, activities=planned, facts=Facts())) | {"updates": write_facts(alike)}
    return document | {"activities": [each for each in document["activities"] if not is_left_out(each.get("meta"))]}


def _by_id(document: Document, name: str) -> dict[str, Document]:
    return {entry["id"]: entry for entry in document.get(name, ())}


def _interleaved(new: Collection[str], current: Collection[str]) -> list[str]:
    """The ids of `new` in their order, and each other one behind the id that it follows in `current`."""
    behind: dict[str | None, list[str]] = defaultdict(list)
    previous = None
    for id in current:
        if id in new:
            previous = id
        else:
            behind[previous].append(id)
    return [*behind[None], *(each for id in new for each in (id, *behind[id]))]


def _predecessor(link: str | Document) -> str | None:
    """None for a link from a contour."""
    return link if isinstance(link, str) else link.get("activity")


def _links_by_end(links: Sequence[str | Document]) -> Document:
    by_end = defaultdict(list)
    for link in links:
        fields = {} if isinstance(link, str) else link
        by_end[repr((_predecessor(link), fields.get("contour"), fields.get("type", "FS")))].append(link)
    return by_end


def _work(activity: Document | None) -> object:
    """Its duration, and each machine's own."""
    uses = (use.get("one_of") for use in (activity or {}).get("uses", ()) if isinstance(use, dict))
    return activity and (
        [activity.get(name) for name in ("duration", "quantity", "rate", "setup")],
        [times for times in uses if isinstance(times, dict)],
    )


def _facts_by_subject(updates: Sequence[Document]) -> dict[object, list[Document]]:
    by_subject: dict[object, list[Document]] = defaultdict(list)
    for update in updates:
        by_subject[*map(update.get, ("activity", "resource", "location")), update["type"] in ("pinned", "next")].append(
            update
        )
    return by_subject


def _without_unused(plan: Plan, resources: set[str], calendars: set[str]) -> Plan:
    """Of the resources and calendars that the file dropped, those stay that some work still needs."""
    for activity in (*plan.activities.values(), *(x for each in plan.templates.values() for x in each.activities)):
        resources -= {option.resource for use in activity.uses for option in use.options}
        resources -= {link.predecessor for link in activity.after if link.whole_contour}
        calendars -= {activity.calendar, *(link.calendar for link in activity.after)}
    kept = {id: each for id, each in plan.resources.items() if id not in resources}
    calendars -= {plan.calendar, *(each.calendar for each in kept.values())}
    calendars -= {period.calendar for each in kept.values() for period in each.capacities}
    calendars -= {each.calendar for each in plan.locations.values()}
    return replace(plan, resources=kept, calendars={id: c for id, c in plan.calendars.items() if id not in calendars})
