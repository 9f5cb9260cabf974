"""Threads that work in rounds, under one budget.

Islands exchange schedules only between rounds. Under an iteration limit a round is a fixed amount of work and the
number of islands is fixed too, so the result cannot depend on the threads or on their speed.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from math import inf
from time import monotonic
from typing import Self, TypeVar

import numpy as np

from majorant.engines.effort import DEFAULT_TIME_LIMIT, Effort
from majorant.engines.lists.passes import GO, PAUSE, STOP
from majorant.engines.threads import usable_cpus
from majorant.model.timeline import FOREVER

Result = TypeVar("Result")

_REPRODUCIBLE_ISLANDS = 2
_ROUNDS = 100
_SHORTEST_ROUND, _LONGEST_ROUND = 0.005, 0.5
_WATCH_SECONDS = 0.004


class Rounds:
    def __init__(self, effort: Effort) -> None:
        self._effort = effort
        self._began = monotonic()
        self._seconds = effort.time_limit
        if effort.time_limit is None and effort.iterations is None:
            self._seconds = DEFAULT_TIME_LIMIT
        self._deadline = inf if self._seconds is None else self._began + self._seconds
        threads = effort.threads or usable_cpus()
        self._pool = ThreadPoolExecutor(threads, "majorant-lists")
        self.islands = threads if effort.iterations is None else _REPRODUCIBLE_ISLANDS
        self.signal = np.full(1, GO, np.int64)
        self.iterations = 0  # kept up to date by the search

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.signal[0] = STOP
        self._pool.shutdown(wait=False, cancel_futures=True)

    @property
    def is_over(self) -> bool:
        if self._effort.iterations is not None and self.iterations >= self._effort.iterations:
            return True
        return bool(self.signal[0] == STOP) or monotonic() >= self._deadline or self._effort.interrupted()

    @property
    def spent(self) -> float:
        """The share of the budget that has gone."""
        if self._effort.iterations is not None:
            return self.iterations / max(1, self._effort.iterations)
        return min(1.0, (monotonic() - self._began) / self._seconds) if self._seconds else 1.0

    @property
    def budget(self) -> float:
        """The iterations that each island can expect in all."""
        if self._effort.iterations is not None:
            return self._effort.iterations / self.islands
        return self.iterations / max(self.spent, 1e-9) / self.islands

    @property
    def quota(self) -> int:
        """The iterations for each island in one round."""
        if self._effort.iterations is None:
            return FOREVER
        return max(1, self._effort.iterations // (_ROUNDS * self.islands))

    def prepare(self, task: Callable[[], Result]) -> Result | None:
        """The result of a task that cannot be interrupted, or None if the budget ends first."""
        future = self._pool.submit(task)
        while not self.is_over:
            if wait([future], _WATCH_SECONDS).done:
                return future.result()
        return None

    def play(self, tasks: Iterable[Callable[[], object]], meanwhile: Callable[[], None] = lambda: None) -> None:
        """Run one round. `meanwhile` is called on this thread once the others are at work."""
        self.signal[0] = GO
        pause = monotonic() + self._round_seconds()
        running = {self._pool.submit(task) for task in tasks}
        meanwhile()
        while running:
            is_stopped = self.signal[0] == STOP
            seconds = None if is_stopped else max(0, min(_WATCH_SECONDS, self._deadline - monotonic()))
            done, running = wait(running, seconds, FIRST_COMPLETED)
            for future in done:
                future.result()
            if self.is_over:
                self.signal[0] = STOP
            elif self._effort.iterations is None and (done or monotonic() >= pause):
                self.signal[0] = PAUSE

    def _round_seconds(self) -> float:
        """Short at first, when there is news in every round."""
        so_far = monotonic() - self._began
        return max(_SHORTEST_ROUND, min(so_far / 2, (self._seconds or inf) / _ROUNDS, _LONGEST_ROUND))
