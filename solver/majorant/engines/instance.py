"""What an engine is given and what it gives back: plain integers on the plan's exact tick.

An instance holds only the work that is still free to move, and time 0 is `now`. Activities are numbered so
that every arc runs from a lower number to a higher one. One calendar shared by everything is already
compiled away, as a change of axis to working time.

With `worked(t)` the open time in a calendar before t, `opening(w)` the last time and `closing(w)` the first
time at which `worked` is w, the rules are:

- An arc's bound is its source's start or finish t, moved by the lag on the arc's calendar: t itself for no
  lag, `opening(worked(t) + lag)` for a negative lag to a start, else `closing(worked(t) + lag)`.
- An activity starts at an open moment, no sooner than its mode's release and the bounds on its start, and
  late enough that `worked(start) + duration >= worked(bound)` for the bounds on its finish. An
  uninterruptible one also fits in one open stretch.
- It finishes at `closing(worked(start) + duration)`, or at the latest bound on its finish if that is later
  (only closed time then lies between), and holds its resources from start to finish.
- An activity of zero duration holds nothing and finishes when it starts, which is no sooner than any of its
  bounds. Its calendar is `ALWAYS_OPEN` unless it must wait for an opening.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

ALWAYS_OPEN = -1
NOWHERE = -1
FOREVER = 1 << 61


class Mode(NamedTuple):
    """One way to do an activity: a choice of resources, and what follows from it."""

    duration: int
    release: int  # covers `not_before`, a pin, links from fixed work, and fixed work on resources of capacity 1
    uses: tuple[tuple[int, int], ...]  # (resource, amount)
    calendar: int = ALWAYS_OPEN


class Arc(NamedTuple):
    source: int
    target: int
    from_finish: bool = True
    to_finish: bool = False
    lag: int = 0
    calendar: int = ALWAYS_OPEN


class Supply(NamedTuple):
    """A resource. Only one of capacity 1 has travel."""

    capacity: int = 1
    busy: tuple[tuple[int, int], ...] = ()  # (until, amount) held by fixed work from time 0
    travel: Sequence[Sequence[int]] | None = None  # elapsed, [from location][to location], between neighbours only
    location: int = NOWHERE  # of its last fixed work
    free_since: int = 0  # when that work ends, which may be before time 0: travel runs from then


class Openings(NamedTuple):
    """A calendar's open stretches from time 0. The last one ends at `FOREVER`, and may stand for unknown time."""

    starts: Sequence[int]
    ends: Sequence[int]


class Instance(NamedTuple):
    modes: Sequence[tuple[Mode, ...]]  # by activity
    arcs: Sequence[Arc]  # in order of target
    supplies: Sequence[Supply]
    tails: Sequence[int]  # by activity: elapsed time between its finish and the plan's
    floor: int = 0  # the plan's finish from fixed work alone
    calendars: Sequence[Openings] = ()
    uninterruptible: frozenset[int] = frozenset()
    locations: Mapping[int, int] = {}  # by activity; travel to or from `NOWHERE` is free
    dues: Mapping[int, int] = {}
    pins: Mapping[int, int] = {}  # wanted starts; a later start counts as slip

    @property
    def is_disjunctive(self) -> bool:
        """Only links, releases, tails and resources of capacity 1. Activities may still have several modes."""
        return not (self.calendars or self.dues or self.pins) and all(
            supply.capacity == 1 and supply.travel is None for supply in self.supplies
        )

    @property
    def has_choices(self) -> bool:
        return any(len(modes) > 1 for modes in self.modes)


class Cost(NamedTuple):
    """Minimised in this order."""

    pin_slip: int
    lateness: int
    finish: int  # the latest finish plus tail, and at least the floor


class Solution(NamedTuple):
    starts: Sequence[int]
    modes: Sequence[int]  # by activity: an index into its modes
    cost: Cost


class Outcome(NamedTuple):
    solution: Solution
    lower_bound: int  # proved: no schedule that is as good on pins and lateness finishes sooner
    optimal: bool  # proved, on the whole cost
    engine: str
    iterations: int = 0
