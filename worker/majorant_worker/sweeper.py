"""What happens with no request behind it: heartbeats, tasks sent again, and the wall clock."""

import logging
import secrets
import time
from contextlib import suppress
from datetime import UTC, datetime

from majorant_store.errors import NewerFormat, NotFound, QueueFull, StoreUnavailable
from majorant_store.records import CLOCK, Origin
from majorant_store.store import Store
from majorant_worker.runner import LaneRunner

log = logging.getLogger(__name__)

SWEEP_SECONDS = 0.25
HEARTBEAT_SECONDS = 2.0
ALIVE_SECONDS = 8.0


def keep_sweeping(runner: LaneRunner, worker: str) -> None:
    store = runner.store
    next_heartbeat = 0.0
    trouble = None
    while not runner.ending.is_set():
        try:
            if time.monotonic() >= next_heartbeat:
                store.health.check()
                store.health.worker_is_alive(worker, ALIVE_SECONDS)
                store.health.check_writable()  # a full Redis takes heartbeats, and the log must say that it is full
                next_heartbeat = time.monotonic() + HEARTBEAT_SECONDS
                if trouble:
                    log.warning("Redis is back")
                    trouble = None
            for plan_id in store.lanes.sweep():
                _move_the_clock(store, plan_id)
        except NewerFormat as error:
            log.error("replanning stopped", extra={"cause": str(error)})
            runner.ending.set()
        except StoreUnavailable as error:
            if trouble != str(error):
                log.warning("Redis is unavailable", extra={"cause": str(error)})
            trouble, next_heartbeat = str(error), 0.0
        runner.ending.wait(SWEEP_SECONDS)


def _move_the_clock(store: Store, plan_id: str) -> None:
    update = {"type": "clock", "at": datetime.now(UTC).isoformat()}
    with suppress(NotFound, QueueFull):
        store.writes.post_updates(plan_id, [update], Origin(secrets.token_hex(16), CLOCK))
