"""What a search knows so far, and how long it may go on. Shared by the engines that it runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from threading import Lock, get_ident
from time import monotonic

from majorant.engines.effort import Effort, OnImprovement, Outcome
from majorant.problem.instance import Cost, Solution


class SearchState:
    """Any thread may offer and prove. Improvements are reported only on the thread that made this."""

    def __init__(self, start: Solution, effort: Effort, on_improvement: OnImprovement | None = None) -> None:
        self.best = self._reported = start
        self.bound = Cost()  # each part holds for the schedules that are as good as `best` on the parts before it
        self.engine = "start"
        self.iterations = 0
        self.effort = effort
        self._deadline = inf if effort.time_limit is None else monotonic() + effort.time_limit
        self._on_improvement = on_improvement
        self._caller = get_ident()
        self._lock = Lock()

    @property
    def is_proved(self) -> bool:
        return self.best.cost <= self.bound

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - monotonic())

    def has_settled(self, part: int) -> bool:
        """Whether the cost is proved up to and including this part of it."""
        return self.best.cost[: part + 1] <= self.bound[: part + 1]

    def is_over(self) -> bool:
        return self.is_proved or monotonic() >= self._deadline or self.effort.interrupted()

    def over_after(self, share: float) -> Callable[[], bool]:
        """When to stop a step that may take this share of the time left."""
        deadline = monotonic() + share * self.seconds_left
        return lambda: monotonic() >= deadline or self.is_over()

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """For compiling and loading code."""
        began = monotonic()
        yield
        self._deadline += monotonic() - began

    def offer(self, solution: Solution, engine: str) -> None:
        with self._lock:
            # On a tie an engine's last word stands: which of its earlier ones were heard may depend on timing.
            if solution.cost < self.best.cost or (solution.cost == self.best.cost and engine == self.engine):
                self.best, self.engine = solution, engine
        self.report()

    def prove(self, bound: Cost) -> None:
        with self._lock:
            self.bound = Cost(*map(max, self.bound, bound))

    def prove_finish(self, finish: int) -> None:
        self.prove(Cost(finish=finish))

    def report(self) -> None:
        best = self.best
        if self._on_improvement and best.cost < self._reported.cost and get_ident() == self._caller:
            self._reported = best
            self._on_improvement(best, min(self.bound.finish, best.cost.finish))

    def outcome(self) -> Outcome:
        self.report()
        return Outcome(self.best, self.bound.finish, self.is_proved, self.engine, self.iterations)
