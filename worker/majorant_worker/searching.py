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
from majorant.model.schedule import Schedule
from majorant.replanning import Baseline, Revision, improve
from majorant_store import keys, metrics
from majorant_store.errors import StoreError, StoreUnavailable
from majorant_store.lanes import Lease
from majorant_store.revisions import Stored, Trigger
from majorant_worker.publications import publication_of
from majorant_worker.runner import LaneRunner, until_stored

log = logging.getLogger(__name__)

SHORTEST_TURN_SECONDS = 0.5
CHECK_SECONDS = 0.03
ABANDONED = Problem(
    "search_abandoned",
    "The search failed on this revision, so the schedule is valid but may not be the best. "
    "This is a fault in Majorant: the worker's log has the details.",
)


def search(runner: LaneRunner, lease: Lease) -> None:
    revisions = runner.store.revisions
    stored = revisions.read(lease.item)
    if stored.writes or stored.trigger is None:
        revisions.pause(lease, searched=0)
    else:
        _Turn(runner, lease, stored, stored.trigger).take()


def turn_seconds(time_limit: float, searched: float, waiting: int) -> float:
    """Plans that wait for a search share one time limit, so that none waits long for its final schedule."""
    return max(time_limit / (1 + waiting) - searched, min(SHORTEST_TURN_SECONDS, time_limit))


class _Turn:
    def __init__(self, runner: LaneRunner, lease: Lease, stored: Stored, trigger: Trigger) -> None:
        self._runner, self._store, self._lease = runner, runner.store, lease
        self._stored, self._trigger = stored, trigger
        self._plan, published = self._store.plans.current(lease.item)
        self._best = published.schedule()
        self._context = {"plan": lease.item, "revision": self._best.revision, "request_ids": trigger.request_ids}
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
        _, waiting = self._store.revisions.search_status(self._lease)
        seconds = turn_seconds(settings.time_limit, self._stored.searched, waiting)
        # A later turn must not retrace an earlier one.
        seed = round(self._stored.searched * 1000)
        effort = Effort(seconds, threads=settings.threads or None, seed=seed, interrupted=self._interrupted.is_set)
        try:
            with self._watching(seconds, waiting):
                cache = self._runner.cache_for(self._lease.item, self._plan)
                orders = [self._best.activities] if self._trigger.has_other_orders else []
                revision = Revision(self._plan, self._baseline(), self._trigger.causes, self._best, cache, orders)
                if self._interrupted.is_set():
                    return self._best
                log.debug("search started", extra=self._context | {"seconds": seconds})
                return improve(revision, effort, self._on_improvement, self._on_rejected)
        except StoreError:
            raise
        except Exception:
            log.exception("search failed", extra=self._context)
            return None

    def _baseline(self) -> Baseline | None:
        if not self._trigger.previous_revision:
            return None
        schedule = self._store.schedules.at(self._lease.item, self._trigger.previous_revision).schedule()
        return Baseline(schedule, self._trigger.has_same_rules, self._trigger.differences)

    @contextmanager
    def _watching(self, seconds: float, waiting_at_first: int) -> Iterator[None]:
        """Interrupts at once for the plan's own news. Another plan's gets its turn after the shortest one."""
        over = Event()
        began = time.monotonic()

        def must_give_way() -> bool:
            if over.is_set():
                return False
            wanted, waiting = self._store.revisions.search_status(self._lease)
            has_had_a_turn = SHORTEST_TURN_SECONDS < time.monotonic() - began < seconds - SHORTEST_TURN_SECONDS
            return not wanted or (has_had_a_turn and waiting > waiting_at_first)

        def watch() -> None:
            with self._store.news.watch(keys.WRITTEN + self._lease.item) as written:
                while not over.is_set():
                    written.wait(CHECK_SECONDS)
                    written.clear()
                    with suppress(StoreUnavailable):
                        if (self._runner.ending.is_set() or must_give_way()) and not over.is_set():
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
        publication = publication_of(self._plan, schedule, self._trigger, self._stored.summary)
        published = self._store.revisions.improve(self._lease, self._stored, publication)
        if published:
            self._best = schedule
        return published

    def _finish(self, schedule: Schedule, outcome: str) -> None:
        if not until_stored(lambda: self._publish(schedule, final=True)):
            self._give_way(0)
            return
        self._store.meter.count(metrics.SEARCHES, outcome)
        self._store.meter.observe(metrics.FINAL_SCHEDULE, (datetime.now(UTC) - self._trigger.received).total_seconds())
        context = self._context | {"finish": schedule.finish}
        if outcome == "final":
            log.info("search final", extra=context)
        else:
            log.error("search abandoned", extra=context)

    def _give_way(self, searched: float) -> None:
        until_stored(lambda: self._store.revisions.pause(self._lease, searched))
        self._store.meter.count(metrics.SEARCHES, "yielded")
        log.debug("search yielded", extra=self._context)
