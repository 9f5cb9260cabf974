"""One sweep at a time, carried on across rounds, and the targets that it steers by."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from majorant.engines.lists.change_counter import new_counter
from majorant.engines.lists.grid import NO_GRID
from majorant.engines.lists.passes import FORWARD, lay_out, new_workspace
from majorant.engines.lists.shared_data import SharedData, latest_starts
from majorant.engines.lists.sweep import Sweep, new_buffers, slide
from majorant.engines.lists.working_time import Integers
from majorant.engines.randomness import RandomState
from majorant.problem.instance import Cost, Solution

_WINDOW_DEPTH = 16  # activities, one after another, all across the plan
_STRIDES_PER_WINDOW = 8
_SCALE, _PATCH_SCALE = 4.0, 2.0  # in average durations
_MOST_BLEND = 0.6  # of the guide in the targets; the rest is each activity's urgency
_NARROWEST_WINDOW = 48
_LEAST_WINDOWS = 2.5
_LEAST_TRIALS = 8
USEFUL_EFFORT = 1200.0  # in schedules: a sweep with much less seldom beats a priority rule


class SweepPart(NamedTuple):
    """A stretch of one sweep."""

    positions: range
    effort: float  # in schedules
    price: float = 0.0


def window_for(shared: SharedData) -> int:
    """0 for a plan that is not much longer than a window."""
    window = max(_NARROWEST_WINDOW, round(_WINDOW_DEPTH * shared.breadth))
    return window if len(shared.starts) >= _LEAST_WINDOWS * window else 0


class Sweeper:
    def __init__(self, shared: SharedData, rng: RandomState) -> None:
        self._shared, self._network = shared, shared.networks[FORWARD]
        self._count, self.window = len(shared.starts), window_for(shared)
        self.random = Random(int(rng[0]))
        self._workspace = new_workspace(self._network, NO_GRID, rng, shared.signal)
        counter = new_counter(self._network, shared.starts, shared.modes)
        self._buffers = new_buffers(self._network, self.window, counter)
        self._sweeps: list[Sweep] = []  # one for each part to go
        self._position = 0
        self._caution, self._urgency = 0.0, shared.urgency
        self.candidate = self._workspace.candidate

    @property
    def is_under_way(self) -> bool:
        return bool(self._sweeps)

    @property
    def cost(self) -> Cost:
        return Cost(*self._workspace.cost.tolist())

    def solution(self) -> Solution:
        modes = self.candidate.modes - self._network.activities["first_mode"][:-1]
        return Solution(self.candidate.starts.tolist(), modes.tolist(), self.cost)

    def begin(self, keys: Integers, modes: Integers, guide: Integers, parts: Sequence[SweepPart]) -> None:
        """Set out to sweep the order of `keys`. `guide` holds starts worth aiming at."""
        duration, stride = self._shared.duration, self.window // _STRIDES_PER_WINDOW
        # Where the rest of the order will stay as it is, only the guide says what that rest needs.
        is_patch = parts[-1].positions.stop < self._count
        blend = 1.0 if is_patch else _MOST_BLEND * self.random.random()
        targets = self._urgency + (blend * (guide - self._urgency)).astype(np.int64)
        targets += self._network.modes["duration"][modes]
        lay_out(self._network, self._workspace, keys, modes)
        self._position = 0
        self._sweeps = [
            Sweep(
                targets=targets,
                first=positions.start,
                stop=positions.stop,
                window=self.window,
                stride=stride,
                trials=max(_LEAST_TRIALS, int(effort * self._count / len(positions) * stride / self.window)),
                scale=(_PATCH_SCALE if is_patch else _SCALE) * duration,
                heat=duration,
                price=price,
            )
            for positions, effort, price in parts
        ]

    def carry_on(self, quota: float) -> float:
        """Do about `quota` schedules' worth of work, and return how much."""
        sweep, *later = self._sweeps
        began, end = max(self._position, sweep.first), sweep.stop if later else self._count
        effort_per_position = (sweep.trials + 1) * sweep.window / sweep.stride / self._count
        until = began + 1 + int(quota / effort_per_position)
        until = until if until < sweep.stop else end
        self._position = slide(self._network, self._workspace, self._buffers, sweep, self._position, until)
        if self._position >= end:
            self._sweeps = later
        return max(0, min(self._position, sweep.stop) - began) * effort_per_position + (not self._sweeps)

    def adjust_targets(self, best: Cost) -> None:
        """Learn from the last sweep how far ahead of other work to aim whatever leads to a pin or a due date."""
        shared = self._shared
        if shared.has_dates:
            is_too_late = self.cost.misses > best.misses
            self._caution = 1.5 * self._caution + 2 * shared.duration if is_too_late else 0.7 * self._caution
            self._caution = min(self._caution, shared.finish / 2)
            self._urgency = latest_starts(shared.networks, best.finish + int(self._caution), shared.signal)
