"""A lane's process: a Celery worker on the lane's queue."""

import logging
import os
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from threading import Thread
from typing import Any

from celery.app.trace import setup_worker_optimizations
from celery.worker.consumer import Consumer

from majorant_store import keys
from majorant_store.errors import StoreUnavailable
from majorant_store.keys import Lane
from majorant_store.lanes import Lease
from majorant_store.settings import Settings
from majorant_store.store import Store
from majorant_store.tasks import celery_app, task_name
from majorant_worker.delivery import deliver
from majorant_worker.delivery_slots import DELIVERIES_AT_ONCE
from majorant_worker.replanning import replan
from majorant_worker.runner import LaneRunner
from majorant_worker.searching import search
from majorant_worker.sweeper import keep_sweeping
from majorant_worker.warming import WarmUp
from majorant_worker.what_if import answer

log = logging.getLogger(__name__)

JOBS: dict[Lane, Callable[[LaneRunner, Lease], None]] = {
    Lane.REPLAN: replan,
    Lane.SEARCH: search,
    Lane.WHAT_IF: answer,
    Lane.WEBHOOK: deliver,
}
# The kernel gives the CPU to a repair, and to the API, the moment that they want it.
NICENESS = {Lane.SEARCH: 5, Lane.WHAT_IF: 10}
GRACE_SECONDS = 3.0
RECONNECT_SECONDS = 0.5


def run_lane(
    settings: Settings, lane: Lane, worker: str, number: int, until_readable: list[int], on_busy: Callable[[bool], None]
) -> None:
    """Runs process `number` of a worker's lane, until one of these pipes can be read."""
    os.nice(NICENESS.get(lane, 0))
    runner = LaneRunner(Store(settings), lane, f"{worker}/{number}", on_busy)
    _in_background(runner.keep_leases)
    _in_background(_stop_when_told, runner, until_readable, worker if lane is Lane.REPLAN and number == 0 else None)
    if lane is Lane.REPLAN:
        _in_background(keep_sweeping, runner, worker)
    warm_up = WarmUp(is_wanted=lane is Lane.SEARCH and settings.warm_up)
    with suppress(StoreUnavailable):
        runner.store.lanes.end_leases(lane, runner.worker)

    def work() -> None:
        warm_up.run(lambda: runner.work(JOBS[lane]))

    app = celery_app(settings.redis)
    app.task(work, name=task_name(lane), shared=False)
    setup_worker_optimizations(app)
    # Not prefork: it would fork beside these threads, and its time limits are replaced by the lease keeper's.
    app.WorkController(
        hostname=f"{lane}@{runner.worker}",
        queues=[keys.of_lane(lane).queue],
        pool_cls="threads" if lane is Lane.WEBHOOK else "solo",
        concurrency=DELIVERIES_AT_ONCE if lane is Lane.WEBHOOK else 1,
        consumer_cls=_PromptConsumer,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


class _PromptConsumer(Consumer):  # type: ignore[misc]
    """Celery's own waits up to 30 seconds between attempts to reconnect, and has no setting for it."""

    def ensure_connected(self, conn: Any) -> Any:
        return conn.ensure_connection(
            max_retries=None, interval_start=RECONNECT_SECONDS, interval_step=0, interval_max=RECONNECT_SECONDS
        )


def _stop_when_told(runner: LaneRunner, until_readable: list[int], leaving: str | None) -> None:
    wait(until_readable)
    runner.end(GRACE_SECONDS)
    with suppress(StoreUnavailable):
        if leaving:
            runner.store.health.worker_has_left(leaving)
        runner.store.meter.flush()
    # Celery holds nothing that needs saving, and a compilation cannot be interrupted.
    os._exit(0)


def _in_background(function: Callable[..., None], *arguments: object) -> None:
    """A lane without one of its threads is worse than a restarted one."""

    def run() -> None:
        try:
            function(*arguments)
        except Exception:
            log.exception("thread failed", extra={"task": function.__name__})
            os._exit(1)

    Thread(target=run, name=function.__name__, daemon=True).start()
