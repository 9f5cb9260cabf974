"""When and how hard to sweep: one sweep at a time, carried on across rounds."""

from random import Random

import numpy as np

from majorant.engines.chance import Chance
from majorant.engines.lists.grid import NO_GRID
from majorant.engines.lists.passes import FORWARD, lay_out, new_desk
from majorant.engines.lists.setting import Setting
from majorant.engines.lists.sweep import Sweep, new_easel, slide
from majorant.engines.lists.working_time import Integers

TUNE = dict(depth=16, strides=8, scale=4.0, heat=1.0, blend=0.3, stretch=0.2, share=0.15, late=0.5)
_NARROWEST_WINDOW = 48
_LEAST_WINDOWS = 2.5
_LEAST_TRIALS = 8


def window_for(setting: Setting) -> int:
    """Several activities deep all across the plan. 0 for a plan that is not much longer than that."""
    window = max(_NARROWEST_WINDOW, round(TUNE["depth"] * setting.breadth))
    return window if len(setting.starts) >= _LEAST_WINDOWS * window else 0


class Sweeper:
    def __init__(self, setting: Setting, chance: Chance, dice: Random) -> None:
        self._setting, self._network, self._dice = setting, setting.networks[FORWARD], dice
        self._count, self._window = len(setting.starts), window_for(setting)
        self._desk = new_desk(self._network, NO_GRID, chance, setting.signal)
        self._easel = new_easel(self._network, self._window)
        self._sweep: Sweep | None = None
        self._position = 0
        self.draft = self._desk.draft
        self.effort = 0.0  # of the latest sweep, in schedules

    @property
    def is_under_way(self) -> bool:
        return self._sweep is not None

    def begin(self, starts: Integers, modes: Integers, floats: Integers, spent: float, budget: float) -> None:
        """Sweeps start small, to have something to show soon, and late ones leave the start of the plan alone."""
        setting, chance = self._setting, self._dice.random
        self.effort = min(max(64.0, 4 * self.effort), TUNE["share"] * budget * (1 - spent))
        kept = max(0.0, spent - TUNE["late"]) / (1 - TUNE["late"])
        first = int((self._count - self._window) * min(1.0, 2 * kept) * chance())
        blend = TUNE["blend"] * 2 * chance()
        durations = self._network.modes["duration"][modes]
        targets = durations + ((1 - blend) * setting.urgency + blend * (starts + floats)).astype(np.int64)
        lay_out(self._network, self._desk, starts + (TUNE["stretch"] * 2 * chance() * (first == 0) * floats).astype(np.int64), modes)
        strides = TUNE["strides"]
        trials = max(_LEAST_TRIALS, int(self.effort / strides * self._count / (self._count - first)))
        scale, heat = TUNE["scale"] * setting.duration, TUNE["heat"] * setting.duration
        self._sweep = Sweep(targets, first, self._count, self._window, self._window // strides, trials, scale, heat)
        self._position = 0

    def carry_on(self, quota: float) -> float:
        """Do about `quota` schedules' worth of work, and return how much. When the sweep ends, `draft` is whole."""
        assert self._sweep
        sweep, began = self._sweep, max(self._position, self._sweep.first)
        effort_per_position = (sweep.trials + 1) * sweep.window / sweep.stride / self._count
        until = min(began + 1 + int(quota / effort_per_position), self._count)
        self._position = slide(self._network, self._desk, self._easel, sweep, self._position, until)
        if self._position >= self._count:
            self._sweep = None
        return max(0, self._position - began) * effort_per_position
