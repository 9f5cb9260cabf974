"""How much one API process lets its callers take."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from majorant_api.refusal import Refusal


class Capacity:
    """A limit on what is held at one time."""

    def __init__(self, most: int, things: str) -> None:
        self._most = most
        self._things = things
        self.held = 0

    @contextmanager
    def holding(self, amount: int = 1) -> Iterator[None]:
        if self.held + amount > self._most:
            raise Refusal(429, "busy", f"The service is at its limit of {self._most:,} {self._things}. Try again.")
        self.held += amount
        try:
            yield
        finally:
            self.held -= amount


class Rates:
    """A token bucket for each caller: a minute's allowance may be spent at once, and comes back evenly."""

    def __init__(self, per_minute: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_minute = per_minute
        self._clock = clock
        self._buckets: dict[str | None, tuple[float, float]] = {}  # what was left, and when

    def spend(self, caller: str | None) -> None:
        now, per_second = self._clock(), self._per_minute / 60
        left, then = self._buckets.get(caller, (self._per_minute, now))
        left = min(self._per_minute, left + (now - then) * per_second)
        if left < 1:
            message = f"The limit is {self._per_minute:,} writes a minute. Slow down, or send updates as one list."
            raise Refusal(429, "rate", message, {"Retry-After": str(math.ceil((1 - left) / per_second))})
        self._buckets[caller] = left - 1, now
