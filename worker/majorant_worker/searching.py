"""The second answer: improve a plan's repaired schedule, in turns that give way to news."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from threading import Event, Thread

from msgspec.structs import replace

from majorant.engines.effort import Effort
from majorant.errors import Problem
from majorant.schedule import Schedule
from majorant.scheduling import Baseline, improve, repair
from majorant_store import metrics
from majorant_store.errors import StoreError, StoreUnavailable
from majorant_store.lanes import Lease
from majorant_store.revisions import Occasion, Stored
from majorant_worker.editions import edition_of
from majorant_worker.shift import Shift, until_stored

log = logging.getLogger(__name__)

SHORTEST_TURN_SECONDS = 0.5
GLANCE_SECONDS = 0.03
ABANDONED = Problem(
    "search_abandoned",
    "The search failed on this revision, so the schedule is valid but may not be the best. "
    "This is a fault in Majorant: the worker's log has the details.",
)


def search(shift: Shift, lease: Lease) -> None:
    revisions = shift.store.revisions
    stored = revisions.read(lease.item)
    if stored.writes or stored.occasion is None:
        revisions.pause(lease, searched=0)
    else:
        _Turn(shift, lease, stored, stored.occasion).take()


def turn_seconds(time_limit: float, searched: float, waiting: int) -> float:
    """Plans that wait for a search share one time limit, so that none waits long for its final schedule."""
    return max(time_limit / (1 + waiting) - searched, min(SHORTEST_TURN_SECONDS, time_limit))


class _Turn:
    def __init__(self, shift: Shift, lease: Lease, stored: Stored, occasion: Occasion) -> None:
        self._shift, self._store, self._lease = shift, shift.store, lease
        self._stored, self._occasion = stored, occasion
        self._plan = self._store.revisions.plan_of(stored)
        self._best = self._store.schedules.latest(lease.item).schedule()
        self._context = {"plan": lease.item, "revision": self._best.revision, "request_ids": occasion.request_ids}
        self._interrupted = Event()

    def take(self) -> None:
        began = time.monotonic()
        schedule = None if self._lease.is_poison else self._search()
        if schedule is None:
            self._finish(replace(self._best, warnings=[*self._best.warnings, ABANDONED]), "abandoned")
        elif self._interrupted.is_set():
            until_stored(lambda: self._publish(schedule, final=False))
            self._give_way(time.monotonic() - began)
        else:
            self._finish(schedule, "final")

    def _search(self) -> Schedule | None:
        settings = self._store.settings
        _, waiting = self._store.revisions.glance(self._lease)
        seconds = turn_seconds(settings.time_limit, self._stored.searched, waiting)
        # A later turn must not retrace an earlier one.
        seed = round(self._stored.searched * 1000)
        effort = Effort(seconds, threads=settings.threads or None, seed=seed, interrupted=self._interrupted.is_set)
        try:
            with self._watching(seconds, waiting):
                resume = replace(self._best, plan=None, revision=None, final=None)
                draft = repair(self._plan, self._baseline(), causes=self._occasion.causes, resume=resume)
                if self._interrupted.is_set():
                    return self._best
                log.debug("search started", extra=self._context | {"seconds": seconds})
                return improve(draft, effort, self._on_improvement, self._on_rejected)
        except StoreError:
            raise
        except Exception:
            log.exception("search failed", extra=self._context)
            return None

    def _baseline(self) -> Baseline | None:
        if not self._occasion.previous_revision:
            return None
        schedule = self._store.schedules.at(self._lease.item, self._occasion.previous_revision).schedule()
        return Baseline(self._store.revisions.previous_plan(self._lease.item), schedule)

    @contextmanager
    def _watching(self, seconds: float, waiting_at_first: int) -> Iterator[None]:
        """Interrupts at once for the plan's own news. Another plan's gets its turn after the shortest one."""
        over = Event()
        began = time.monotonic()

        def must_give_way() -> bool:
            wanted, waiting = self._store.revisions.glance(self._lease)
            has_had_a_turn = SHORTEST_TURN_SECONDS < time.monotonic() - began < seconds - SHORTEST_TURN_SECONDS
            return not wanted or (has_had_a_turn and waiting > waiting_at_first)

        def watch() -> None:
            while not over.wait(GLANCE_SECONDS):
                with suppress(StoreUnavailable):
                    if (self._shift.ending.is_set() or must_give_way()) and not over.is_set():
                        self._interrupted.set()
                        return

        Thread(target=watch, name="watch", daemon=True).start()
        try:
            yield
        finally:
            over.set()

    def _on_improvement(self, schedule: Schedule) -> None:
        with suppress(StoreUnavailable):
            if not self._publish(schedule, final=False):
                self._interrupted.set()

    def _on_rejected(self, problems: Sequence[Problem]) -> None:
        self._store.meter.count(metrics.VERIFIER_FAILURES)
        log.error("verifier refused", extra=self._context | {"problems": [problem.message for problem in problems[:5]]})

    def _publish(self, schedule: Schedule, final: bool) -> bool:
        schedule = replace(schedule, plan=self._best.plan, revision=self._best.revision, final=final)
        if schedule == self._best and not final:
            return True
        edition = edition_of(self._plan, schedule, self._occasion, self._stored.summary)
        published = self._store.revisions.improve(self._lease, self._stored, edition)
        if published:
            self._best = schedule
        return published

    def _finish(self, schedule: Schedule, outcome: str) -> None:
        if not until_stored(lambda: self._publish(schedule, final=True)):
            self._give_way(0)
            return
        self._store.meter.count(metrics.SEARCHES, outcome)
        self._store.meter.observe(metrics.FINAL_SCHEDULE, (datetime.now(UTC) - self._occasion.received).total_seconds())
        level = logging.INFO if outcome == "final" else logging.ERROR
        log.log(level, f"search {outcome}", extra=self._context | {"finish": schedule.finish})

    def _give_way(self, searched: float) -> None:
        until_stored(lambda: self._store.revisions.pause(self._lease, searched))
        self._store.meter.count(metrics.SEARCHES, "yielded")
        log.debug("search yielded", extra=self._context)
