"""A compiled exact search for links and contours with no choices, which decides the order of each pair in turn."""

from functools import cache

from majorant.engines.effort import Effort, never
from majorant.engines.instance import Cost, Instance, Mode, Solution, Supply
from majorant.engines.pairs.proof import prove, raise_bound
from majorant.engines.pairs.windows import resequence
from majorant.engines.progress import Progress

__all__ = ["prove", "raise_bound", "resequence", "warm_up"]


@cache
def warm_up() -> None:
    """Compile the kernel, or load it from disk."""
    instance = Instance([(Mode(1, 0, ((0, 1),)),)] * 2, [], [Supply()], [0, 0])
    prove(instance, Progress(Solution([0, 1], [0, 0], Cost(0, 0, 2)), Effort(None)), never)
