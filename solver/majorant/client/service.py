"""The service's routes as methods."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypedDict, TypeVar, Unpack
from urllib.parse import quote
from uuid import uuid4

import msgspec

from majorant.client.events import events_in
from majorant.client.transport import Pauses, Request, ServiceError, Transport
from majorant.document import read_plan, write_plan
from majorant.formats.recognition import check_size
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule, Time

T = TypeVar("T")
Document = Mapping[str, Any]
File = str | os.PathLike[str] | bytes  # a path, or a file's content

DEFAULT_URL = "http://127.0.0.1:8000"
DEFAULT_WAIT = 60.0


class Receipt(NamedTuple):
    """The write is on disk. `schedule` is the first to reflect it, or None if that took longer than `wait`."""

    job: str
    schedule: Schedule | None


class Preview(NamedTuple):
    """The answer to a what-if. A write takes its `job` as `preview`."""

    job: str
    schedule: Schedule


class Part(TypedDict, total=False):
    """What to narrow a schedule to."""

    state: Literal["all", "open"]
    start: Time
    end: Time


class _Accepted(msgspec.Struct):
    job: str


class _Plans(msgspec.Struct):
    plans: list[dict[str, Any]]


class Client:
    """Raises `InputError` for a refused plan or update, and `ServiceError` for anything else.

    While the service is away or busy, a request is sent again for up to `patience` seconds. Every write carries an
    idempotency key, so it counts once however often it is sent. A client may be shared between threads.
    """

    def __init__(self, url: str = DEFAULT_URL, token: str | None = None, *, patience: float = 30) -> None:
        self._transport = Transport(url, token, patience)

    def submit(
        self,
        plan_id: str,
        plan: Plan | Document | File,
        *,
        wait: float = DEFAULT_WAIT,
        key: str | None = None,
        merge: bool = False,
        preview: str | None = None,
        if_match: str | None = None,
        if_new: bool = False,
        **reading: str | None,
    ) -> Receipt:
        """Create or replace a plan. `reading` takes the options of `majorant.load`."""
        query = {"wait": wait, "merge": _flag(merge), "preview": preview, **reading}
        headers = _keyed(key) | _conditions(if_match, if_new)
        return self._write(Request("PUT", ("plans", plan_id), query, _body(plan), headers, wait))

    def report(
        self,
        plan_id: str,
        updates: Document | Sequence[Document] | File,
        *,
        wait: float = DEFAULT_WAIT,
        key: str | None = None,
        preview: str | None = None,
        **reading: str | None,
    ) -> Receipt:
        """Apply updates, all or nothing. Give your own `key` to stay safe across a restart of your program."""
        query = {"wait": wait, "preview": preview, **reading}
        return self._write(Request("POST", ("plans", plan_id, "updates"), query, _body(updates), _keyed(key), wait))

    def undo(
        self, plan_id: str, revision: int | None = None, *, wait: float = DEFAULT_WAIT, key: str | None = None
    ) -> Receipt:
        """Withdraw the write that made a revision, or else the last write that stands."""
        body = _as_json({} if revision is None else {"revision": revision})
        return self._write(Request("POST", ("plans", plan_id, "undo"), {"wait": wait}, body, _keyed(key), wait))

    def what_if(
        self,
        plan_id: str,
        updates: Document | Sequence[Document] | File,
        *,
        wait: float = DEFAULT_WAIT,
        **reading: str | None,
    ) -> Schedule:
        """The schedule that these updates would give. The plan is unchanged."""
        return self.preview(plan_id, updates, wait=wait, **reading).schedule

    def preview(
        self,
        plan_id: str,
        updates: Document | Sequence[Document] | File,
        *,
        wait: float = DEFAULT_WAIT,
        **reading: str | None,
    ) -> Preview:
        """A what-if with its job, for `report` to apply as it was shown."""
        path = ("plans", plan_id, "what-if")
        return self._ask(Request("POST", path, {"wait": wait, **reading}, _body(updates), held=wait))

    def preview_upload(
        self,
        plan_id: str,
        plan: Plan | Document | File,
        *,
        wait: float = DEFAULT_WAIT,
        merge: bool = False,
        **reading: str | None,
    ) -> Preview:
        """What `submit` would give. The plan is unchanged."""
        query = {"wait": wait, "what_if": "true", "merge": _flag(merge), **reading}
        return self._ask(Request("PUT", ("plans", plan_id), query, _body(plan), held=wait))

    def plans(self) -> list[dict[str, Any]]:
        return self._decoded(self._get("plans"), _Plans).plans

    def plan(self, plan_id: str) -> Plan:
        """As it stands, with its updates applied."""
        return read_plan(self._decoded(self._get("plans", plan_id), dict))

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

    def job(self, job_id: str) -> dict[str, Any]:
        return self._decoded(self._get("jobs", job_id), dict)

    def delete(self, plan_id: str, *, if_match: str | None = None) -> None:
        self._transport.send(Request("DELETE", ("plans", plan_id), headers=_conditions(if_match)))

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

    def _get(self, *path: str, **query: object) -> bytes:
        return self._transport.send(Request("GET", path, query)).body

    def _write(self, request: Request) -> Receipt:
        reply = self._transport.send(request)
        if reply.status == 202:
            return Receipt(self._decoded(reply.body, _Accepted).job, None)
        return Receipt(reply.location.rpartition("/")[2], self._decoded(reply.body, Schedule))

    def _ask(self, request: Request) -> Preview:
        job, schedule = self._write(request)
        if schedule is None:
            raise ServiceError(
                f"No worker answered within {request.held:g} s. Check that one runs, or wait longer.", 202
            )
        return Preview(job, schedule)

    def _decoded(self, body: bytes, shape: type[T]) -> T:
        try:
            return msgspec.json.decode(body, type=shape)
        except msgspec.MsgspecError:
            raise ServiceError(f"{self._transport.url} does not answer as Majorant does. Check the address.") from None


def _keyed(key: str | None) -> dict[str, str]:
    return {"Idempotency-Key": quote(key, safe="/:@=+,") if key else uuid4().hex}


def _flag(is_set: bool) -> str | None:
    return "true" if is_set else None


def _conditions(if_match: str | None, if_new: bool = False) -> dict[str, str]:
    return ({} if if_match is None else {"If-Match": quote(if_match, safe='"*/, ')}) | (
        {"If-None-Match": "*"} if if_new else {}
    )


def _narrowing(state: str | None = None, start: Time | None = None, end: Time | None = None) -> dict[str, object]:
    return {"state": state, "from": start, "to": end}


def _body(content: Plan | Document | Sequence[Document] | File) -> bytes:
    if isinstance(content, Plan):
        content = write_plan(content)
    if isinstance(content, str | os.PathLike):
        content = Path(content).read_bytes()
    body = content if isinstance(content, bytes) else _as_json(content)
    check_size(body)
    return body


def _as_json(content: object) -> bytes:
    # Unlike msgspec, json keeps NaN visible, so the service refuses it by name where null would count as absent.
    return json.dumps(content, default=msgspec.to_builtins).encode()
