"""How many polls of an unchanged schedule are answered in a second, beside a bare Flask route."""

import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks.markdown import print_table
from benchmarks.service.site import Site
from majorant.examples import mine
from tests.http_calls import Api
from tests.service import environment_with, eventually, free_port

CONNECTIONS = 8
ROUNDS = 5
ROUND_SECONDS = 1.0


def measure(api: Api, samples: int) -> None:
    header = ["Activities", "Polls a second", "A bare Flask route", "Ratio"]
    print_table(f"Polling an unchanged schedule on {CONNECTIONS} connections", header, _rows(api))


def _rows(api: Api) -> Iterator[list[object]]:
    with _bare_flask() as bare:
        for activities in (100, 10_000):
            with Site(api, mine(activities, full=False)) as site:
                site.settle()
                path = f"{site.path}/schedule"
                tag = api.get(path).headers["ETag"]
                # By turns, so that a change in the machine's load falls on both.
                rounds = [(_rate(api, path, tag), _rate(bare, "/", tag)) for _ in range(ROUNDS)]
            ours, theirs = map(statistics.median, zip(*rounds, strict=True))
            yield [f"{activities:,}", f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.2f}"]


def _rate(api: Api, path: str, tag: str) -> float:
    """On bare sockets: an HTTP library would cost the client more than the request costs the server."""
    address = urlsplit(api.url)
    request = f"GET {path} HTTP/1.1\r\nHost: {address.netloc}\r\nIf-None-Match: {tag}\r\n\r\n".encode()
    with ExitStack() as stack:
        lines = [stack.enter_context(socket.create_connection(("127.0.0.1", address.port))) for _ in range(CONNECTIONS)]
        answered, began = 0, time.perf_counter()
        while (elapsed := time.perf_counter() - began) < ROUND_SECONDS:
            for line in lines:
                line.sendall(request)
            for line in lines:
                head = line.recv(4096)
                if not (head.startswith(b"HTTP/1.1 304") and head.endswith(b"\r\n\r\n")):
                    raise SystemExit(f"A poll got {head!r}")
            answered += CONNECTIONS
    return answered / elapsed


@contextmanager
def _bare_flask() -> Iterator[Api]:
    port = free_port()
    api = Api(f"http://127.0.0.1:{port}")

    def answers() -> bool:
        with suppress(OSError):
            return api.get("/").status == 304
        return False

    # By its path: this package's imports must not come before gevent's patching.
    command = [sys.executable, "-P", str(Path(__file__).with_name("bare_flask.py"))]
    with subprocess.Popen(command, env=environment_with(port=port)) as server:
        try:
            eventually(answers)
            yield api
        finally:
            server.terminate()
