"""A plan as numbers: what the timer, the bounds and every engine work on. (`majorant.Problem` is an error message.)

Activities and resources are numbered. `compiling.py` makes an instance in microseconds, with all of a plan's work
in it; `reduction.py` makes from that a smaller one for the engines. The rules are stated in `timetable.py`.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from operator import add, attrgetter
from typing import NamedTuple

from msgspec import Struct, field

from majorant.model.capacities import Levels
from majorant.model.timeline import Timeline
from majorant.problem.rules import LONG_AGO as LONG_AGO
from majorant.problem.rules import NOBODY as NOBODY
from majorant.problem.rules import MaxLag, Stock, Tie

NOWHERE = -1  # in place of a location or a family


class Mode(Struct, frozen=True, gc=False):
    """One way to do an activity: a choice of resources, and what follows from it."""

    duration: int
    release: int  # its earliest start
    uses: tuple[tuple[int, int], ...]  # (resource, amount), of those that can run short
    calendar: Timeline | None = None  # None is always open
    names: tuple[str, ...] = ()  # of all its resources, as a schedule lists them


class Arc(Struct, frozen=True, gc=False):
    """A link between two activities."""

    source: int
    target: int
    from_finish: bool = True
    to_finish: bool = False
    lag: int = 0
    calendar: Timeline | None = None  # the lag's; None for elapsed time
    material: int = NOBODY  # that passes along it, if it is no link of the plan: see `handovers.py`

    def after(self, time: int) -> int:
        """The bound on the target when the source's end of the arc is at `time`."""
        if self.calendar is None or not self.lag:
            return time + self.lag
        worked = self.calendar.worked(time) + self.lag
        return self.calendar.opening(worked) if self.lag < 0 and not self.to_finish else self.calendar.closing(worked)

    def before(self, time: int) -> int:
        """The latest that the source's end may be when the target's is at `time`."""
        if self.calendar is None or not self.lag:
            return time - self.lag
        worked = self.calendar.worked(time) - self.lag
        latest = self.calendar.opening(worked)
        return latest if self.after(latest) <= time else self.calendar.closing(worked)


class Supply(Struct, frozen=True):
    """A resource, and what fixed work leaves of it. One of capacity 1 is a contour, and any other a pool."""

    capacity: int = 1
    busy: tuple[tuple[int, int], ...] = ()  # of a pool: (until, amount) held from now
    travel: Sequence[Sequence[int]] | None = None  # of a contour: elapsed, [from location][to location]
    location: int = NOWHERE  # where fixed work left a contour
    free_since: int = 0  # when that work ends, which may be before now: travel runs from then
    holders: Mapping[int, int] = field(default_factory=dict)  # the fixed activity that ends at each of those times
    changeover: Sequence[Sequence[int]] | None = None  # of a contour: [from family][to family], after the travel
    family: int = NOWHERE  # what fixed work left it set up for
    calendar: Timeline | None = None  # that changeovers run on
    levels: Levels | None = None  # where its capacity varies; `capacity` is then the most
    # (from, until, amount) that is not there. With `levels`, these are the spans in which fixed work is working.
    reserved: tuple[tuple[int, int, int], ...] = ()

    def change(self, done: int, coming: int) -> int:
        if self.changeover is None or done == NOWHERE or coming == NOWHERE:
            return 0
        return self.changeover[done][coming]

    def set_up(self, since: int, changeover: int) -> int:
        """When a changeover that may begin at this time is done."""
        if self.calendar is None or not changeover:
            return since + changeover
        return self.calendar.closing(self.calendar.worked(since) + changeover)

    def begins_by(self, until: int, changeover: int) -> int:
        if self.calendar is None or not changeover:
            return until - changeover
        return self.calendar.opening(self.calendar.worked(until) - changeover)

    def trip(self, origin: int, destination: int) -> int:
        if self.travel is None or origin == NOWHERE or destination == NOWHERE:
            return 0
        return self.travel[origin][destination]


class Graph:
    """The arcs between `count` activities. Revisions of a plan share it until a link changes."""

    def __init__(self, count: int, arcs: Iterable[Arc] = ()) -> None:
        self.count, self.arcs = count, list(arcs)

    @cached_property
    def into(self) -> list[list[Arc]]:
        into: list[list[Arc]] = [[] for _ in range(self.count)]
        for arc in self.arcs:
            into[arc.target].append(arc)
        return into

    @cached_property
    def out_of(self) -> list[list[Arc]]:
        out_of: list[list[Arc]] = [[] for _ in range(self.count)]
        for arc in self.arcs:
            out_of[arc.source].append(arc)
        return out_of

    @cached_property
    def overlapping(self) -> list[Arc]:
        """The arcs whose target may start before their source: leads, and links to a finish."""
        return [arc for arc in self.arcs if arc.to_finish or arc.lag < 0]

    @cached_property
    def on_calendars(self) -> list[Arc]:
        """The arcs whose lag is working time."""
        return [arc for arc in self.arcs if arc.lag and arc.calendar]

    @cached_property
    def order(self) -> list[int]:
        """Sources before targets, and depth first, so that a chain stays together. A cycle leaves it short."""
        waiting = list(map(len, self.into))
        stack = [node for node in reversed(range(self.count)) if not waiting[node]]
        order = []
        while stack:
            order.append(node := stack.pop())
            for arc in reversed(self.out_of[node]):
                waiting[arc.target] -= 1
                if not waiting[arc.target]:
                    stack.append(arc.target)
        return order


class Cost(NamedTuple):
    """Minimised in this order. The lateness of finished work is left out, since no schedule can change it."""

    shortages: int = 0  # of materials and varying capacities, which no order that has been tried avoids
    pin_slip: int = 0  # and the time by which maximum lags are passed
    lateness: int = 0  # weighted
    finish: int = 0  # the latest finish plus tail

    @property
    def misses(self) -> "Cost":
        """The parts that rank above the finish, and are never traded for it."""
        return self._replace(finish=0)


class FixedWork(Struct, frozen=True):
    """The times of work that has begun or is frozen. By activity, and `LONG_AGO` for the rest."""

    starts: Sequence[int]
    finishes: Sequence[int]
    modes: Sequence[Mode]
    free: Sequence[int]  # the other activities, sources before targets


class Instance(Struct, frozen=True, dict=True):
    """A field that holds a rule must be listed in `features.py`."""

    modes: Sequence[tuple[Mode, ...]]  # by activity
    graph: Graph
    supplies: Sequence[Supply]
    tails: Sequence[int]  # by activity: elapsed time between its finish and the plan's
    now: int = 0  # nothing free starts sooner
    floor: int = 0  # the plan's finish from fixed work alone
    fixed: FixedWork | None = None
    uninterruptible: frozenset[int] = frozenset()
    finish_not_before: Mapping[int, int] = field(default_factory=dict)  # these are all by activity
    locations: Mapping[int, int] = field(default_factory=dict)  # work without one leaves a machine where it was
    dues: Mapping[int, int] = field(default_factory=dict)
    pins: Mapping[int, int] = field(default_factory=dict)  # wanted starts; a later start counts as slip
    weights: Mapping[int, int] = field(default_factory=dict)  # of lateness, where priorities differ
    families: Mapping[int, int] = field(default_factory=dict)  # work without one leaves a machine set up as it was
    max_lags: Sequence[MaxLag] = ()
    stocks: Sequence[Stock] = ()
    ties: Sequence[Tie] = ()
    # Activities that have more modes than are listed, each with one that is as good as any, for bounds.
    unlisted: Mapping[int, Mode] = field(default_factory=dict)

    @property
    def free(self) -> Sequence[int]:
        """The activities to be scheduled, sources before targets. With no fixed work, that is their own order."""
        return self.fixed.free if self.fixed else range(len(self.modes))

    @cached_property
    def alike(self) -> list[list[int]]:
        """The free activities, grouped where they have the very same modes, as many do."""
        groups, modes = defaultdict(list), self.modes
        for node in self.free:
            groups[id(modes[node])].append(node)
        return list(groups.values())

    def has_placeless_work(self) -> bool:
        """Whether free work without a location may take a resource that travels."""
        travelling = {number for number, supply in enumerate(self.supplies) if supply.travel}
        placeless = (node for node in self.free if node not in self.locations) if travelling else ()
        return any(use[0] in travelling for node in placeless for mode in self.modes[node] for use in mode.uses)

    def calendars(self) -> list[Timeline]:
        """Those that free work, its lags and its changeovers run on."""
        of_work = [mode.calendar for nodes in self.alike for mode in self.modes[nodes[0]]]
        free = set(self.free) if self.graph.on_calendars else ()
        of_lags = [arc.calendar for arc in self.graph.on_calendars if arc.source in free and arc.target in free]
        of_rules = [lag.calendar for lag in self.max_lags] + [supply.calendar for supply in self.supplies]
        return list(filter(None, dict.fromkeys([*of_work, *of_lags, *of_rules])))

    def cost(self, starts: Sequence[int], finishes: Sequence[int]) -> Cost:
        cost = self.least_cost(starts, finishes)
        if not self.max_lags and not self.stocks:
            return cost
        return cost._replace(
            shortages=sum(1 for stock in self.stocks for _ in stock.shortages(starts, finishes)),
            pin_slip=cost.pin_slip + sum([lag.excess(starts, finishes) for lag in self.max_lags]),
        )

    def least_cost(self, starts: Sequence[int], finishes: Sequence[int]) -> Cost:
        """Of any schedule with these times or later ones. So it leaves out the rules that a wait can mend."""
        free, weight = self.free, self.weights.get
        ends = map(add, map(finishes.__getitem__, free), map(self.tails.__getitem__, free))
        return Cost(
            0,
            sum([starts[node] - pin for node, pin in self.pins.items() if starts[node] > pin]),
            sum([(finishes[node] - due) * weight(node, 1) for node, due in self.dues.items() if finishes[node] > due]),
            max(self.floor, max(ends, default=self.floor)),
        )


class Solution(NamedTuple):
    """An engine's answer, by activity."""

    starts: Sequence[int]
    modes: Sequence[int]  # indexes into each activity's modes
    cost: Cost


_brevity = attrgetter("duration", "release", "uses")


def shortest(modes: Sequence[Mode]) -> Mode:
    return modes[0] if len(modes) == 1 else min(modes, key=_brevity)
