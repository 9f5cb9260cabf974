"""A plan's schedules as server-sent events."""

import random
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, NamedTuple

import gevent
from flask import Blueprint, Response, request
from gevent.socket import wait_read

from majorant_api.access import caller_of, needs
from majorant_api.context import Service, service
from majorant_api.problems import RETRY_SECONDS
from majorant_api.refusal import Refusal
from majorant_api.replies import pieces
from majorant_store.errors import NewerFormat, NotFound, StoreUnavailable, no_plan

routes = Blueprint("stream", __name__)

HEARTBEAT_SECONDS = 15.0
# News wakes all of a plan's streams at once. Spread out by this much each, they let other requests in between.
TURN_SECONDS = 0.0005
OPENING = b"retry: 1000\n\n"
HEARTBEAT = b": still here\n\n"
DELETED = b"event: deleted\ndata: {}\n\n"
HEADERS = {"Cache-Control": "no-store, no-transform", "X-Accel-Buffering": "no"}


class Event(NamedTuple):
    id: str
    text: list[bytes]


@routes.get("/v1/plans/<plan_id>/stream")
@needs("read")
def follow_plan(plan_id: str) -> Response:
    api = service()
    if not api.store.plans.exists(plan_id):
        raise no_plan(plan_id)
    events = _events(api, request.environ, plan_id, request.headers.get("Last-Event-ID") or None)
    response = Response(events, headers=HEADERS, content_type="text/event-stream")
    place = ExitStack()
    place.enter_context(api.streams.holding())
    response.call_on_close(place.close)
    return response


def _events(api: Service, environ: Mapping[str, Any], plan_id: str, seen: str | None) -> Iterator[bytes]:
    """It stays open while Redis is away, since a browser gives up for good on a 503 when it reconnects."""
    yield OPENING
    news = api.store.news
    with news.watch(plan_id) as changed, ExitStack() as ending, suppress(NewerFormat, Refusal):
        # A reader has nothing more to say, so a socket that turns readable is one that it has closed.
        left = gevent.spawn(wait_read, environ["gunicorn.socket"].fileno())
        left.link(lambda _: changed.set())
        ending.callback(left.kill)
        heartbeat = time.monotonic() + HEARTBEAT_SECONDS
        while not (news.closed or left.dead):
            changed.clear()
            event, patience = None, heartbeat - time.monotonic()
            try:
                if not ((reader := caller_of(api, environ)) and reader.reaches(plan_id)):
                    return
                event = api.recent.recall(plan_id, ("after", seen), partial(_next_event, api, plan_id, seen))
            except NotFound:
                yield DELETED
                return
            except StoreUnavailable:
                patience = min(patience, RETRY_SECONDS)
            if event or patience <= 0:
                seen = event.id if event else seen
                yield from event.text if event else [HEARTBEAT]
                heartbeat = time.monotonic() + HEARTBEAT_SECONDS
            elif changed.wait(patience):
                gevent.sleep(random.uniform(0, TURN_SECONDS * api.streams.held))


def _next_event(api: Service, plan_id: str, seen: str | None) -> Event | None:
    published = api.store.schedules.following(plan_id, seen)
    if published is None:
        return None
    text = b"event: schedule\nid: %s\ndata: %s\n\n" % (published.tag.encode(), published.body)
    return Event(published.tag, pieces(text))
