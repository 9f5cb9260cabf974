"""Whether CP-SAT is worth a thread that the local search would otherwise have."""

from majorant.engines.instance import Instance
from majorant.engines.progress import Progress

# The most activities that are worth trying in one second. Proofs take exponential time, so more time adds few.
REACH_IN_A_SECOND = 100
REACH_GROWTH = 0.25
LONGEST_SECONDS = 600


def is_small_enough_to_prove(instance: Instance, seconds: float) -> bool:
    reach: float = REACH_IN_A_SECOND * min(seconds + 0.2, LONGEST_SECONDS) ** REACH_GROWTH
    return len(instance.modes) <= reach


def proof_share(instance: Instance, progress: Progress) -> float:
    """Of the time left."""
    return 0.0 if progress.is_over() else 1.0
