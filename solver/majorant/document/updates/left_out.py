"""Work that a file for merging names in its links, and does not list."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

from majorant.document.values import read_id, read_one_or_more
from majorant.model.plan import Activity, Plan, Work
from majorant.model.times import BadValue

_MARK = {"majorant": "left out"}


def with_left_out(current: Plan, document: object) -> object:
    """The unchecked document, with a marked entry for each such activity of the plan in force, so that it reads."""
    if not isinstance(document, dict) or not isinstance(entries := document.get("activities"), list):
        return document
    activities = [entry for entry in entries if isinstance(entry, dict)]
    links = [link for entry in activities for link in read_one_or_more(entry.get("after"))]
    named = set(_ids([link.get("activity") if isinstance(link, dict) else link for link in links]))
    named -= set(_ids([entry.get("id") for entry in activities]))
    listed = document.get("calendars")
    calendars = set(
        _ids([each.get("id") for each in listed if isinstance(each, dict)] if isinstance(listed, list) else [])
    )
    work: tuple[Activity | Work, ...] = (*current.activities.values(), *current.facts.history.archive)
    return document | {"activities": [*entries, *(stand_in(each, calendars) for each in work if each.id in named)]}


def stand_in(work: Activity | Work, calendars: Collection[str]) -> dict[str, Any]:
    """A lag is counted on the predecessor's calendar."""
    return {
        "id": work.id,
        "duration": 0,
        "meta": _MARK,
        "calendar": work.calendar if work.calendar in calendars else None,
    }


def is_left_out(meta: Mapping[str, Any] | None) -> bool:
    """By an activity's `meta`."""
    return meta == _MARK


def _ids(values: list[object]) -> Iterator[str]:
    """The reader reports those that are not ids."""
    for value in values:
        with suppress(BadValue):
            yield read_id(value)
