"""Running a strategy's tasks on threads, within an effort."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from majorant.engines.effort import Effort
from majorant.engines.tabu.graph import Integers
from majorant.engines.tabu.strategy import Strategy, Task
from majorant.engines.tabu.workspace import Result, Workspace

# With an iteration limit, a task is planned from the results of all but this many before it, never from more. What
# it does then owes nothing to timing or to the number of threads.
TASKS_AHEAD = 4
_LONGEST_TASK = 1 << 30  # iterations, which the tabu memory counts in 32 bits
_LEAST_CHARGE = 50  # iterations for setting a task up, so that tasks which find no move still use the limit up
_MEASURING_SHARE = 0.1  # of a time limit, after which the iterations so far tell how many it allows
_POLL_SECONDS = 0.004
LAP_SECONDS = 60  # of a search without limits, which spreads out again after each

NewWorkspace = Callable[[Integers], Workspace]  # from the flag that halts it


class _Assignment(NamedTuple):
    task: Task
    future: Future[Result]
    allowance: int  # the iterations that it may spend


class ThreadPool:
    def __init__(self, strategy: Strategy, new_workspace: NewWorkspace, effort: Effort, began: float) -> None:
        self.iterations = 0
        self._strategy, self._new_workspace, self._effort, self._began = strategy, new_workspace, effort, began
        self._deadline = math.inf if effort.time_limit is None else began + effort.time_limit
        self._halt = np.zeros(128, np.uint8)  # only the first is read; the rest keeps its cache line quiet
        self._lock = threading.Lock()
        self._pending: list[_Assignment] = []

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
        while self._pending and not self._strategy.has_met_bound:
            self._absorb(self._pending[0])

    def _work(self) -> None:
        assignment = None
        try:
            workspace = self._new_workspace(self._halt)
            while assignment := self._next_assignment():
                assignment.future.set_result(assignment.task.perform(workspace))
        except BaseException as error:
            self._halt[0] = True
            if assignment and not assignment.future.done():  # another thread may be waiting for it
                assignment.future.set_exception(error)
            raise

    def _next_assignment(self) -> _Assignment | None:
        with self._lock:
            limit = self._effort.iterations
            allowance = self._absorb_as_they_come() if limit is None else self._absorb_in_turn(limit)
            if self._strategy.has_met_bound or time.monotonic() >= self._deadline:
                self._halt[0] = True
            if self._halt[0] or allowance <= 0:
                return None
            self._pending.append(_Assignment(self._strategy.propose(self._spent(), allowance), Future(), allowance))
            return self._pending[-1]

    def _absorb_as_they_come(self) -> int:
        """Returns the iterations that the next task may spend."""
        for assignment in [each for each in self._pending if each.future.done()]:
            self._absorb(assignment)
        if self._effort.time_limit and (spent := self._spent()) > _MEASURING_SHARE:
            self._strategy.rebudget(int(self.iterations / spent))
        return _LONGEST_TASK

    def _absorb_in_turn(self, limit: int) -> int:
        """Returns the iterations that the next task may spend."""
        while True:
            left = limit - self.iterations - sum(each.allowance for each in self._pending)
            will_end = any(
                each.future.done() and self._strategy.meets_bound(each.future.result()) for each in self._pending
            )
            has_room = len(self._pending) < TASKS_AHEAD and left > 0 and not will_end
            if has_room or not self._pending or self._strategy.has_met_bound:
                return min(left, limit // (2 * TASKS_AHEAD) + 1, _LONGEST_TASK)
            self._absorb(self._pending[0])

    def _absorb(self, assignment: _Assignment) -> None:
        self._pending.remove(assignment)
        result = assignment.future.result()
        self.iterations += min(max(result.iterations, _LEAST_CHARGE), assignment.allowance)
        self._strategy.absorb(assignment.task, result, self._spent())

    def _spent(self) -> float:
        """The share of the effort that is spent."""
        elapsed, effort = time.monotonic() - self._began, self._effort
        by_time = elapsed / effort.time_limit if effort.time_limit else 0
        if effort.iterations:
            return min(1, max(by_time, self.iterations / effort.iterations))
        return min(1, by_time) if effort.time_limit else elapsed / LAP_SECONDS % 1
