"""The disjunctive graph as arrays, in linear space: only neighbours on a resource are joined.

Nodes are numbered: activities; then one more node for each further resource that an activity holds; then one for
each resource, which closes the ring of its holders; and last the `origin`, which stands for "none". An activity is
its own first *hold*. The graph reads the same backwards, so code is written once for a `Side`.
"""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from majorant.problem.instance import Instance

Records = NDArray[Any]
Integers = NDArray[Any]

NODE = np.dtype(
    [
        ("reach", "i8"),  # the longest path to the side's end of the plan, with the activity's own duration
        ("duration", "i8"),
        ("margin", "i8"),  # the release, or the tail
        ("link", "u4"),  # one link from finish to start without lag, kept here for speed; else the origin
        ("neighbour", "u4"),  # on the resource
    ]
)
SPAN = np.dtype([("first", "i4"), ("rest", "i4"), ("end", "i4")])  # of arcs; `rest` leaves out the node's `link`
# An arc keeps `lag`, less the durations that it runs alongside, between one's finish and the other's start.
ARC = np.dtype([("lag", "i8"), ("other", "u4"), ("beside_own", "i2"), ("beside_other", "i2")])
MODE = np.dtype([("duration", "i8"), ("first_use", "i4"), ("end_use", "i4")])
PLACE = np.dtype(
    [
        ("position", "i4"),  # of an activity in the order; -1 for other nodes
        ("dragged", "i4"),
        ("owner", "u4"),  # a hold's activity
        ("next_hold", "i4"),  # of the same activity, or -1
        ("resource", "u4"),  # as a node; the origin for a hold that is not in use
        ("mode", "i4"),
        ("first_mode", "i4"),
        ("end_mode", "i4"),
    ]
)


class Side(NamedTuple):
    """What comes before each activity (`early`), or after it (`late`)."""

    nodes: Records
    spans: Records
    arcs: Records
    margins: Integers  # by mode


class Graph(NamedTuple):
    early: Side
    late: Side
    places: Records
    order: Integers  # the activities, in an order that no link or resource runs against
    modes: Records
    uses: Integers
    first_resource: int
    origin: int
    plain: bool  # nodes alone tell all: no further links or holds

    def copied(self) -> "Graph":
        """For another thread. What never changes is shared."""
        early, late = (side._replace(nodes=side.nodes.copy()) for side in (self.early, self.late))
        return self._replace(early=early, late=late, places=self.places.copy(), order=self.order.copy())

    def mirrored(self) -> "Graph":
        """The same graph, with time running backwards."""
        return self._replace(early=self.late, late=self.early)

    @property
    def has_choices(self) -> bool:
        return len(self.modes) > len(self.order)


def build_graph(instance: Instance) -> Graph:
    count = len(instance.modes)
    all_modes = list(chain.from_iterable(instance.modes))
    mode_counts = np.fromiter(map(len, instance.modes), np.int64, count)
    first_modes = np.cumsum(mode_counts) - mode_counts

    modes = np.zeros(len(all_modes), MODE)
    modes["duration"] = [mode.duration for mode in all_modes]
    use_counts = np.array([len(mode.uses) if mode.duration else 0 for mode in all_modes])
    modes["end_use"] = np.cumsum(use_counts)
    modes["first_use"] = modes["end_use"] - use_counts

    further_holds = np.maximum(np.maximum.reduceat(use_counts, first_modes) - 1, 0)
    first_resource = count + int(further_holds.sum())
    origin = first_resource + len(instance.supplies)
    uses = np.array([use[0] for mode in all_modes if mode.duration for use in mode.uses], np.uint32)

    places = _places(further_holds, origin)
    places["first_mode"][:count], places["end_mode"][:count] = first_modes, first_modes + mode_counts

    rows = ((arc.source, arc.target, arc.from_finish, arc.to_finish, arc.lag) for arc in instance.graph.arcs)
    source, target, from_finish, to_finish, lag = np.fromiter(chain.from_iterable(rows), np.int64).reshape(-1, 5).T
    releases = np.array([mode.release for mode in all_modes], np.int64)
    tails = np.repeat(np.array(instance.tails, np.int64), mode_counts)
    early = _side(target, source, lag, to_finish, 1 - from_finish, np.maximum(releases, 0), count, origin)
    late = _side(source, target, lag, 1 - from_finish, to_finish, tails, count, origin)

    plain = first_resource == count and all((side.spans["rest"] == side.spans["end"]).all() for side in (early, late))
    order = np.arange(count, dtype=np.uint32)
    return Graph(early, late, places, order, modes, uses + np.uint32(first_resource), first_resource, origin, plain)


def _places(further_holds: Integers, origin: int) -> Records:
    count = len(further_holds)
    places = np.zeros(origin + 1, PLACE)
    places["position"], places["next_hold"], places["owner"] = -1, -1, np.arange(origin + 1)
    holds = count + np.arange(further_holds.sum())
    ends, several = count + np.cumsum(further_holds), np.flatnonzero(further_holds)
    places["owner"][holds] = np.repeat(np.arange(count), further_holds)
    places["next_hold"][holds] = holds + 1
    places["next_hold"][ends[several] - 1] = -1
    places["next_hold"][several] = (ends - further_holds)[several]
    return places


def _side(
    own: Integers,
    other: Integers,
    lag: Integers,
    beside_own: Integers,
    beside_other: Integers,
    margins: Integers,
    count: int,
    origin: int,
) -> Side:
    special = (lag != 0) | (beside_own != 0) | (beside_other != 0)
    ranked = np.argsort(2 * own + special, kind="stable")
    arcs = np.zeros(len(own), ARC)
    arcs["lag"], arcs["other"] = lag[ranked], other[ranked]
    arcs["beside_own"], arcs["beside_other"] = beside_own[ranked], beside_other[ranked]

    arc_counts = np.bincount(own, minlength=count)
    has_link = np.bincount(own[~special], minlength=count) > 0
    spans = np.zeros(count, SPAN)
    spans["end"] = np.cumsum(arc_counts)
    spans["first"] = spans["end"] - arc_counts
    spans["rest"] = spans["first"] + has_link

    nodes = np.zeros(origin + 1, NODE)
    nodes["link"] = origin
    nodes["link"][:count][has_link] = arcs["other"][spans["first"][has_link]]
    return Side(nodes, spans, arcs, margins)
