"""A plan's past: the log of its updates, and the figures of its revisions."""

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

routes = Blueprint("history", __name__)

Place = tuple[int, int]  # a write's position in the log, and an update's index in that write

CURSOR = re.compile(r"([0-9]{1,15})-([0-9]{1,9})")
USUAL_PAGE = 100
WRITES_PER_READ = 32  # few, since one write may hold thousands of updates


@routes.get("/v1/plans/<plan_id>/updates")
@needs("read")
def read_log(plan_id: str) -> Response:
    limit = min(whole_number("limit") or USUAL_PAGE, limits.LOG_PAGE)
    backwards = choice("order", ("oldest", "newest"), "oldest") == "newest"
    found = list(islice(_accepted_updates(plan_id, _cursor(), backwards), limit + 1))
    following = "{}-{}".format(*found.pop()[0]) if len(found) > limit else None
    return json_reply({"updates": [update for _, update in found], "next": following})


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


def _accepted_updates(plan_id: str, first: Place | None, backwards: bool) -> Iterator[tuple[Place, dict[str, Any]]]:
    for write in _writes(plan_id, first[0] if first else None, backwards):
        if write.state == "queued" and not backwards:
            return  # were it accepted between two reads, going on would leave a gap
        if write.state != "accepted":
            continue
        source = {"revision": write.revision, "job": write.job, "request_id": write.request_id}
        source |= {"received": write.received.isoformat(), "by": write.reporter}
        indices = range(len(write.updates))
        if first and write.position == first[0]:
            indices = indices[: first[1] + 1] if backwards else indices[first[1] :]
        for index in reversed(indices) if backwards else indices:
            yield (write.position, index), write.updates[index] | source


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
