"""A plan's past: the log of its writes, and the figures of its revisions."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from flask import Blueprint, Response, request

from majorant_api import limits
from majorant_api.access import needs
from majorant_api.context import service
from majorant_api.parameters import bad_parameter, choice, whole_number
from majorant_api.replies import json_reply
from majorant_store.records import LogEntry
from majorant_store.writes import WRITES_PER_READ

routes = Blueprint("history", __name__)

Place = tuple[int, int]  # a write's position in the log, and an update's index in that write

CURSOR = re.compile(r"([0-9]{1,15})-([0-9]{1,9})")
USUAL_PAGE = 100


@routes.get("/v1/plans/<plan_id>/updates")
@needs("read")
def read_log(plan_id: str) -> Response:
    limit = min(whole_number("limit") or USUAL_PAGE, limits.LOG_PAGE)
    backwards = choice("order", ("oldest", "newest"), "oldest") == "newest"
    found = list(islice(_accepted_updates(plan_id, _cursor(), backwards), limit + 1))
    following = "{}-{}".format(*found.pop()[0]) if len(found) > limit else None
    return json_reply({"updates": [update for _, update in found], "next": following, "created": _creation(plan_id)})


@routes.get("/v1/plans/<plan_id>/revisions")
@needs("read")
def list_revisions(plan_id: str) -> Response:
    return json_reply({"revisions": service().store.schedules.history(plan_id)})


def _cursor() -> Place | None:
    if not (text := request.args.get("cursor")):
        return None
    if not (match := CURSOR.fullmatch(text)):
        raise bad_parameter("cursor", 'Give the "next" of the page before.')
    return int(match[1]), int(match[2])


def _creation(plan_id: str) -> dict[str, Any] | None:
    """The first upload's row, while it is kept. It stands apart so that a new plan has no updates."""
    writes, after = service().store.writes.page(plan_id, limit=1)
    while after and writes[0].state == "rejected":
        writes, after = service().store.writes.page(plan_id, after, limit=1)
    return {"type": "plan"} | _source(writes[0]) if writes and writes[0].revision == 1 else None


def _source(write: LogEntry) -> dict[str, Any]:
    source = {"revision": write.revision, "job": write.job, "request_id": write.request_id}
    return source | {"received": write.received.isoformat(), "by": write.reporter}


def _rows(write: LogEntry) -> list[dict[str, Any]]:
    if write.kind == "undo":
        return [{"type": "undo", "undoes": write.undoes, "fell_away": write.fell_away}]
    return [{"type": "plan", "merge": write.merges}] if write.kind == "plan" else write.updates


def _accepted_updates(plan_id: str, first: Place | None, backwards: bool) -> Iterator[tuple[Place, dict[str, Any]]]:
    withdrawn = service().store.writes.withdrawn(plan_id)
    for write in _writes(plan_id, first[0] if first else None, backwards):
        if write.state == "queued" and not backwards:
            return  # were it accepted between two reads, going on would leave a gap
        if write.state != "accepted" or write.revision == 1:
            continue
        rows, source = _rows(write), _source(write)
        if write.revision in withdrawn:
            source["withdrawn_by"] = withdrawn[write.revision]
        indices = range(len(rows))
        if first and write.position == first[0]:
            indices = indices[: first[1] + 1] if backwards else indices[first[1] :]
        for index in reversed(indices) if backwards else indices:
            yield (write.position, index), rows[index] | source


def _writes(plan_id: str, first: int | None, backwards: bool) -> Iterator[LogEntry]:
    log = service().store.writes
    if backwards:
        writes, edge = log.latest(plan_id, None if first is None else first + 1, WRITES_PER_READ)
    else:
        writes, edge = log.page(plan_id, max((first or 0) - 1, 0), WRITES_PER_READ)
    yield from writes
    while edge is not None:
        writes, edge = (log.latest if backwards else log.page)(plan_id, edge, WRITES_PER_READ)
        yield from writes
