"""Requests that are sent again until the service answers. Redirects are not followed, so a token stays put."""

import gzip
import random
import ssl
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from datetime import datetime, timedelta
from http.client import HTTPConnection, HTTPException, HTTPResponse, HTTPSConnection, InvalidURL
from typing import NamedTuple
from urllib.parse import quote, urlencode, urlsplit

import msgspec

from majorant.errors import InputError, MajorantError, Problem

Seconds = float | timedelta

SILENCE_SECONDS = 150.0  # longer than the service takes to read its largest file
FIRST_PAUSE = 0.1
LONGEST_PAUSE = 5.0
WORTH_RETRYING = (429, 502, 503, 504)
INPUT_AT_FAULT = (400, 413, 422)
TOO_LARGE_FOR_A_PROXY = (
    "A proxy in front of Majorant takes no body this large, so nothing was stored. "
    "Ask its operator to raise the limit: in nginx, client_max_body_size 128m."
)


class ServiceError(MajorantError):
    """The service refused a request for a reason other than its content, or (`status` None) was not reached."""

    def __init__(self, message: str, status: int | None = None, problems: tuple[Problem, ...] = ()) -> None:
        super().__init__(message)
        self.status = status
        self.problems = problems


class Request(NamedTuple):
    method: str
    path: tuple[str, ...]  # its segments after `root`, unquoted
    query: Mapping[str, object] = {}  # None values are left out
    body: bytes | None = None
    headers: Mapping[str, str] = {}
    held: Seconds = 0  # how long the service may hold the reply on purpose
    root: str = "/v1"


class Reply(NamedTuple):
    status: int
    location: str
    body: bytes
    tag: str


class _ProblemDocument(msgspec.Struct):
    problems: tuple[Problem, ...]


class Pauses:
    """Ever longer pauses between attempts, out of step with other clients', for `patience` seconds in all."""

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self.reset()

    def reset(self) -> None:
        self._give_up: float | None = None
        self._next = FIRST_PAUSE

    def take(self, failure: ServiceError, at_least: float = 0) -> None:
        if self._give_up is None:
            self._give_up = time.monotonic() + self._patience
        pause = max(at_least, self._next * random.uniform(0.5, 1))
        if time.monotonic() + pause > self._give_up:
            raise failure
        time.sleep(pause)
        self._next = min(2 * self._next, LONGEST_PAUSE)


class Transport:
    def __init__(self, url: str, token: str | None, patience: float) -> None:
        try:
            parts = urlsplit(url if "://" in url else f"http://{url}")
            self._port = parts.port
        except ValueError:
            parts = urlsplit("")
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.username:
            raise ServiceError("The service's address is not usable. Write it as http://HOST:PORT or https://HOST.")
        token = (token or "").strip()
        if not (token.isascii() and token.isprintable()):
            raise ServiceError("The token holds a character that no token has. Copy it again.")
        self._secure, self._host, self._root = parts.scheme == "https", parts.hostname, parts.path.rstrip("/")
        self._headers = {"Accept-Encoding": "gzip", **({"Authorization": f"Bearer {token}"} if token else {})}
        self.url = f"{parts.scheme}://{parts.netloc}{self._root}"
        self.patience = patience

    def send(self, request: Request, patience: float | None = None) -> Reply:
        """Unless `patience` is 0, the request must be harmless to repeat: a write needs its idempotency key."""
        pauses = Pauses(self.patience if patience is None else patience)
        while True:
            with self.opened(request, pauses) as response:
                return Reply(
                    response.status,
                    response.getheader("Location", ""),
                    _content(response),
                    response.getheader("ETag", ""),
                )

    @contextmanager
    def opened(self, request: Request, pauses: Pauses) -> Iterator[HTTPResponse]:
        """A successful response. If it breaks off, the block ends after a pause, for the caller to go round again."""
        while True:
            with closing(self._connection(in_seconds(request.held) + SILENCE_SECONDS)) as connection:
                try:
                    response = self._ask(connection, request)
                    refusal = None if response.status in range(200, 300) else self._refusal(response)
                except (ssl.SSLCertVerificationError, InvalidURL) as error:
                    raise self.unreachable(error) from None
                except (OSError, HTTPException) as error:
                    pauses.take(self.unreachable(error))
                    continue
                if refusal is None:
                    try:
                        yield response
                    except (OSError, HTTPException) as error:
                        pauses.take(self.unreachable(error))
                    return
            if response.status in INPUT_AT_FAULT and refusal.problems:
                raise InputError(*refusal.problems)
            if response.status not in WORTH_RETRYING:
                raise refusal
            delay = response.getheader("Retry-After", "")
            pauses.take(refusal, at_least=int(delay) if delay.isdecimal() else 0)

    def unreachable(self, cause: object) -> ServiceError:
        cause = getattr(cause, "strerror", None) or cause
        return ServiceError(f"No answer from {self.url} ({cause}). Check the address, and that the service runs.")

    def _connection(self, timeout: float) -> HTTPConnection:
        kind = HTTPSConnection if self._secure else HTTPConnection
        return kind(self._host, self._port or kind.default_port, timeout=timeout)

    def _ask(self, connection: HTTPConnection, request: Request) -> HTTPResponse:
        connection.connect()
        path = "/".join(quote(segment, safe="", errors="replace") for segment in request.path)
        query = urlencode({name: as_text(value) for name, value in request.query.items() if value is not None})
        target = f"{self._root}{request.root}/{path}?{query}".removesuffix("?")
        # Whoever refuses a large body may hang up before it is all sent, and has said why by then.
        with suppress(BrokenPipeError, ConnectionResetError, ssl.SSLEOFError):
            connection.request(request.method, target, request.body, {**self._headers, **request.headers})
        return connection.getresponse()

    def _refusal(self, response: HTTPResponse) -> ServiceError:
        try:
            problems = msgspec.json.decode(_content(response), type=_ProblemDocument).problems
        except msgspec.MsgspecError:
            advice = TOO_LARGE_FOR_A_PROXY if response.status == 413 else "Check that it is Majorant's address."
            return ServiceError(f"{self.url} answered {response.status} {response.reason}. {advice}", response.status)
        return ServiceError("\n".join(problem.message for problem in problems), response.status, problems)


def in_seconds(time: Seconds) -> float:
    return time.total_seconds() if isinstance(time, timedelta) else time


def as_text(value: object) -> str:
    """A `timedelta` is in seconds, which mean the same whatever a plan's unit and working day."""
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.6f}".rstrip("0").rstrip(".") + "s"
    return value.isoformat() if isinstance(value, datetime) else str(value)


def _content(response: HTTPResponse) -> bytes:
    body = response.read()
    return gzip.decompress(body) if response.getheader("Content-Encoding") == "gzip" else body
