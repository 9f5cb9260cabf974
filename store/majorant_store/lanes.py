"""Leases on the work that waits in each lane."""

import secrets
import time
from typing import NamedTuple

from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.keys import Lane

MOST_ATTEMPTS = 4
MOST_TASKS_RESENT = 100
SNOOZE_SECONDS = 30.0


class Lease(NamedTuple):
    lane: Lane
    item: str
    token: str  # every write made under the lease is refused once the item has gone to another
    attempt: int  # 1, plus the holders in a row that never came back

    @property
    def is_poison(self) -> bool:
        return self.attempt > MOST_ATTEMPTS


class Lanes:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._lease_ms = milliseconds(backend.settings.lease_seconds)

    def take(self, lane: Lane, worker: str) -> Lease | None:
        token = f"{worker} {secrets.token_hex(8)}"
        reply = self._backend.run("take", lane=lane, token=token, lease_ms=self._lease_ms)
        return Lease(lane, reply[0].decode(), token, reply[1]) if reply else None

    def renew(self, *leases: Lease) -> None:
        """In one write, since Redis waits for its disk at each."""
        if leases:
            self._backend.run("renew", leases=leases, lease_ms=self._lease_ms)

    def end_leases(self, lane: Lane, worker: str) -> None:
        """For a worker whose process died and was restarted: its old leases need not run out."""
        self._backend.tasks.send(lane, self._backend.run("end_leases", lane=lane, prefix=f"{worker} "))

    def sweep(self) -> list[str]:
        """Sends a task for each ready item that lacks one. Returns the wall-clock plans that need replanning."""
        times = {"wall_ms": milliseconds(time.time()), "snooze_ms": milliseconds(SNOOZE_SECONDS)}
        missing, rung = self._backend.run("sweep", lanes=list(Lane), **times)
        for lane, count in zip(Lane, missing, strict=True):
            self._backend.tasks.send(lane, min(count, MOST_TASKS_RESENT))
        return [plan_id.decode() for plan_id in rung]

    def backlog(self) -> dict[Lane, int]:
        pipeline = self._backend.redis.pipeline(transaction=False)
        for lane in Lane:
            pipeline.zcard(keys.of_lane(lane).waiting)
        return dict(zip(Lane, pipeline.execute(), strict=True))

    def longest_waits(self) -> dict[Lane, float]:
        """For how many seconds an item has been ready in each lane, with no worker taking it."""
        pipeline = self._backend.redis.pipeline().time()
        for lane in Lane:
            pipeline.zrange(keys.of_lane(lane).waiting, 0, 0, withscores=True)
        (now, _), *firsts = pipeline.execute()
        return {
            lane: max(now - first[0][1] / 1000, 0) if first else 0 for lane, first in zip(Lane, firsts, strict=True)
        }
