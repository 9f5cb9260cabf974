"""The production server: gunicorn, with a greenlet for each connection so that an idle one costs next to nothing."""

import resource
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from typing import Any

import gevent
from gunicorn.app.base import BaseApplication
from gunicorn.http.errors import LimitRequestHeaders, LimitRequestLine, ParseException
from gunicorn.workers.ggevent import GeventWorker

from majorant.errors import Problem
from majorant_api import limits
from majorant_api.refusal import MEDIA_TYPE, problem_document
from majorant_store.settings import Settings

KEEPALIVE_SECONDS = 75  # longer than common proxies keep an idle connection, so that they close it first
GRACE_SECONDS = 10
LAST_CALL_SECONDS = 0.25  # at a stop, for a request that is on its way
ORDINARY_CONNECTIONS = 4_096  # beside streams and waits
TOO_LONG = {
    LimitRequestLine: (HTTPStatus.REQUEST_URI_TOO_LONG, "The URL is longer than 4 KiB, which is the limit."),
    LimitRequestHeaders: (HTTPStatus.REQUEST_HEADER_FIELDS_TOO_LARGE, "The limit is 100 headers of 8 KiB each."),
}


class Server(BaseApplication):  # type: ignore[misc]
    """`start` runs in each serving process, after gevent has patched it.

    It gives the WSGI application, and a function that makes the application end its long requests.
    `listener` is the descriptor of a socket that is bound already.
    """

    def __init__(
        self, settings: Settings, start: Callable[[], tuple[object, Callable[[], None]]], listener: str = ""
    ) -> None:
        self._settings = settings
        self._listener = listener
        self._start = start
        super().__init__()

    def load(self) -> object:
        application, self.end_long_requests = self._start()
        return application

    def load_config(self) -> None:
        settings = self._settings
        connections = 2 * settings.stream_limit + ORDINARY_CONNECTIONS
        _allow_open_files(connections + 1_024)
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        options = {
            "bind": f"fd://{self._listener}" if self._listener else f"{host}:{settings.port}",
            "workers": settings.api_processes,
            "worker_class": Worker,
            "worker_connections": connections,
            "keepalive": KEEPALIVE_SECONDS,
            "graceful_timeout": GRACE_SECONDS,
            "control_socket_disable": True,  # by default, every gunicorn of one user binds the same path
            "forwarded_allow_ips": "",  # nothing here needs a proxy's headers, so none is trusted
            "loglevel": "warning",
            "on_starting": _log_through_the_root_logger,
        }
        for name, value in options.items():
            self.cfg.set(name, value)


class Worker(GeventWorker):  # type: ignore[misc]
    """Adds what gunicorn's lacks: a limit on a stalled client, and a stop that does not wait for idle ones."""

    def init_process(self) -> None:
        self._clients: dict[object, socket.socket] = {}  # by greenlet
        self._idle: set[socket.socket] = set()
        self._hung_up: set[socket.socket] = set()
        super().init_process()

    def handle(self, listener: socket.socket, client: socket.socket, address: object) -> None:
        self._clients[gevent.getcurrent()] = client
        try:
            super().handle(listener, client, address)
        finally:
            del self._clients[gevent.getcurrent()]

    @contextmanager
    def timeout_ctx(self) -> Iterator[None]:
        """gunicorn enters this to wait for a connection's next request."""
        client = self._clients[gevent.getcurrent()]
        client.settimeout(None)
        self._idle.add(client)
        if not self.alive:
            gevent.spawn_later(LAST_CALL_SECONDS, self._hang_up_if_idle, client)
        try:
            with super().timeout_ctx():
                yield
        finally:
            self._idle.discard(client)
            client.settimeout(limits.STALL_SECONDS)

    def handle_request(self, *exchange: object) -> object:
        if self._clients[gevent.getcurrent()] in self._hung_up:
            raise StopIteration  # its body may be cut off, and a client retries a closed connection but not a 400
        try:
            return super().handle_request(*exchange)
        except TimeoutError:  # a reader stalled, which is no fault of ours to log
            raise StopIteration from None  # gunicorn's signal to close the connection

    def handle_error(self, request: object, client: socket.socket, address: object, error: BaseException) -> None:
        """gunicorn would answer in HTML, and log the line at fault, which may hold a token."""
        if not isinstance(error, ParseException):
            super().handle_error(request, client, address, error)
            return
        status, message = TOO_LONG.get(type(error), (HTTPStatus.BAD_REQUEST, "This is not a valid HTTP request."))
        body = problem_document(status, [Problem("request", message)], None)
        head = f"HTTP/1.1 {status.value} {status.phrase}\r\nConnection: close\r\nContent-Type: {MEDIA_TYPE}\r\n"
        with suppress(OSError):
            client.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)

    def handle_exit(self, signal: int, frame: Any) -> None:
        super().handle_exit(signal, frame)
        gevent.spawn(self._wind_down)  # a signal handler may not block

    def _wind_down(self) -> None:
        if self.booted:
            self.app.end_long_requests()
        for client in self._idle:
            gevent.spawn_later(LAST_CALL_SECONDS, self._hang_up_if_idle, client)

    def _hang_up_if_idle(self, client: socket.socket) -> None:
        if client in self._idle:
            self._hung_up.add(client)
            _stop_reading(client)


def _stop_reading(client: socket.socket) -> None:
    """On a duplicate, since gevent would make the waiting read fail where it should see the end."""
    with suppress(OSError), client.dup() as duplicate:
        duplicate.shutdown(socket.SHUT_RD)


def _log_through_the_root_logger(arbiter: Any) -> None:
    arbiter.log.error_log.handlers.clear()
    arbiter.log.error_log.propagate = True


def _allow_open_files(wanted: int) -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        most = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, most), hard))
