"""One worker: a parent that keeps a process running for each lane, and several for repairs.

Separate processes keep a repair from waiting on a search, a compilation, a receiver or another plan's long repair, and
keep a crash from reaching other work. The parent starts no thread and opens no connection, so it can fork.
"""

import gc
import logging
import os
import secrets
import signal
import socket
import time
from collections.abc import Iterable
from functools import partial
from multiprocessing import get_context
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from majorant_store.keys import Lane
from majorant_store.settings import Settings
from majorant_worker.lane import GRACE_SECONDS, run_lane

log = logging.getLogger(__name__)

COLLECTION_THRESHOLDS = (200_000, 4, 4)
RESTART_SECONDS = 0.3
STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)

READY_REPLANNERS = 2  # that are not held up by a long repair
MOST_REPLANNERS = 8
LONG_REPAIR_SECONDS = 1.0
SPARE_SECONDS = 60.0  # for which a replanner that is no longer needed is kept

Slot = tuple[Lane, int]


def run_worker(settings: Settings) -> None:
    """Returns after SIGTERM or Ctrl-C, once the lanes have put down what they held."""
    signalled, on_signal = os.pipe()
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: os.write(on_signal, b"."))
    # A repair allocates by the million and leaves few cycles: at its defaults, the collector takes a quarter of it.
    gc.freeze()
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    lanes = _Lanes(settings)
    try:
        lanes.tend()
        log.info("worker started", extra={"worker": lanes.name})
        while not wait([signalled], RESTART_SECONDS):
            lanes.tend()
    finally:
        lanes.stop()
    log.info("worker stopped", extra={"worker": lanes.name})


class _Lanes:
    def __init__(self, settings: Settings) -> None:
        self.name = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(3)}"
        self._settings = settings
        # The lanes see this pipe close however the parent ends, `kill -9` included.
        self._parent_alive, self._held_open = os.pipe()
        self._processes: dict[Slot, BaseProcess] = {}
        self._busy_since = get_context("fork").RawArray("d", MOST_REPLANNERS)  # 0 for an idle one
        self._replanners, self._needed_at = READY_REPLANNERS, 0.0

    def tend(self) -> None:
        """Starts each process that is wanted and is not running."""
        self._count_replanners()
        wanted = [(lane, n) for lane in Lane for n in range(self._replanners if lane is Lane.REPLAN else 1)]
        for slot, process in list(self._processes.items()):
            if process.exitcode is not None:
                if slot in wanted:
                    log.error("lane died", extra={"lane": slot[0], "status": process.exitcode})
                self._processes.pop(slot).close()
        for slot in wanted:
            if slot not in self._processes:
                self._start(slot)

    def stop(self) -> None:
        os.close(self._held_open)
        _await_or_kill(self._processes.values())

    def _count_replanners(self) -> None:
        now, settings = time.monotonic(), self._settings
        busy_for = [since and now - since for since in self._busy_since[: self._replanners]]
        for number, seconds in enumerate(busy_for):
            # Its own threads would have ended it by now, had they been able to run.
            if seconds > settings.job_timeout + settings.time_limit + settings.lease_seconds:
                self._processes[Lane.REPLAN, number].kill()
        needed = min(READY_REPLANNERS + sum(seconds > LONG_REPAIR_SECONDS for seconds in busy_for), MOST_REPLANNERS)
        if needed >= self._replanners:
            self._replanners, self._needed_at = needed, now
        elif now - self._needed_at > SPARE_SECONDS and not busy_for[-1]:
            self._replanners -= 1
            self._processes[Lane.REPLAN, self._replanners].terminate()

    def _start(self, slot: Slot) -> None:
        self._note_busy(slot, False)
        process = self._processes[slot] = get_context("fork").Process(target=self._run, args=(slot,))
        process.start()
        log.debug("process started", extra={"role": slot[0], "process_id": process.pid})

    def _note_busy(self, slot: Slot, is_busy: bool) -> None:
        if slot[0] is Lane.REPLAN:
            self._busy_since[slot[1]] = time.monotonic() if is_busy else 0

    def _run(self, slot: Slot) -> None:
        os.close(self._held_open)
        own_signal, on_own_signal = os.pipe()
        for number in STOP_SIGNALS:
            signal.signal(number, lambda *_: os.write(on_own_signal, b"."))
        stop_on = [self._parent_alive, own_signal]
        run_lane(self._settings, slot[0], self.name, slot[1], stop_on, partial(self._note_busy, slot))


def _await_or_kill(processes: Iterable[BaseProcess]) -> None:
    deadline = time.monotonic() + GRACE_SECONDS + 1
    for process in processes:
        process.join(max(deadline - time.monotonic(), 0))
        process.kill()
        process.join()
