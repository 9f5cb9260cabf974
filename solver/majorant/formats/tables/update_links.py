"""The links in a table's `added` and `changed` rows, where they depend on its other rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from majorant.errors import shown
from majorant.formats.source import Document
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.links import resolve_percent_lags
from majorant.formats.tables.lists import linked_id

Placed = tuple[int, Document]  # an update and its row


def with_links_settled(placed: Sequence[Placed], cells: Cells) -> list[Placed]:
    """A link that `added` cannot hold, or that names a row further down, becomes a `linked` update after both ends."""
    first_named: dict[str, int] = {}
    for index, (_, update) in enumerate(placed):
        first_named.setdefault(_added(update).get("id") or str(update.get("activity")), index)
    added_at = {id: index for id, index in first_named.items() if _added(placed[index][1])}
    durations = {id: _added(placed[index][1]).get("duration") for id, index in added_at.items()}
    following: defaultdict[int, list[Placed]] = defaultdict(list)
    for index, (row, update) in enumerate(placed):
        fields = _added(update) or update.get("set", {})
        for link in fields.get("after") or ():
            _resolve_percent(link, linked_id(link), durations, row, cells)
        if not fields.get("id"):
            continue
        for link in fields.get("before", ()):
            _resolve_percent(link, fields["id"], durations, row, cells)
        for last, linked in _separate_links(update, index, added_at):
            following[last].append((row, linked))
    return [each for index, own in enumerate(placed) for each in (own, *following[index])]


def _added(update: Document) -> Document:
    return update.get("activity", {}) if update["type"] == "added" else {}


def _separate_links(update: Document, index: int, added_at: dict[str, int]) -> Iterator[tuple[int, Document]]:
    """Takes them out of the update, and gives each with the index of the update that it must follow."""
    activity = update["activity"]
    at = {"at": update["at"]} if "at" in update else {}
    for field, holder, own, other in (("after", activity, "to", "from"), ("before", update, "from", "to")):
        for link in activity.pop(field, ()):
            last = max(index, added_at.get(linked_id(link), index))
            detail = link if isinstance(link, dict) else {}
            if last == index and not (field == "before" and detail):
                holder.setdefault(field, []).append(link)
            else:
                rest = {
                    "link" if name == "type" else name: value for name, value in detail.items() if name != "activity"
                }
                yield last, {**rest, "type": "linked", own: activity["id"], other: linked_id(link), **at}


def _resolve_percent(link: object, predecessor: str, durations: dict[str, object], row: int, cells: Cells) -> None:
    if not isinstance(link, dict) or not str(link.get("lag")).endswith("%"):
        return
    resolve_percent_lags([[link]], [linked_id(link)], [durations.get(predecessor)])
    if link["lag"].endswith("%"):
        cells.fault(
            "cell",
            f"{cells.place(row)}: the lag {shown(link['lag'])} is a share of the duration of "
            f"{shown(predecessor)}, which this table does not give. Write it as a time, such as 2h.",
        )
