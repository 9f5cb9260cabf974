"""A compiled exact search for links and contours with no choices, which decides the order of each pair in turn."""

from functools import cache

from majorant.engines.effort import Effort, never
from majorant.engines.exact.pairs.proof import prove, raise_bound
from majorant.engines.exact.pairs.windows import resequence
from majorant.engines.state import SearchState
from majorant.engines.warm_up import one_contour
from majorant.problem.instance import Cost, Graph, Instance, Mode, Solution, Supply

__all__ = ["Graph", "Instance", "Mode", "Supply", "prove", "raise_bound", "resequence", "warm_up"]


@cache
def warm_up() -> None:
    """Compile the kernel, or load it from disk."""
    instance = one_contour([0, 0])
    prove(instance, SearchState(Solution([0, 1], [0, 0], Cost(finish=2)), Effort(None)), never)
