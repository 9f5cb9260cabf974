"""Whether polls and updates still answer beside many event streams, or beside a large upload."""

import json
import selectors
import socket
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from threading import Event
from urllib.parse import urlsplit

from benchmarks.markdown import print_table
from benchmarks.service.latency import PAUSE_SECONDS
from benchmarks.service.site import Site, percentiles
from majorant.examples import mine
from tests.http_calls import Api

STREAMS = 200
UPLOADED_ACTIVITIES = 100_000


def measure(api: Api, samples: int) -> None:
    header = ["Beside", "Poll, median", "Poll, p95", "Update, median", "Update, p95"]
    print_table("Polls and updates at 1,000 activities, in a crowd", header, _rows(api, max(samples // 2, 1)))


def _rows(api: Api, samples: int) -> Iterator[list[object]]:
    with Site(api, mine(1_000, full=False)) as site:
        site.settle()
        yield ["nothing", *_polls_and_updates(site, samples)]
        with _streams(site):
            yield [f"{STREAMS} event streams on the same plan", *_polls_and_updates(site, samples)]
        with _uploads(api):
            yield [f"uploads of {UPLOADED_ACTIVITIES:,} activities", *_polls_and_updates(site, samples)]


def _polls_and_updates(site: Site, samples: int) -> list[str]:
    polls, updates = [], []
    for _ in range(samples):
        time.sleep(site.chance.uniform(*PAUSE_SECONDS))
        began = time.perf_counter()
        site.api.get(f"{site.path}/schedule", if_none_match="*")
        polls.append(time.perf_counter() - began)
        updates.append(site.report(site.overrun()))
    return [*percentiles(polls), *percentiles(updates)]


@contextmanager
def _streams(site: Site) -> Iterator[None]:
    address, done = urlsplit(site.api.url), Event()
    with ExitStack() as stack, selectors.DefaultSelector() as selector, ThreadPoolExecutor(1) as pool:
        for _ in range(STREAMS):
            line = stack.enter_context(socket.create_connection(("127.0.0.1", address.port)))
            line.sendall(f"GET {site.path}/stream HTTP/1.1\r\nHost: {address.netloc}\r\n\r\n".encode())
            if not line.recv(12).endswith(b"200"):
                raise SystemExit("A stream was refused.")
            selector.register(line, selectors.EVENT_READ, line)

        def drain() -> None:
            buffer = bytearray(2**20)
            while not done.is_set():
                if not all(key.data.recv_into(buffer) for key, _ in selector.select(0.1)):
                    raise SystemExit("A stream ended.")

        draining = pool.submit(drain)
        try:
            yield
        finally:
            done.set()
        draining.result()


@contextmanager
def _uploads(api: Api) -> Iterator[None]:
    """One after another. Each is read to its end and refused for its last field, so only the API works on it."""
    plan, done = mine(UPLOADED_ACTIVITIES, full=False), Event()
    plan["activities"][-1]["duration"] = -1
    body = json.dumps(plan).encode()

    def upload() -> None:
        while not done.is_set():
            api.put("/v1/plans/large", body)

    with ThreadPoolExecutor(1) as pool:
        uploading = pool.submit(upload)
        try:
            yield
        finally:
            done.set()
        uploading.result()
