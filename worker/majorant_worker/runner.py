"""Runs a lane's jobs: it takes leases, keeps them alive while it works, and ends without dropping any."""

import logging
import os
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Condition, Event
from typing import TypeVar

from majorant.model.plan import Plan
from majorant.replanning import PlanCache
from majorant_store import metrics
from majorant_store.errors import NotFound, StoreUnavailable
from majorant_store.keys import Lane
from majorant_store.lanes import Lease
from majorant_store.recently_used import RecentlyUsed
from majorant_store.store import Store

log = logging.getLogger(__name__)

T = TypeVar("T")

RENEWALS_PER_LEASE = 4
RETRY_SECONDS = 0.25


def until_stored(step: Callable[[], T]) -> T:
    """Waits out Redis. Dropping the lease instead would count against the job, as a crash does."""
    while True:
        try:
            return step()
        except StoreUnavailable:
            time.sleep(RETRY_SECONDS)


class LaneRunner:
    def __init__(self, store: Store, lane: Lane, worker: str, on_busy: Callable[[bool], None] = lambda _: None) -> None:
        """`worker` names this process in its leases. `on_busy` hears when it takes one, and when it has none."""
        self.store = store
        self.lane = lane
        self.worker = worker
        self._on_busy = on_busy
        self._caches = RecentlyUsed[PlanCache]()
        self.ending = Event()
        self._in_hand: dict[Lease, float] = {}  # since when
        self._changed = Condition()

    def work(self, job: Callable[["LaneRunner", Lease], None]) -> None:
        """Does the item that has waited longest, if there is one."""
        lease = self._take()
        if lease is None:
            return
        if lease.attempt > 1:
            log.warning("work taken over", extra={"lane": self.lane, "item": lease.item, "attempt": lease.attempt})
            self.store.meter.count(metrics.LAPSED_LEASES)
            self.store.meter.flush()  # this work may end this process too
        try:
            until_stored(lambda: job(self, lease))
        except NotFound:
            log.debug("job overtaken", extra={"lane": self.lane, "item": lease.item})
        finally:
            with self._changed:
                del self._in_hand[lease]
                self._on_busy(bool(self._in_hand))
                self._changed.notify_all()

    def cache_for(self, plan_id: str, plan: Plan) -> PlanCache:
        cache = self._caches.get(plan_id) or PlanCache()
        self._caches.put(plan_id, cache, len(plan.activities))
        return cache

    def keep_leases(self) -> None:
        settings = self.store.settings
        while True:
            time.sleep(settings.lease_seconds / RENEWALS_PER_LEASE)
            with self._changed:
                in_hand = dict(self._in_hand)
            for lease, since in in_hand.items():
                if time.monotonic() - since > settings.job_timeout + settings.time_limit:
                    log.error("job timed out", extra={"lane": self.lane, "item": lease.item})
                    os._exit(1)
            with suppress(StoreUnavailable):
                self.store.lanes.renew(*in_hand)

    def end(self, grace: float) -> None:
        with self._changed:
            self.ending.set()
            self._changed.wait_for(lambda: not self._in_hand, grace)

    def _take(self) -> Lease | None:
        with self._changed, suppress(StoreUnavailable):
            lease = None if self.ending.is_set() else self.store.lanes.take(self.lane, self.worker)
            if lease:
                self._in_hand[lease] = time.monotonic()
                self._on_busy(True)
            return lease
        return None
