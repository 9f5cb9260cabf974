"""One worker: a parent that keeps a process running for each lane.

Separate processes keep a repair from waiting on a search, a compilation or a receiver, and keep a crash in
compiled code from reaching the other lanes. The parent starts no thread and opens no connection, so it can fork.
"""

import gc
import logging
import os
import secrets
import signal
import socket
import time
from collections.abc import Iterable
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


def run_worker(settings: Settings) -> None:
    """Returns after SIGTERM or Ctrl-C, once the lanes have put down what they held."""
    name = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(3)}"
    # The lanes see this pipe close however the parent ends, `kill -9` included.
    lifeline, held_open = os.pipe()
    signalled, on_signal = os.pipe()
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: os.write(on_signal, b"."))

    def in_child(lane: Lane) -> None:
        os.close(held_open)
        own_signal, on_own_signal = os.pipe()
        for number in STOP_SIGNALS:
            signal.signal(number, lambda *_: os.write(on_own_signal, b"."))
        run_lane(settings, lane, name, until_readable=[lifeline, own_signal])

    def start(lane: Lane) -> BaseProcess:
        process = get_context("fork").Process(target=in_child, args=(lane,))
        process.start()
        log.debug("process started", extra={"role": lane, "process_id": process.pid})
        return process

    # A repair allocates by the million and leaves few cycles: at its defaults, the collector takes a quarter of it.
    gc.freeze()
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    processes = {lane: start(lane) for lane in Lane}
    log.info("worker started", extra={"worker": name})
    try:
        while True:
            wait([signalled, *(process.sentinel for process in processes.values())])
            if wait([signalled], RESTART_SECONDS):
                break
            for lane, process in processes.items():
                if process.exitcode is not None:
                    log.error("lane died", extra={"lane": lane, "status": process.exitcode})
                    process.close()
                    processes[lane] = start(lane)
    finally:
        os.close(held_open)
        _await_or_kill(processes.values())
    log.info("worker stopped", extra={"worker": name})


def _await_or_kill(processes: Iterable[BaseProcess]) -> None:
    deadline = time.monotonic() + GRACE_SECONDS + 1
    for process in processes:
        process.join(max(deadline - time.monotonic(), 0))
        process.kill()
        process.join()
