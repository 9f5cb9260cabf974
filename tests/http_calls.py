"""Plain HTTP for tests and benchmarks: no retries, and every status is an answer."""

import json
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from email.message import Message
from http.client import HTTPConnection
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from majorant.client.events import Event, events_in
from tests.service import PATIENCE_SECONDS, eventually

WAIT = f"?wait={PATIENCE_SECONDS:g}"


class Answer(NamedTuple):
    status: int
    headers: Message
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)

    @property
    def refusal(self) -> tuple[object, ...]:
        """The status and the codes of a problem document."""
        assert self.headers["Content-Type"] == "application/problem+json", (self.status, self.body[:300])
        assert self.json["status"] == self.status
        return self.status, *(problem["code"] for problem in self.json["problems"])


class Api:
    """Keyword arguments are headers: `if_none_match=` is If-None-Match. A body that is not bytes goes as JSON."""

    def __init__(self, url: str, token: str | None = None) -> None:
        self.url = url
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}

    def call(self, method: str, path: str, body: object = None, **headers: str) -> Answer:
        content = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        with closing(self.connection()) as connection:
            connection.request(method, path, content, self._with(headers))
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())

    def get(self, path: str, **headers: str) -> Answer:
        return self.call("GET", path, **headers)

    def put(self, path: str, body: object, **headers: str) -> Answer:
        return self.call("PUT", path, body, **headers)

    def post(self, path: str, body: object, **headers: str) -> Answer:
        return self.call("POST", path, body, **headers)

    def submit(self, path: str, plan: object) -> Any:
        """The first schedule of a plan that must be accepted."""
        return _accepted(self.put(path + WAIT, plan))

    def report(self, path: str, updates: object) -> Any:
        return _accepted(self.post(f"{path}/updates{WAIT}", updates))

    def final(self, path: str) -> Any:
        """The schedule, once every write is decided and the search has ended."""

        def settled() -> Any:
            answer = self.get(f"{path}/schedule")
            return answer.headers["Majorant-Pending"] == "0" and answer.json["final"] and answer.json

        return eventually(settled)

    @contextmanager
    def stream(self, path: str, **headers: str) -> Iterator[Iterator[Event]]:
        """The named events of a plan's stream."""
        with closing(self.connection()) as connection:
            connection.request("GET", f"{path}/stream", headers=self._with(headers))
            with connection.getresponse() as response:
                assert (response.status, response.headers["Content-Type"]) == (200, "text/event-stream")
                yield (event for event in events_in(response) if event.name)

    def connection(self) -> HTTPConnection:
        return HTTPConnection(urlsplit(self.url).netloc, timeout=2 * PATIENCE_SECONDS)

    def _with(self, headers: Mapping[str, str]) -> dict[str, str]:
        return self._headers | {name.replace("_", "-").title(): value for name, value in headers.items()}


def _accepted(answer: Answer) -> Any:
    assert answer.status == 200, answer.body[:1000]
    return answer.json
