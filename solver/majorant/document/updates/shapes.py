"""The shape of updates, which can be checked without their plan."""

from collections.abc import Iterator, Sequence
from typing import Any

from majorant import limits
from majorant.document.fields import ACTIVITY, UPDATES
from majorant.document.values import Faults, Fields, one_of, read_id, read_one_or_more
from majorant.errors import InputError, Problem

_KNOWN = {type: ("type", *each.record.fields) for type, each in UPDATES.items()}
_read_type = one_of(*UPDATES)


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
        for name, field in UPDATES[type].record.fields.items():
            assert field.kind.read is not None
            (fields.require if field.required else fields.get)(name, field.kind.read, None)
        if type == "added" and problems == len(faults.problems):
            added_activity(fields).require("id", read_id, None)
        if problems == len(faults.problems):
            yield type, fields


def added_activity(update: Fields) -> Fields:
    return update.within("its activity", update.values["activity"], (*ACTIVITY.names, "before"))
