"""Reading a stream of server-sent events."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple


class Event(NamedTuple):
    name: str  # empty for a comment, which only shows that the stream is alive
    id: str
    data: bytes


def events_in(lines: Iterable[bytes]) -> Iterator[Event]:
    """An event that is cut off before its closing blank line is dropped."""
    fields: dict[bytes, bytes] = {}
    for line in lines:
        if line.strip():
            name, _, value = line.partition(b":")
            fields[name] = value.strip()
        else:
            yield Event(fields.get(b"event", b"").decode(), fields.get(b"id", b"").decode(), fields.get(b"data", b""))
            fields = {}
