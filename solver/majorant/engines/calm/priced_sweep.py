"""In a long plan the best schedule is often hundreds of changes away, when a few dozen bring most of its gain.

This looks for those. It sweeps the published order, and makes each change pay a price. The work that comes first
gets a lower price and more care, since it is the least likely to be planned yet again.
"""

from functools import partial

import numpy as np

from majorant.engines.calm.distance import PublishedOrders
from majorant.engines.effort import Effort
from majorant.engines.lists.passes import FORWARD
from majorant.engines.lists.rounds import Rounds
from majorant.engines.lists.shared_data import SharedData, prepare
from majorant.engines.lists.sweeper import USEFUL_EFFORT, Sweeper, SweepPart, window_for
from majorant.engines.randomness import seeded
from majorant.problem.instance import Solution

# A sweep's own view of a change's gain is short and hopeful, so it asks for more than the true price.
_MARKUP = 1.6
_SWEEP_SHARE = 0.3  # of the budget that is left
_NEAR_WINDOWS, _NEAR_EFFORT, _NEAR_PRICE = 0.7, 0.3, 0.2


def best_priced_sweep(published_orders: PublishedOrders, better: Solution, effort: Effort) -> Solution | None:
    """Of several sweeps, the one with the least priced cost. None if the plan is too short, or no sweep ended."""

    def settle() -> list[_PricedSweep]:
        shared = prepare(published_orders.instance, published_orders.solution, 0, rounds.signal)
        streams = range(rounds.islands if window_for(shared) else 0)
        return [
            _PricedSweep(shared, better, _MARKUP * published_orders.price, effort.seed, stream) for stream in streams
        ]

    best = None
    with Rounds(effort) as rounds:
        sweeps = rounds.prepare(settle)
        while sweeps and not rounds.is_over:
            basis, left = best or published_orders.solution, rounds.budget * (1 - rounds.spent)
            rounds.play([partial(sweep.advance, basis, rounds.quota, left) for sweep in sweeps])
            rounds.iterations = int(sum(sweep.made for sweep in sweeps))
            if offers := [sweep.offers.pop() for sweep in sweeps if sweep.offers]:
                best = min(
                    [best, *offers] if best else offers, key=partial(published_orders.priced_cost, better=better)
                )
    return best


class _PricedSweep:
    def __init__(self, shared: SharedData, better: Solution, price: float, seed: int, stream: int) -> None:
        self.shared, self.better, self.price = shared, better, price
        self.sweeper = Sweeper(shared, seeded(seed, stream))
        self.offers: list[Solution] = []
        self.made = 0.0

    def advance(self, basis: Solution, quota: int, left: float) -> None:
        sweeper = self.sweeper
        if not sweeper.is_under_way:
            self._begin(basis, min(max(USEFUL_EFFORT, _SWEEP_SHARE * left), 0.9 * left))
        self.made += sweeper.carry_on(quota)
        if not sweeper.is_under_way:
            self.offers.append(sweeper.solution())
            sweeper.adjust_targets(self.better.cost)

    def _begin(self, basis: Solution, effort: float) -> None:
        modes = self.shared.networks[FORWARD].activities["first_mode"][:-1] + basis.modes
        price, near = self.price * (0.5 + self.sweeper.random.random()), int(_NEAR_WINDOWS * self.sweeper.window)
        parts = [
            SweepPart(range(near), _NEAR_EFFORT * effort, _NEAR_PRICE * price),
            SweepPart(range(near, len(modes)), (1 - _NEAR_EFFORT) * effort, price),
        ]
        self.sweeper.begin(np.array(basis.starts, np.int64), modes, np.array(self.better.starts, np.int64), parts)
