"""Which rules an instance has, beyond links, releases, tails and contours.

Each engine and bound lists the features that it supports, and is used only on instances that have no others. So a
new rule, which none lists yet, is kept by the timer alone until they have been taught it.
"""

from collections.abc import Callable
from enum import Flag, auto

from majorant.model.timeline import Timeline
from majorant.problem.instance import Instance


class Feature(Flag):
    CHOICES = auto()
    POOLS = auto()
    CALENDARS = auto()
    UNINTERRUPTIBLE = auto()
    FINISH_BOUNDS = auto()
    TRAVEL = auto()
    DUE_DATES = auto()
    PINS = auto()
    PRIORITIES = auto()
    CHANGEOVERS = auto()
    VARYING_CAPACITY = auto()
    MAX_LAGS = auto()
    MATERIALS = auto()
    TIES = auto()
    UNLISTED_MODES = auto()


PLAIN = Feature(0)

# The fields of an instance, and of its modes, arcs and supplies, that everything must support. A test fails for any
# field that is neither here nor in the table below.
BASIC_FIELDS = (
    *("graph", "supplies", "tails", "now", "floor", "fixed"),
    *("duration", "release", "uses", "names"),
    *("source", "target", "from_finish", "to_finish", "lag"),
    *("free_since", "holders"),
)

# For each feature, the fields that carry it, and whether an instance has it.
FEATURES: dict[Feature, tuple[tuple[str, ...], Callable[[Instance], object]]] = {
    Feature.CHOICES: (("modes",), lambda it: any(len(it.modes[nodes[0]]) > 1 for nodes in it.alike)),
    Feature.POOLS: (("capacity", "busy"), lambda it: any(supply.capacity > 1 for supply in it.supplies)),
    Feature.CALENDARS: (("calendar",), Instance.calendars),
    Feature.UNINTERRUPTIBLE: (("uninterruptible",), lambda it: it.uninterruptible),
    Feature.FINISH_BOUNDS: (("finish_not_before",), lambda it: it.finish_not_before),
    Feature.TRAVEL: (("travel", "location", "locations"), lambda it: any(supply.travel for supply in it.supplies)),
    Feature.DUE_DATES: (("dues",), lambda it: it.dues),
    Feature.PINS: (("pins",), lambda it: it.pins),
    Feature.PRIORITIES: (("weights",), lambda it: it.weights),
    Feature.CHANGEOVERS: (("changeover", "family", "families"), lambda it: any(s.changeover for s in it.supplies)),
    Feature.VARYING_CAPACITY: (("levels", "reserved"), lambda it: any(s.levels or s.reserved for s in it.supplies)),
    Feature.MAX_LAGS: (("max_lags",), lambda it: it.max_lags),
    Feature.MATERIALS: (("stocks", "material"), lambda it: it.stocks),
    Feature.TIES: (("ties",), lambda it: it.ties),
    Feature.UNLISTED_MODES: (("unlisted",), lambda it: it.unlisted),
}


def features_of(instance: Instance, among: Feature = ~PLAIN) -> Feature:
    found = PLAIN
    for feature in among:
        if FEATURES[feature][1](instance):
            found |= feature
    return found


def has_only(instance: Instance, supported: Feature) -> bool:
    """Whether something that supports these features may be used on the instance."""
    return not features_of(instance, ~supported)


def shared_calendar(instance: Instance) -> Timeline | None:
    """The calendar of all free work and every lag, if there is one and nothing else counts elapsed time.

    Such an instance is the same as one without calendars whose time is working time.
    """
    if not has_only(instance, Feature.CHOICES | Feature.POOLS | Feature.CALENDARS | Feature.FINISH_BOUNDS):
        return None
    free, into, calendars = instance.free, instance.graph.into, instance.calendars()
    if len(calendars) != 1 or any(instance.tails[node] > 0 for node in free):
        return None
    is_free = set(free)
    if any(arc.lag and not arc.calendar and arc.source in is_free for node in free for arc in into[node]):
        return None
    return None if any(m.duration and not m.calendar for node in free for m in instance.modes[node]) else calendars[0]
