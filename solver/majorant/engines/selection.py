"""The one table that says which engine may run on which instance. Engines are imported only when they are run."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from majorant.problem.bounds.loads import fleet_loads, resource_loads
from majorant.problem.features import PLAIN, Feature, has_only
from majorant.problem.instance import Instance


class Role(Enum):
    SHORTCUT = auto()  # exact, in plain Python, and tried before anything is loaded
    START = auto()  # for the local search
    LOCAL_SEARCH = auto()
    PROOF = auto()
    CALMING = auto()


class Engine(NamedTuple):
    name: str
    role: Role
    supports: Feature
    suits: Callable[[Instance], bool] = lambda instance: True


EXHAUSTIVE_UP_TO = 40  # activities
CALMED_IN_PYTHON_UP_TO = 16
DISPATCHED_UP_TO = 2000  # since it weighs a whole queue at every turn

# Each engine has its own list, so that teaching a rule to one does not claim it for the others.
_F = Feature
_SITE = _F.CHOICES | _F.POOLS | _F.CALENDARS | _F.UNINTERRUPTIBLE | _F.TRAVEL | _F.DUE_DATES | _F.PINS | _F.PRIORITIES
_RULES = _F.CHANGEOVERS | _F.VARYING_CAPACITY | _F.MAX_LAGS | _F.MATERIALS | _F.TIES
_TIMER = _SITE | _F.CHANGEOVERS | _F.UNLISTED_MODES
_EXHAUSTIVE = _SITE
_LIST_KERNELS = _SITE | _RULES | _F.UNLISTED_MODES
_CP_SAT = _SITE | _RULES


def _is_one_contour(instance: Instance) -> bool:
    members = [set(load.members) for load in resource_loads(instance)]
    return bool(members) and all(each == members[0] for each in members)


def _has_contours(instance: Instance) -> bool:
    return any(load.capacity == 1 for load in resource_loads(instance)) or bool(fleet_loads(instance))


# Within a role, the first that applies is the best.
ENGINES = (
    Engine("carlier", Role.SHORTCUT, PLAIN, _is_one_contour),
    Engine("exhaustive", Role.SHORTCUT, _EXHAUSTIVE, lambda instance: len(instance.modes) <= EXHAUSTIVE_UP_TO),
    Engine(
        "tardiness", Role.START, _LIST_KERNELS, lambda each: bool(each.dues) and len(each.modes) <= DISPATCHED_UP_TO
    ),
    Engine("tabu", Role.LOCAL_SEARCH, Feature.CHOICES),
    Engine("lists", Role.LOCAL_SEARCH, _LIST_KERNELS),
    Engine("relaxed", Role.LOCAL_SEARCH, _LIST_KERNELS, _has_contours),
    Engine("pairs", Role.PROOF, PLAIN),
    Engine("cp-sat", Role.PROOF, _CP_SAT),
    Engine("small plans", Role.CALMING, _TIMER, lambda instance: len(instance.modes) <= CALMED_IN_PYTHON_UP_TO),
    Engine("lists", Role.CALMING, _LIST_KERNELS),
)


def engines_for(role: Role, instance: Instance) -> list[str]:
    """The names of the engines that may run on a reduced instance, the best first. There may be none."""
    return [e.name for e in ENGINES if e.role is role and has_only(instance, e.supports) and e.suits(instance)]
