"""One sweep at a time, carried on across rounds, and the targets that it steers by."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from majorant.engines.chance import Chance
from majorant.engines.instance import Cost, Solution
from majorant.engines.lists.grid import NO_GRID
from majorant.engines.lists.passes import FORWARD, lay_out, new_desk
from majorant.engines.lists.setting import Setting, latest_starts
from majorant.engines.lists.sweep import Sweep, new_easel, slide
from majorant.engines.lists.tally import new_tally
from majorant.engines.lists.working_time import Integers

_WINDOW_DEPTH = 16  # activities, one after another, all across the plan
_STRIDES_PER_WINDOW = 8
_SCALE, _PATCH_SCALE = 4.0, 2.0  # in average durations
_MOST_BLEND = 0.6  # of the guide in the targets; the rest is each activity's urgency
_NARROWEST_WINDOW = 48
_LEAST_WINDOWS = 2.5
_LEAST_TRIALS = 8
USEFUL_EFFORT = 1200.0  # in schedules: a sweep with much less seldom beats a priority rule


class Leg(NamedTuple):
    """A stretch of one sweep."""

    positions: range
    effort: float  # in schedules
    price: float = 0.0


def window_for(setting: Setting) -> int:
    """0 for a plan that is not much longer than a window."""
    window = max(_NARROWEST_WINDOW, round(_WINDOW_DEPTH * setting.breadth))
    return window if len(setting.starts) >= _LEAST_WINDOWS * window else 0


class Sweeper:
    def __init__(self, setting: Setting, chance: Chance) -> None:
        self._setting, self._network = setting, setting.networks[FORWARD]
        self._count, self.window = len(setting.starts), window_for(setting)
        self.dice = Random(int(chance[0]))
        self._desk = new_desk(self._network, NO_GRID, chance, setting.signal)
        tally = new_tally(self._network, setting.starts, setting.modes)
        self._easel = new_easel(self._network, self.window, tally)
        self._sweeps: list[Sweep] = []  # one for each leg to go
        self._position = 0
        self._caution, self._urgency = 0.0, setting.urgency
        self.draft = self._desk.draft

    @property
    def is_under_way(self) -> bool:
        return bool(self._sweeps)

    @property
    def cost(self) -> Cost:
        return Cost(*self._desk.cost.tolist())

    def solution(self) -> Solution:
        modes = self.draft.modes - self._network.activities["first_mode"][:-1]
        return Solution(self.draft.starts.tolist(), modes.tolist(), self.cost)

    def begin(self, keys: Integers, modes: Integers, guide: Integers, legs: Sequence[Leg]) -> None:
        """Set out to sweep the order of `keys`. `guide` holds starts worth aiming at."""
        duration, stride = self._setting.duration, self.window // _STRIDES_PER_WINDOW
        # Where the rest of the order will stay as it is, only the guide says what that rest needs.
        is_patch = legs[-1].positions.stop < self._count
        blend = 1.0 if is_patch else _MOST_BLEND * self.dice.random()
        targets = self._urgency + (blend * (guide - self._urgency)).astype(np.int64)
        targets += self._network.modes["duration"][modes]
        lay_out(self._network, self._desk, keys, modes)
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
            for positions, effort, price in legs
        ]

    def carry_on(self, quota: float) -> float:
        """Do about `quota` schedules' worth of work, and return how much."""
        sweep, *later = self._sweeps
        began, end = max(self._position, sweep.first), sweep.stop if later else self._count
        effort_per_position = (sweep.trials + 1) * sweep.window / sweep.stride / self._count
        until = began + 1 + int(quota / effort_per_position)
        until = until if until < sweep.stop else end
        self._position = slide(self._network, self._desk, self._easel, sweep, self._position, until)
        if self._position >= end:
            self._sweeps = later
        return max(0, min(self._position, sweep.stop) - began) * effort_per_position + (not self._sweeps)

    def heed(self, best: Cost) -> None:
        """Learn from the last sweep how far ahead of other work to aim whatever leads to a pin or a due date."""
        setting = self._setting
        if setting.has_dates:
            is_too_late = self.cost[:2] > best[:2]
            self._caution = 1.5 * self._caution + 2 * setting.duration if is_too_late else 0.7 * self._caution
            self._caution = min(self._caution, setting.finish / 2)
            self._urgency = latest_starts(setting.networks, best.finish + int(self._caution), setting.signal)
