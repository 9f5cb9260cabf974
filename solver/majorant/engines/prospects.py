"""Whether an exact solver is worth a thread that the local search would otherwise have."""

from majorant.engines.instance import Instance
from majorant.engines.progress import Progress

# How many activities that hold resources are worth trying for a second. Proofs take exponential time, so more
# time adds few.
REACH_IN_A_SECOND = 100
REACH_GROWTH = 0.25
LONGEST_SECONDS = 600
MOST_ACTIVITIES = 1_000  # those that hold nothing included

# Above this part of the reach a proof comes at once or not at all, and only if the bound is already close.
SURE_PART = 0.45
CLOSE_GAP = 0.15
TRIAL_SHARE = 0.25


def is_within_reach(instance: Instance, seconds: float) -> bool:
    return len(instance.modes) <= MOST_ACTIVITIES and _size(instance) <= _reach(seconds)


def proof_share(instance: Instance, progress: Progress) -> float:
    """Of the time left, for an instance within reach."""
    if is_plain(instance) or _size(instance) <= SURE_PART * _reach(progress.seconds_left):
        return 1.0
    finish = progress.best.cost.finish
    return TRIAL_SHARE if finish - progress.bound.finish <= CLOSE_GAP * finish else 0.0


def is_plain(instance: Instance) -> bool:
    """Links and contours alone, with no choice of machine."""
    return instance.is_disjunctive and not instance.has_choices


def _size(instance: Instance) -> int:
    return sum(any(mode.duration and mode.uses for mode in modes) for modes in instance.modes)


def _reach(seconds: float) -> float:
    return float(REACH_IN_A_SECOND * min(seconds + 0.2, LONGEST_SECONDS) ** REACH_GROWTH)
