"""The routes that change nothing, as methods."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, Literal, TypedDict, TypeVar, Unpack

import msgspec

from majorant.client.events import events_in
from majorant.client.transport import Pauses, Request, Seconds, ServiceError, Transport, in_seconds
from majorant.document import read_plan
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule, Time

T = TypeVar("T")
Json = dict[str, Any]
Moment = Time | datetime | timedelta  # the last is the time since 0, in a plan without dates

DEFAULT_URL = "http://127.0.0.1:8000"
LOG_PAGE = 1_000
LONGEST_SEARCH = 120  # seconds that the service may take over remedies or a quote


class Part(TypedDict, total=False):
    """What to narrow a schedule to."""

    state: Literal["all", "open"]
    start: Moment
    end: Moment


class Reader:
    def __init__(self, url: str = DEFAULT_URL, token: str | None = None, *, patience: Seconds = 30) -> None:
        self._transport = Transport(url, token, in_seconds(patience))

    def plans(self) -> list[Json]:
        return self._list("plans")

    def plan(self, plan_id: str) -> Plan:
        """As it stands, with its updates applied."""
        return read_plan(self._json("plans", plan_id))

    def tag(self, plan_id: str) -> str:
        """Of the newest revision, for `if_match`. Take it before reading the plan that you will edit."""
        return self._transport.send(Request("GET", ("plans", plan_id, "schedule"))).tag

    def schedule(
        self, plan_id: str, revision: int | None = None, resource: str | None = None, **part: Unpack[Part]
    ) -> Schedule:
        body = self._get("plans", plan_id, "schedule", revision=revision, resource=resource, **_narrowing(**part))
        return self._decoded(body, Schedule)

    def export(self, plan_id: str, format: str, resource: str | None = None, **part: Unpack[Part]) -> bytes:
        return self._get("plans", plan_id, "schedule", format=format, resource=resource, **_narrowing(**part))

    def job(self, job_id: str) -> Json:
        return self._json("jobs", job_id)

    def job_schedule(self, job_id: str) -> Schedule:
        """A what-if's answer."""
        return self._decoded(self._get("jobs", job_id, "schedule"), Schedule)

    def log(self, plan_id: str, *, newest_first: bool = False) -> Iterator[Json]:
        """Each accepted update. Pages are fetched as they are reached."""
        order, cursor = "newest" if newest_first else "oldest", None
        while True:
            page = self._json("plans", plan_id, "updates", order=order, cursor=cursor, limit=LOG_PAGE)
            yield from page["updates"]
            if not (cursor := page["next"]):
                return

    def revisions(self, plan_id: str) -> list[Json]:
        return self._list("plans", plan_id, "revisions")

    def closed_time(self, plan_id: str, start: Moment | None = None, end: Moment | None = None) -> Json:
        return self._json("plans", plan_id, "closed", **_narrowing(start=start, end=end))

    def explanation(self, plan_id: str, contour: str | None = None) -> Json:
        return self._json("plans", plan_id, "explanation", contour=contour)

    def shift_sheet(self, plan_id: str, at: Moment | None = None) -> Json:
        return self._json("plans", plan_id, "sheet", at=at)

    def handover(self, plan_id: str, at: Moment | None = None) -> Json:
        return self._json("plans", plan_id, "handover", at=at)

    def review(self, plan_id: str, start: Moment | None = None, end: Moment | None = None) -> Json:
        return self._json("plans", plan_id, "review", **_narrowing(start=start, end=end))

    def page(
        self,
        plan_id: str,
        name: Literal["sheet", "handover", "review"],
        format: Literal["html", "xlsx"] = "html",
        at: Moment | None = None,
        start: Moment | None = None,
        end: Moment | None = None,
    ) -> bytes:
        """One of those three, as a file to print."""
        return self._get("plans", plan_id, name, format=format, at=at, **_narrowing(start=start, end=end))

    def resource_load(
        self, plan_id: str, start: Moment | None = None, end: Moment | None = None, step: Time | timedelta | None = None
    ) -> Json:
        return self._json("plans", plan_id, "load", step=step, **_narrowing(start=start, end=end))

    def why(self, plan_id: str, id: str) -> Json:
        """Of an activity or an order."""
        return self._json("plans", plan_id, "why", activity=id)

    def remedies(self, plan_id: str) -> Json:
        request = Request("GET", ("plans", plan_id, "remedies"), held=LONGEST_SEARCH)
        return self._decoded(self._transport.send(request).body, dict)

    def webhooks(self, plan_id: str) -> list[Json]:
        return self._list("plans", plan_id, "webhooks")

    def webhook(self, plan_id: str, webhook_id: str) -> Json:
        return self._json("plans", plan_id, "webhooks", webhook_id)

    def watch(self, plan_id: str) -> Iterator[Schedule]:
        """The newest schedule, then each new one until the plan is deleted. A lost connection is resumed."""
        resume: dict[str, str] = {}
        pauses = Pauses(self._transport.patience)
        while True:
            with self._transport.opened(Request("GET", ("plans", plan_id, "stream"), headers=resume), pauses) as stream:
                for event in events_in(stream):
                    pauses.reset()
                    if event.name == "deleted":
                        return
                    if event.name == "schedule":
                        resume = {"Last-Event-ID": event.id}
                        yield self._decoded(event.data, Schedule)
            pauses.take(self._transport.unreachable("the stream ended"))

    def session(self) -> Json:
        """What the token allows."""
        return self._json("session")

    def examples(self) -> list[Json]:
        return self._list("examples")

    def example(self, example_id: str) -> Json:
        return self._json("examples", example_id)

    def plan_schema(self) -> Json:
        return self._decoded(self._transport.send(Request("GET", ("plan.schema.json",), root="")).body, dict)

    def metrics(self) -> str:
        """In Prometheus's text format."""
        return self._transport.send(Request("GET", ("metrics",), root="")).body.decode()

    def is_alive(self) -> bool:
        """Whether an API answers now."""
        return self._probe("healthz", "alive")

    def is_ready(self) -> bool:
        """Whether it would take a write now."""
        return self._probe("readyz", "ready")

    def _probe(self, route: str, field: str) -> bool:
        try:
            reply = self._transport.send(Request("GET", (route,), root=""), patience=0)
            return field in self._decoded(reply.body, dict)
        except ServiceError:
            return False

    def _get(self, *path: str, **query: object) -> bytes:
        return self._transport.send(Request("GET", path, query)).body

    def _json(self, *path: str, **query: object) -> Json:
        return self._decoded(self._get(*path, **query), dict)

    def _list(self, *path: str) -> list[Json]:
        """A list stands under the last word of its path."""
        fields = self._decoded(self._get(*path), dict[str, msgspec.Raw])
        return self._decoded(bytes(fields.get(path[-1], b"")), list[Json])

    def _decoded(self, body: bytes, shape: type[T]) -> T:
        try:
            return msgspec.json.decode(body, type=shape)
        except msgspec.MsgspecError:
            raise ServiceError(f"{self._transport.url} does not answer as Majorant does. Check the address.") from None


def _narrowing(state: str | None = None, start: Moment | None = None, end: Moment | None = None) -> dict[str, object]:
    return {"state": state, "from": start, "to": end}
