"""One POST to a receiver. http.client follows no redirect and uses no proxy, so it goes where it was allowed to."""

import socket
import ssl
from collections.abc import Mapping
from contextlib import closing, suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from threading import Event, Timer
from typing import NamedTuple

from majorant_store.webhook_targets import Target


class Reply(NamedTuple):
    status: int | None
    error: str | None  # None when the receiver took it
    retry_after: float = 0  # the seconds that it asked to be left alone for


def post(target: Target, headers: Mapping[str, str], body: bytes, seconds: float) -> Reply:
    if target.scheme == "https":
        connection: HTTPConnection = HTTPSConnection(target.host, target.port, timeout=seconds, context=_tls())
    else:
        connection = HTTPConnection(target.host, target.port, timeout=seconds)
    late = Event()

    def hang_up() -> None:
        """A socket's timeout is for each read, which a receiver that trickles its reply never reaches."""
        late.set()
        with suppress(OSError):
            if connection.sock:
                socket.socket.shutdown(connection.sock, socket.SHUT_RDWR)

    deadline = Timer(seconds, hang_up)
    deadline.start()
    too_late = Reply(None, f"The receiver did not answer within {seconds:g} s.")
    try:
        with closing(connection):
            connection.connect()
            # A receiver that refuses a large body may hang up before it is all sent, and has said why by then.
            with suppress(BrokenPipeError, ConnectionResetError, ssl.SSLEOFError):
                connection.request("POST", target.path, body, headers)
            with connection.getresponse() as response:
                wait = _seconds_asked(response.getheader("Retry-After", "").strip())
                return too_late if late.is_set() else Reply(response.status, _complaint(response.status), wait)
    except (OSError, HTTPException, UnicodeError) as error:
        if late.is_set() or isinstance(error, TimeoutError):
            return too_late
        return Reply(None, f"The receiver could not be reached: {getattr(error, 'strerror', None) or 'bad reply'}.")
    finally:
        deadline.cancel()


def _complaint(status: int) -> str | None:
    if 200 <= status < 300:
        return None
    if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
        return 'The receiver answered 413. Raise its limit on a body, or subscribe with a smaller "payload".'
    return f"The receiver answered {status}." + (" Redirects are not followed." if 300 <= status < 400 else "")


def _seconds_asked(retry_after: str) -> float:
    """It is a number of seconds or a date. Anything else asks for nothing."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0
    return max((moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
