"""The shape of updates, which can be checked without their plan."""

from collections.abc import Iterator, Sequence
from typing import Any

from majorant import limits
from majorant.document.fields import THINGS, UPDATES
from majorant.document.values import Faults, Fields, one_of, read_id, read_one_or_more
from majorant.errors import InputError, Problem, listed

_KNOWN = {type: ("type", *each.record.fields) for type, each in UPDATES.items()}
FIELDS_OF = {kind: record.names for kind, record in THINGS.items()}
_EITHER = {"progress": ("remaining", "done"), "down": ("resource", "location"), "up": ("resource", "location")}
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
        if type in _EITHER or (type == "paused" and fields.has("done")):
            _check_either(fields, *_EITHER.get(type, ("remaining", "done")))
        if type in ("added", "changed", "removed") and problems == len(faults.problems):
            _check_subject(type, fields)
        if problems == len(faults.problems):
            yield type, fields


def subject_of(update: Fields) -> str:
    """The kind of thing that an `added`, `changed` or `removed` is about."""
    return next(filter(update.has, FIELDS_OF))


def added_thing(update: Fields) -> Fields:
    kind = subject_of(update)
    known = (*FIELDS_OF[kind], "before") if kind == "activity" else FIELDS_OF[kind]
    return update.within(f"its {kind}", update.values[kind], known)


def _check_either(update: Fields, usual: str, other: str) -> None:
    if not update.has(usual) and not update.has(other):
        update.fault("missing_field", f'"{usual}" is missing. Add it, or "{other}".')
    elif update.has(usual) and update.has(other):
        update.fault("value", f'it has both "{usual}" and "{other}". Keep one.')


def _check_subject(type: str, update: Fields) -> None:
    named = list(filter(update.has, FIELDS_OF))
    if not named:
        update.fault("missing_field", f'"activity" is missing. Add it, or one of {listed(list(FIELDS_OF)[1:])}.')
    elif len(named) > 1:
        update.fault("value", f"it has {listed(named)}. Send an update for each.")
    elif type == "added":
        added_thing(update).require("id", read_id, None)
        if named != ["activity"] and update.has("before"):
            update.fault("value", f'"before" is for an activity, not a new {named[0]}. Remove it.')
    elif type == "changed" and "id" in update.within('its "set"', update.values["set"], FIELDS_OF[named[0]]).values:
        update.fault("value", f"an id cannot be changed. Remove the {named[0]}, and add another.")
