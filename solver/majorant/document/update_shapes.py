"""The shape of updates, which can be checked without their plan."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from majorant import limits
from majorant.document.activities import ACTIVITY_FIELDS, read_link_type
from majorant.document.fields import Faults, Fields, one_of, read_flag, read_id, read_object, read_one_or_more
from majorant.errors import InputError, Problem, shown
from majorant.times import BadValue

# For each type, its required fields and then its optional ones. Every update may also have `at` and `meta`.
UPDATE_FIELDS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "duration": (("activity", "duration"), ()),
    "started": (("activity",), ("uses", "presumed")),
    "progress": (("activity", "remaining"), ("uses", "resumes")),
    "finished": (("activity",), ("uses",)),
    "retracted": ((), ("activity", "resource")),
    "down": (("resource",), ("until",)),
    "up": (("resource",), ("until",)),
    "pinned": (("activity", "start"), ()),
    "unpinned": (("activity",), ("start",)),
    "added": (("activity",), ("before",)),
    "removed": (("activity",), ()),
    "linked": (("from", "to"), ("link", "lag", "calendar", "elapsed")),
    "unlinked": (("from", "to"), ("link", "lag")),
    "clock": ((), ()),
}
_KNOWN = {type: ("type", *required, *optional, "at", "meta") for type, (required, optional) in UPDATE_FIELDS.items()}
_read_type = one_of(*UPDATE_FIELDS)


def check_updates(document: object) -> list[dict[str, Any]]:
    """One update or a list of them, as a list. Raises `InputError` with every fault of shape."""
    values = read_one_or_more(document)
    if len(values) > limits.UPDATES_PER_LIST:
        message = f"The list has {len(values):,} updates, and the limit is {limits.UPDATES_PER_LIST:,}. Split it."
        raise InputError(Problem("limit", message))
    faults = Faults()
    updates = [{**fields.values, "type": type} for type, fields in shaped(faults, values)]
    faults.raise_any()
    return updates


def shaped(faults: Faults, values: Sequence[object]) -> Iterator[tuple[str, Fields]]:
    """The type and fields of each update whose shape is sound."""
    for number, value in enumerate(values, 1):
        problems = len(faults.problems)
        place = f"update {number}" if len(values) > 1 else "the update"
        untyped = Fields(faults, place, value, value if isinstance(value, dict) else ("type", "activity"))
        type = untyped.require("type", _read_type, None)
        if type is None:
            continue
        fields = Fields(faults, f"{place} ({type})", value, _KNOWN[type])
        required, optional = UPDATE_FIELDS[type]
        for name in required:
            fields.require(name, read_object if type == "added" else _READERS[name], None)
        for name in (*optional, "at", "meta"):
            fields.get(name, _READERS[name], None)
        if type == "added" and problems == len(faults.problems):
            added_activity(fields).require("id", read_id, None)
        if problems == len(faults.problems):
            yield type, fields


def added_activity(update: Fields) -> Fields:
    return update.within("its activity", update.values["activity"], (*ACTIVITY_FIELDS, "before"))


def read_ids(value: object) -> list[str]:
    return [read_id(id) for id in read_one_or_more(value)]


def _read_time(value: object) -> object:
    finite = isinstance(value, int | float | Decimal) and value == value and -1e30 < value < 1e30
    if isinstance(value, bool) or not (finite or isinstance(value, str)):
        raise BadValue(f"is {shown(value)}. Write a number or text, as the plan's own times are.")
    return value


def _read_length(value: object) -> object:
    if str(_read_time(value)).strip().startswith("-") and value != 0:
        raise BadValue(f"is {shown(value)}, but cannot be negative.")
    return value


_READERS: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(("activity", "resource", "from", "to", "calendar"), read_id),
    **dict.fromkeys(("at", "until", "start", "resumes", "lag"), _read_time),
    **dict.fromkeys(("duration", "remaining"), _read_length),
    **dict.fromkeys(("uses", "before"), read_ids),
    **dict.fromkeys(("presumed", "elapsed"), read_flag),
    "link": read_link_type,
    "meta": read_object,
}
