"""The routes that change something, as methods."""

import json
import os
from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any, Literal, NamedTuple
from urllib.parse import quote
from uuid import uuid4

import msgspec

from majorant.client.reads import DEFAULT_URL as DEFAULT_URL
from majorant.client.reads import LONGEST_SEARCH, Json, Reader
from majorant.client.transport import Request, Seconds, ServiceError, as_text, in_seconds
from majorant.document import write_plan
from majorant.formats.recognition import check_size
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule

Document = Mapping[str, Any]
File = str | os.PathLike[str] | bytes  # a path, or a file's content

DEFAULT_WAIT = 60.0


class Receipt(NamedTuple):
    """The write is on disk. `schedule` is the first to reflect it, or None if that took longer than `wait`."""

    job: str
    schedule: Schedule | None


class Preview(NamedTuple):
    """The answer to a what-if. A write takes its `job` as `preview`."""

    job: str
    schedule: Schedule


class _Accepted(msgspec.Struct):
    job: str


class Client(Reader):
    """Raises `InputError` for a refused plan or update, and `ServiceError` for anything else.

    While the service is away or busy, a request is sent again for up to `patience` seconds. Every write carries an
    idempotency key, so it counts once however often it is sent. A client may be shared between threads.
    """

    def submit(
        self,
        plan_id: str,
        plan: Plan | Document | File,
        *,
        wait: Seconds = DEFAULT_WAIT,
        key: str | None = None,
        merge: bool = False,
        preview: str | None = None,
        if_match: str | None = None,
        if_new: bool = False,
        **reading: str | None,
    ) -> Receipt:
        """Create or replace a plan. `reading` takes the options of `majorant.load`."""
        query = {"wait": in_seconds(wait), "merge": _flag(merge), "preview": preview, **reading}
        headers = _keyed(key) | _conditions(if_match, if_new)
        return self._write(Request("PUT", ("plans", plan_id), query, _body(plan), headers, wait))

    def report(
        self,
        plan_id: str,
        updates: Document | Sequence[Document] | File,
        *,
        wait: Seconds = DEFAULT_WAIT,
        key: str | None = None,
        preview: str | None = None,
        **reading: str | None,
    ) -> Receipt:
        """Apply updates, all or nothing. Give your own `key` to stay safe across a restart of your program."""
        query = {"wait": in_seconds(wait), "preview": preview, **reading}
        return self._write(Request("POST", ("plans", plan_id, "updates"), query, _body(updates), _keyed(key), wait))

    def undo(
        self, plan_id: str, revision: int | None = None, *, wait: Seconds = DEFAULT_WAIT, key: str | None = None
    ) -> Receipt:
        """Withdraw the write that made a revision, or else the last write that stands."""
        body = _as_json({} if revision is None else {"revision": revision})
        return self._write(
            Request("POST", ("plans", plan_id, "undo"), {"wait": in_seconds(wait)}, body, _keyed(key), wait)
        )

    def what_if(
        self,
        plan_id: str,
        updates: Document | Sequence[Document] | File,
        *,
        wait: Seconds = DEFAULT_WAIT,
        **reading: str | None,
    ) -> Schedule:
        """The schedule that these updates would give. The plan is unchanged."""
        return self.preview(plan_id, updates, wait=wait, **reading).schedule

    def preview(
        self,
        plan_id: str,
        updates: Document | Sequence[Document] | File,
        *,
        wait: Seconds = DEFAULT_WAIT,
        **reading: str | None,
    ) -> Preview:
        """A what-if with its job, for `report` to apply as it was shown."""
        path = ("plans", plan_id, "what-if")
        return self._ask(Request("POST", path, {"wait": in_seconds(wait), **reading}, _body(updates), held=wait))

    def preview_upload(
        self,
        plan_id: str,
        plan: Plan | Document | File,
        *,
        wait: Seconds = DEFAULT_WAIT,
        merge: bool = False,
        **reading: str | None,
    ) -> Preview:
        """What `submit` would give. The plan is unchanged."""
        query = {"wait": in_seconds(wait), "what_if": "true", "merge": _flag(merge), **reading}
        return self._ask(Request("PUT", ("plans", plan_id), query, _body(plan), held=wait))

    def quote(self, plan_id: str, updates: Document | Sequence[Document] | File, **reading: str | None) -> Json:
        """When the work in these `added` updates could be done. The plan is unchanged."""
        request = Request("POST", ("plans", plan_id, "quote"), reading, _body(updates), held=LONGEST_SEARCH)
        return self._decoded(self._transport.send(request).body, dict)

    def delete(self, plan_id: str, *, if_match: str | None = None) -> None:
        self._transport.send(Request("DELETE", ("plans", plan_id), headers=_conditions(if_match)))

    def add_webhook(self, plan_id: str, url: str, payload: Literal["schedule", "changes", "next"] = "schedule") -> Json:
        """Only this answer has its `secret`. It is not sent again if the reply is lost: see `webhooks` then."""
        body = _as_json({"url": url, "payload": payload})
        request = Request("POST", ("plans", plan_id, "webhooks"), body=body)
        return self._decoded(self._transport.send(request, patience=0).body, dict)

    def remove_webhook(self, plan_id: str, webhook_id: str) -> None:
        self._transport.send(Request("DELETE", ("plans", plan_id, "webhooks", webhook_id)))

    def _write(self, request: Request) -> Receipt:
        reply = self._transport.send(request)
        if reply.status == 202:
            return Receipt(self._decoded(reply.body, _Accepted).job, None)
        return Receipt(reply.location.rpartition("/")[2], self._decoded(reply.body, Schedule))

    def _ask(self, request: Request) -> Preview:
        job, schedule = self._write(request)
        if schedule is None:
            raise ServiceError(
                f"No worker answered within {in_seconds(request.held):g} s. Check that one runs, or wait longer.", 202
            )
        return Preview(job, schedule)


def _keyed(key: str | None) -> dict[str, str]:
    return {"Idempotency-Key": quote(key, safe="/:@=+,") if key else uuid4().hex}


def _flag(is_set: bool) -> str | None:
    return "true" if is_set else None


def _conditions(if_match: str | None, if_new: bool = False) -> dict[str, str]:
    return ({} if if_match is None else {"If-Match": quote(if_match, safe='"*/, ')}) | (
        {"If-None-Match": "*"} if if_new else {}
    )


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
    return json.dumps(content, default=_as_builtin).encode()


def _as_builtin(value: object) -> object:
    return as_text(value) if isinstance(value, timedelta) else msgspec.to_builtins(value)
