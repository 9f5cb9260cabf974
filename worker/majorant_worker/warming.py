"""Compiling the kernels at boot, without holding up the plans that need none."""

import logging
import time
from collections.abc import Callable
from threading import Event, Semaphore, Thread

log = logging.getLogger(__name__)

MOST_SEARCHES_WAITING = 8


class WarmUp:
    def __init__(self, is_wanted: bool) -> None:
        self._over = Event()
        self._places = Semaphore(MOST_SEARCHES_WAITING)
        if is_wanted:
            Thread(target=self._compile, name="warm-up", daemon=True).start()
        else:
            self._over.set()

    def run(self, work: Callable[[], None]) -> None:
        """Until the kernels are ready, work gets a thread: it may wait a minute for one, and the next need not."""
        if self._over.is_set() or not self._places.acquire(blocking=False):
            work()
            return

        def aside() -> None:
            try:
                work()
            except Exception:
                log.exception("search failed")
            finally:
                self._places.release()

        Thread(target=aside, name="early-search", daemon=True).start()

    def _compile(self) -> None:
        began = time.monotonic()
        try:
            from majorant.engines import search

            search.warm_up()
            log.info("kernels ready", extra={"seconds": round(time.monotonic() - began, 1)})
        except Exception:
            log.exception("kernels not compiled")
        finally:
            self._over.set()
