"""The entries of a document's lists, each known by its id."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from majorant.document.values import Fields, read_id, read_list
from majorant.errors import InputError, shown
from majorant.model.times import BadValue
from majorant.model.validation import too_many


def entries_of(
    owner: Fields, name: str, kind: str, known: Collection[str], most: int, places: Mapping[int, str] = {}
) -> Iterator[tuple[str, Fields]]:
    """The objects of one list that have a sound id of their own."""
    values: Sequence[Any] = owner.get(name, read_list, ())
    refuse_past(len(values), most, name)
    first_seen: dict[str, int] = {}
    for index, value in enumerate(values):
        id = id_or_none(value.get("id")) if isinstance(value, dict) else None
        place = f"{kind} {shown(id) if id else index + 1}"
        if index in places:
            place = f"{places[index]}, {place}" if id else places[index]
        entry = Fields(owner.faults, place, value, known, (id,) if id and kind == "activity" else ())
        if id is None:
            entry.require("id", read_id, None)
        elif (first := first_seen.setdefault(id, index)) != index:
            twins = [places.get(position, f"number {position + 1}") for position in (first, index)]
            entry.fault("duplicate_id", f"{twins[0]} and {twins[1]} have the same id. Give each its own.")
        else:
            yield id, entry


def own_calendars(entries: Mapping[str, Fields]) -> dict[str, str | None]:
    """Of activities that are not read yet."""
    return {id: id_or_none(entry.values.get("calendar")) for id, entry in entries.items()}


def id_or_none(value: object) -> str | None:
    if value is None or isinstance(value, dict):
        return None
    try:
        return read_id(value)
    except BadValue:
        return None


def refuse_past(count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(too_many(count, most, things))
