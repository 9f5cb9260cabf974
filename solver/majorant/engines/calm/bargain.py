"""In a long plan the best schedule is often hundreds of changes away, when a few dozen bring most of its gain.

This looks for those. It sweeps the published order, and makes each change pay a price. The work that comes first
gets a lower price and more care, since it is the least likely to be planned yet again.
"""

from functools import partial

import numpy as np

from majorant.engines.calm.distance import Published
from majorant.engines.chance import seeded
from majorant.engines.effort import Effort
from majorant.engines.instance import Solution
from majorant.engines.lists.passes import FORWARD
from majorant.engines.lists.rounds import Rounds
from majorant.engines.lists.setting import Setting, prepare
from majorant.engines.lists.sweeper import USEFUL_EFFORT, Leg, Sweeper, window_for

# A sweep's own view of a change's gain is short and hopeful, so it asks for more than the true price.
_MARKUP = 1.6
_SWEEP_SHARE = 0.3  # of the budget that is left
_NEAR_WINDOWS, _NEAR_EFFORT, _NEAR_PRICE = 0.7, 0.3, 0.2


def bargain(home: Published, better: Solution, effort: Effort) -> Solution | None:
    """The best buy of several sweeps. None if the plan is too short to sweep, or no sweep was finished."""

    def settle() -> list[_Haggler]:
        setting = prepare(home.instance, home.solution, 0, rounds.signal)
        streams = range(rounds.islands if window_for(setting) else 0)
        return [_Haggler(setting, better, _MARKUP * home.price, effort.seed, stream) for stream in streams]

    best = None
    with Rounds(effort) as rounds:
        hagglers = rounds.prepare(settle)
        while hagglers and not rounds.is_over:
            basis, left = best or home.solution, rounds.budget * (1 - rounds.spent)
            rounds.play([partial(haggler.advance, basis, rounds.quota, left) for haggler in hagglers])
            rounds.iterations = int(sum(haggler.made for haggler in hagglers))
            if offers := [haggler.offers.pop() for haggler in hagglers if haggler.offers]:
                best = min([best, *offers] if best else offers, key=partial(home.burden, better=better))
    return best


class _Haggler:
    def __init__(self, setting: Setting, better: Solution, price: float, seed: int, stream: int) -> None:
        self.setting, self.better, self.price = setting, better, price
        self.sweeper = Sweeper(setting, seeded(seed, stream))
        self.offers: list[Solution] = []
        self.made = 0.0

    def advance(self, basis: Solution, quota: int, left: float) -> None:
        sweeper = self.sweeper
        if not sweeper.is_under_way:
            self._begin(basis, min(max(USEFUL_EFFORT, _SWEEP_SHARE * left), 0.9 * left))
        self.made += sweeper.carry_on(quota)
        if not sweeper.is_under_way:
            self.offers.append(sweeper.solution())
            sweeper.heed(self.better.cost)

    def _begin(self, basis: Solution, effort: float) -> None:
        modes = self.setting.networks[FORWARD].activities["first_mode"][:-1] + basis.modes
        price, near = self.price * (0.5 + self.sweeper.dice.random()), int(_NEAR_WINDOWS * self.sweeper.window)
        legs = [
            Leg(range(near), _NEAR_EFFORT * effort, _NEAR_PRICE * price),
            Leg(range(near, len(modes)), (1 - _NEAR_EFFORT) * effort, price),
        ]
        self.sweeper.begin(np.array(basis.starts, np.int64), modes, np.array(self.better.starts, np.int64), legs)
