"""How much work a search may do, and what it tells while it works."""

from collections.abc import Callable
from time import monotonic
from typing import NamedTuple

from majorant.problem.instance import Solution

DEFAULT_TIME_LIMIT = 5.0

# Called on the searching caller's own thread with each better solution and the lower bound so far.
OnImprovement = Callable[[Solution, int], None]


def never() -> bool:
    return False


class Effort(NamedTuple):
    """With `iterations` and no `time_limit`, the result depends on the seed alone."""

    time_limit: float | None = DEFAULT_TIME_LIMIT  # seconds, not counting compilation
    iterations: int | None = None
    threads: int | None = None  # None: the CPUs that the process may use
    seed: int = 0
    interrupted: Callable[[], bool] = never  # cheap, and safe on any thread; noticed within about 10 ms

    def share(self, share: float) -> "Effort":
        """This part of the time and of the iterations."""
        return self._replace(
            time_limit=None if self.time_limit is None else share * self.time_limit,
            iterations=None if self.iterations is None else max(1, int(share * self.iterations)),
        )

    def since(self, began: float) -> "Effort":
        """What is left of the time, of an effort that began then."""
        limit = self.time_limit
        return self if limit is None else self._replace(time_limit=max(0.0, limit - (monotonic() - began)))


class Outcome(NamedTuple):
    solution: Solution
    lower_bound: int  # proved: no schedule that is as good on pins and lateness finishes sooner
    optimal: bool  # proved, on the whole cost
    engine: str
    iterations: int = 0
