"""Clients that report on many plans through several APIs, and an account of what became of their reports."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from itertools import cycle
from random import Random
from threading import Event
from typing import Self
from uuid import uuid4

from majorant_store.store import Store
from tests.http_calls import WAIT, Answer, Api
from tests.service import PATIENCE_SECONDS, eventually

RETRY_SECONDS = 0.02


class Traffic:
    """Runs while it is entered. Each plan has one client, so its reports have a known order.

    With a `pause`, clients go on once a report is stored. Without, they wait for its schedule.
    """

    def __init__(
        self,
        apis: Sequence[Api],
        plans: Sequence[str],
        update: Callable[[], object],
        clients: int,
        pause: float | None = None,
    ) -> None:
        self.jobs: dict[str, list[str]] = {plan: [] for plan in plans}  # acknowledged, by plan
        self._apis, self._update, self._pause = apis, update, pause
        self._shares = [plans[client::clients] for client in range(min(clients, len(plans)))]
        self._over = Event()

    def __enter__(self) -> Self:
        self._pool = ThreadPoolExecutor(len(self._shares))
        self._clients = [self._pool.submit(self._keep_reporting, share) for share in self._shares]
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._pool.shutdown()
        for client in self._clients:
            client.result()

    @property
    def acknowledged(self) -> int:
        return sum(map(len, self.jobs.values()))

    def await_more(self, reports: int) -> None:
        wanted = self.acknowledged + reports
        eventually(lambda: self.acknowledged >= wanted or any(client.done() for client in self._clients))

    def damaged_plans(self, store: Store) -> list[str]:
        """Once the queue is empty: those that did not apply each acknowledged report once, in order.

        The plans must have been put once, and have had no other reports.
        """
        eventually(lambda: store.health.check().queued == 0)
        return [
            plan
            for plan, jobs in self.jobs.items()
            if list(_accepted_jobs(store, plan)) != jobs or store.schedules.latest(plan).revision != 1 + len(jobs)
        ]

    def _keep_reporting(self, plans: Sequence[str]) -> None:
        chance = Random(plans[0])
        for plan in cycle(plans):
            if self._over.wait(self._pause or 0):
                return
            answer = self._send(plan, self._update(), chance)
            assert answer.status in (200, 202), answer.body[:1000]
            self.jobs[plan].append(answer.headers["Location"].rpartition("/")[2])

    def _send(self, plan: str, update: object, chance: Random) -> Answer:
        """As behind a load balancer: any API, and any again under the same key if the connection fails."""
        path = f"/v1/plans/{plan}/updates{WAIT if self._pause is None else ''}"
        key, deadline = uuid4().hex, time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                return chance.choice(self._apis).post(path, update, idempotency_key=key, accept_encoding="gzip")
            except (OSError, HTTPException):
                if time.monotonic() > deadline:
                    raise
                time.sleep(RETRY_SECONDS)


def _accepted_jobs(store: Store, plan: str) -> Iterator[str]:
    after: int | None = 0
    while after is not None:
        entries, after = store.writes.page(plan, after, limit=1000)
        yield from (entry.job for entry in entries if entry.kind == "updates" and entry.state == "accepted")
