"""What each run aims at. While work is late, a pool breeds targets for it; otherwise dates are kept as they are."""

from typing import cast

import numpy as np

from majorant.engines.relaxed.aiming import HOPE, AimedWorkspace, Dates
from majorant.engines.relaxed.relaxation import Relaxation
from majorant.engines.tabu.elite import blend
from majorant.engines.tabu.graph import Integers
from majorant.engines.tabu.strategy import Random, Strategy, Task
from majorant.engines.tabu.walk import Limits
from majorant.engines.tabu.workspace import Candidate, Result, Workspace
from majorant.problem.instance import Cost, Instance

_LEAST_POOL = 10
_RUNS = 2000  # how many times the budget holds the patience of a run for lateness
_LEAST_PATIENCE = 200
_FIRST_NOISE, _LAST_NOISE = 2.0, 0.6  # on the targets, in average durations
_CROSSING, _NOISE_IF_CROSSED = 0.5, 0.3
_MOVING_ONE, _FURTHEST = 0.5, 1.2  # the chance, and how far against the latest of all
_MOVED_SHARE = 0.3
_FOR_FINISH = 0.7  # of the runs, once half of the pool is as little late as the best


class AimingStrategy(Strategy):
    """`bounds` are those of the true cost, and of the relaxation's finish."""

    def __init__(
        self,
        full: Instance,
        relaxation: Relaxation,
        workspace: AimedWorkspace,
        start: Candidate,
        bounds: tuple[Cost, int],
        budget: int,
        seed: int,
    ) -> None:
        super().__init__(workspace, start, bounds[1], budget, seed)
        self.goal, self._aimed = bounds[0], workspace
        self._dues, self._pins = (
            Dates(np.fromiter(dates, np.int64), np.array(relaxation.times([*dates.values()]), np.int64))
            for dates in (full.dues, full.pins)
        )
        self._duration = float(workspace.graph.modes["duration"].mean())
        self._elite.add(start)

    @property
    def _is_late(self) -> bool:
        return self.record.cost.lateness > self.goal.lateness

    @property
    def _pool_size(self) -> int:
        return max(super()._pool_size, _LEAST_POOL if self._is_late else 0)

    def propose(self, spent: float, allowance: int) -> Task:
        random, record = np.random.default_rng([self._seed % 2**64, self._proposed, 1]), self.record
        as_good = sum(member.cost.misses == record.cost.misses for member in self._elite.members)
        is_settled = as_good > max(1, len(self._elite.members) // 2)
        if self._is_late and not (is_settled and random.random() < _FOR_FINISH):
            self._proposed += 1
            return self._for_lateness(self._limits(allowance, random), spent, random)
        task, dues, pins = super().propose(spent, allowance), self._dues, self._pinned(record)
        ends = dues.finishes
        if record.cost.lateness:
            ends = np.maximum(ends, self._aimed.finishes(record, dues.activities))
        firm = Dates(np.concatenate([dues.activities, pins.activities]), np.concatenate([ends, pins.finishes]))

        def perform(workspace: Workspace) -> Result:
            aimed = cast(AimedWorkspace, workspace)
            aimed.aim(firm, int(HOPE * record.finish))
            return aimed.judged(task.perform(aimed))

        return Task(perform)

    def _pinned(self, schedule: Candidate) -> Dates:
        """When pinned work is to finish. Where the best schedule slips, that much is allowed."""
        activities, starts = self._pins
        if self.record.cost.pin_slip and self.record.cost.pin_slip <= self.goal.pin_slip:
            starts = np.maximum(starts, self.record.starts[activities])
        return Dates(activities, starts + self._aimed.finishes(schedule, activities) - schedule.starts[activities])

    def _for_lateness(self, limits: Limits, spent: float, random: Random) -> Task:
        """A run brings all its targets forward alike, so they are what decides who is late, and by how much."""
        members = self._elite.members
        first, second = self._elite.parents(random) if len(members) > 1 else (members[0], members[0])
        first, second = sorted((first, second), key=lambda each: each.cost)
        activities, dues = self._dues
        ends = self._aimed.finishes(first, activities)
        order, modes = first.order, first.modes
        noise = self._duration * _FIRST_NOISE * (_LAST_NOISE / _FIRST_NOISE) ** spent
        if first is not second and random.random() < _CROSSING:
            order, modes = blend(first, second, random)
            ends, noise = (ends + self._aimed.finishes(second, activities)) // 2, _NOISE_IF_CROSSED * noise
        targets = np.maximum(dues, _varied(np.maximum(ends, dues), dues, noise, random))
        patience = max(_LEAST_PATIENCE, self._budget // _RUNS)
        limits = limits._replace(patience=patience, iterations=min(limits.iterations, 10 * patience), bound=0)
        # The finish counts for less than any lateness, so it has room to give way.
        level, pins = max(2 * first.finish, int(targets.max())), self._pinned(first)

        def perform(workspace: Workspace) -> Result:
            aimed = cast(AimedWorkspace, workspace)
            aimed.aim(pins, level - int(noise), Dates(activities, targets), level)
            return aimed.judged(aimed.walk(order, modes, limits, random))

        return Task(perform)


def _varied(targets: Integers, dues: Integers, noise: float, random: Random) -> Integers:
    """One is given any lateness that there is, or a few are moved a little."""
    count = len(targets)
    if random.random() < _MOVING_ONE:
        chosen = random.integers(count)
        targets[chosen] = dues[chosen] + int((targets - dues).max() * _FURTHEST * random.random())
        return targets
    is_moved = random.random(count) < _MOVED_SHARE
    moved: Integers = targets + (noise / _MOVED_SHARE**0.5 * random.standard_normal(count) * is_moved).astype(np.int64)
    return moved
