"""What to try next, and what to keep of each try."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from majorant.engines.tabu.construction import DISPATCH_COST, construct, dive
from majorant.engines.tabu.desk import Candidate, Desk
from majorant.engines.tabu.elite import Elite, blend
from majorant.engines.tabu.knobs import K
from majorant.engines.tabu.walk import Limits


class Result(NamedTuple):
    found: Candidate | None
    iterations: int
    window: slice | None = None


Task = Callable[[Desk], Result]


class Campaign:
    def __init__(self, desk: Desk, start: Candidate, bound: int, budget: int, seed: int) -> None:
        self.best = start
        self._desk, self._bound, self._budget = desk, bound, budget
        self._random = np.random.default_rng(seed % 2**64)
        self._elite = Elite()
        self._proposed = 0
        self._busy: list[slice] = []
        n = desk.count
        self._windowed = n > K.get("large", 3000)
        self._size = int(np.clip(K.get("size", 1.0) * (budget / (20 * n)) ** 0.5, 2, K.get("maxsize", 30)))
        self._patience = int(np.clip(budget / self._size / K.get("gens", 20), 1000, 300000))

    @property
    def is_won(self) -> bool:
        return self.best.finish <= self._bound

    def wins(self, result: Result) -> bool:
        return result.found is not None and result.found.finish <= self._bound

    def propose(self, progress: float, allowance: int) -> tuple[Task, int]:
        index, self._proposed = self._proposed, self._proposed + 1
        seed = int(self._random.random() * 2**53)
        n, best = self._desk.count, self.best
        random = np.random.default_rng(seed)
        limits = Limits(0, n, allowance, self._patience, self._bound, int(K.get("tenure", 4)), int(K.get("mt", 10)))

        def again(desk: Desk) -> Result:
            return Result(
                *desk.walk(best.order, best.modes, limits._replace(iterations=min(allowance, 2000, 10**7 // n)), seed)
            )

        def fresh(desk: Desk) -> Result:
            passes = int(
                np.clip(self._budget * K.get("pshare", 0.02) / self._size / DISPATCH_COST, 2, K.get("passes", 100))
            )
            found = construct(desk, passes, K.get("noise", 0.05) if index > 1 else 0, index % 2 == 0, random)
            if found is None or self._windowed:
                return Result(found, passes * DISPATCH_COST)
            found, done = desk.walk(found.order, found.modes, limits, seed)
            return Result(found, done + passes * DISPATCH_COST)

        def plunge(desk: Desk) -> Result:
            return Result(*dive(desk, self._bound, min(allowance, self._budget // 4), random))

        if index == 0:
            return again, allowance
        if index == 2 and not self._desk.graph.has_choices:
            return plunge, allowance
        if index == 1 or (
            not self._windowed and (len(self._elite.members) < 2 or (index <= self._size + 1 and progress < 0.3))
        ):
            return fresh, allowance
        if not self._windowed:
            first, second = self._elite.parents(random)
            return lambda desk: Result(*desk.walk(*blend(first, second, random), limits, seed)), allowance

        width = min(n, int(K.get("w", 1000) * K.get("grow", 1) ** progress * (0.7 + 0.6 * random.random())))
        for _ in range(10):
            low = int(np.clip(random.random() * (n + width / 2) - 0.75 * width, 0, n - width))
            window = slice(low, low + width)
            if all(other.stop <= low or window.stop <= other.start for other in self._busy):
                break
        self._busy.append(window)
        limits = limits._replace(low=low, high=low + width, patience=int(K.get("wp", 3) * width))
        return lambda desk: Result(*desk.walk(best.order, best.modes, limits, seed), window), allowance

    def absorb(self, result: Result, progress: float) -> None:
        found = result.found
        if found is None:
            return
        if result.window is not None:
            self._busy.remove(result.window)
            moved = found.order[result.window]
            if np.array_equal(np.sort(moved), np.sort(self.best.order[result.window])):
                order, modes = self.best.order.copy(), self.best.modes.copy()
                order[result.window], modes[moved] = moved, found.modes[moved]
                spliced = self._desk.evaluate(order, modes)
                found = spliced if spliced.finish <= found.finish else found
        elif not self._windowed:
            self._elite.add(found)
            self._elite.trim(self._size, progress)
        if found.finish <= self.best.finish:
            self.best = found
