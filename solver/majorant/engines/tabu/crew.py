"""Running a campaign's tasks on threads, within an effort."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from majorant.engines.effort import Effort
from majorant.engines.tabu.campaign import Campaign, Result, Task
from majorant.engines.tabu.desk import Desk
from majorant.engines.tabu.graph import Graph

# With an iteration limit, a task is planned from the results of all but this many before it, never from more. What
# it does then owes nothing to timing or to the number of threads.
TASKS_AHEAD = 4
_POLL_SECONDS = 0.004
_LAP_SECONDS = 60  # of a search without limits, which spreads out again after each


class Crew:
    def __init__(self, campaign: Campaign, graph: Graph, effort: Effort, began: float) -> None:
        self.iterations = 0
        self._campaign, self._graph, self._effort, self._began = campaign, graph, effort, began
        self._deadline = math.inf if effort.time_limit is None else began + effort.time_limit
        self._halt = np.zeros(128, np.uint8)  # only the first is read; the rest keeps its cache line quiet
        self._lock = threading.Lock()
        self._pending: deque[tuple[Future[Result], int]] = deque()  # each with the iterations that it may spend

    def run(self, threads: int, report: Callable[[], None]) -> None:
        """Work until the effort is spent or the bound is met. `report` is called often, on the caller's thread."""
        with ThreadPoolExecutor(threads, "tabu") as executor:
            try:
                workers = [executor.submit(self._work) for _ in range(threads)]
                while (left := self._deadline - time.monotonic()) > 0 and not self._effort.interrupted():
                    if not wait(workers, min(left, _POLL_SECONDS)).not_done:
                        break
                    report()
            finally:
                self._halt[0] = True
        for worker in workers:
            worker.result()
        while self._pending and not self._campaign.is_won:
            self._absorb(self._pending[0])

    def _work(self) -> None:
        try:
            desk = Desk(self._graph, self._halt)
            while assignment := self._next_task():
                task, future = assignment
                try:
                    future.set_result(task(desk))
                except BaseException as error:  # another thread may be waiting for this result
                    future.set_exception(error)
                    raise
        except BaseException:
            self._halt[0] = True
            raise

    def _next_task(self) -> tuple[Task, Future[Result]] | None:
        with self._lock:
            allowance = self._absorb_as_they_come() if self._effort.iterations is None else self._absorb_in_turn()
            if self._campaign.is_won or time.monotonic() >= self._deadline:
                self._halt[0] = True
            if self._halt[0] or allowance <= 0:
                return None
            task, allowance = self._campaign.propose(self._progress(), allowance)
            future: Future[Result] = Future()
            self._pending.append((future, allowance))
            return task, future

    def _absorb_as_they_come(self) -> int:
        for entry in [entry for entry in self._pending if entry[0].done()]:
            self._absorb(entry)
        return 1 << 30

    def _absorb_in_turn(self) -> int:
        """Returns the iterations that the next task may spend."""
        limit = self._effort.iterations or 0
        while self._pending and not self._campaign.is_won:
            left = limit - self.iterations - sum(allowance for _, allowance in self._pending)
            will_end = any(future.done() and self._campaign.wins(future.result()) for future, _ in self._pending)
            if len(self._pending) < TASKS_AHEAD and left > 0 and not will_end:
                break
            self._absorb(self._pending[0])
        left = limit - self.iterations - sum(allowance for _, allowance in self._pending)
        return min(left, limit // (2 * TASKS_AHEAD) + 1, 1 << 30)

    def _absorb(self, entry: tuple[Future[Result], int]) -> None:
        future, allowance = entry
        self._pending.remove(entry)
        result = future.result()
        self.iterations += min(max(result.iterations, 1), allowance)
        self._campaign.absorb(result, self._progress())

    def _progress(self) -> float:
        """The share of the effort that is spent."""
        elapsed, effort = time.monotonic() - self._began, self._effort
        by_time = elapsed / effort.time_limit if effort.time_limit else 0
        if effort.iterations:
            return min(1, max(by_time, self.iterations / effort.iterations))
        return min(1, by_time) if effort.time_limit else elapsed / _LAP_SECONDS % 1
