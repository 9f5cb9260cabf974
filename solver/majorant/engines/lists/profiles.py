"""What is left of each resource while a schedule is built, as slots in order of time.

A resource of capacity 1 has a slot for each gap that some activity could use. Any other has one for each stretch
over which the free amount is level. Neither depends on the size of the tick. A stock is held as a pool is.
"""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.lists.network import FAMILY, FAMILY_SHIFT, PLACE, Network, Records, records
from majorant.engines.lists.rules import FLOW, MAX_LAG
from majorant.engines.lists.working_time import ALWAYS_OPEN, END_OF_TIME, Integers, seek, shift

# After this many slots without room, the search jumps to the resource's latest start. Otherwise a contour of
# thousands would take quadratic time. An order of rising starts loses nothing by it.
_PATIENCE = 128


class Profile(NamedTuple):
    tracks: Records  # by resource: its `first` and `last` slot, a `cursor`, the `latest` start, the first `changed`
    ends: Integers  # by slot
    slots: Records  # a gap's `begin` and the settings `before` and `after` it, or a level's `free` amount
    cursors: Integers  # by calendar
    journal: Records  # by use and then by rule, in plans with maximum lags: what it takes to give a slot back


def new_profile(network: Network) -> Profile:
    resources = network.resources
    users = np.minimum(np.bincount(network.uses["resource"], minlength=len(resources) - 1), len(network.goals))
    users += np.bincount(network.rules["other"][network.rules["kind"] == FLOW], minlength=len(users))
    sizes = 2 * users + np.diff(resources["first_busy"]) + 2  # the mirror image may have one more step
    entries = len(network.uses) + 2 * len(network.rules) if (network.rules["kind"] == MAX_LAG).any() else 0
    blank = np.zeros(sizes.sum(), np.int64)
    return Profile(
        tracks=records(first=np.cumsum(sizes) - sizes, last=0, cursor=0, latest=0, changed=0),
        ends=blank,
        slots=records(begin=blank, before=0, after=0, free=0),
        cursors=network.calendars.firsts.copy(),
        journal=records(slot=np.zeros(entries), slots=0, end=0, begin=0, before=0, after=0),
    )


@step
def clear(network: Network, profile: Profile) -> None:
    """Leave only the fixed work."""
    for index in range(len(profile.tracks)):
        resource, track = network.resources[index], profile.tracks[index]
        last = track["cursor"] = track["changed"] = track["first"]
        if resource["capacity"] > 1:
            for level in range(resource["first_busy"], network.resources[index + 1]["first_busy"]):
                profile.ends[last] = network.busy[level]["until"]
                profile.slots[last]["free"] = network.busy[level]["free"]
                last += 1
        slot = profile.slots[last]
        slot["begin"], slot["before"], slot["after"] = resource["free_since"], resource["setting"], 0
        slot["free"] = resource["level"]
        profile.ends[last] = END_OF_TIME
        track["last"], track["latest"] = last, -END_OF_TIME


@step
def synchronise(source: Profile, target: Profile) -> None:
    """Make `target` equal to `source`, by copying only what either has changed since they last were."""
    for index in range(len(source.tracks)):
        track = source.tracks[index]
        for slot in range(min(track["changed"], target.tracks[index]["changed"]), track["last"] + 1):
            target.ends[slot] = source.ends[slot]
            target.slots[slot] = source.slots[slot]
        track["changed"] = track["last"] + 1
        target.tracks[index] = track


@step
def set_up(network: Network, cursors: Integers, index: int, since: int, origin: int, destination: int) -> int:
    """When a resource that is free at this time has travelled and changed over, from one setting to another."""
    resource = network.resources[index]
    if not resource["parts"]:
        return since
    cell = (
        resource["travel"] + (origin & PLACE) * resource["from_stride"] + (destination & PLACE) * resource["to_stride"]
    )
    arrival: int = since + network.tables[cell]
    if not resource["changeover"]:
        return arrival
    row, column = (
        (origin >> FAMILY_SHIFT) * resource["from_family"],
        (destination >> FAMILY_SHIFT) * resource["to_family"],
    )
    work = network.tables[resource["changeover"] + row + column]
    if work and resource["calendar"] != ALWAYS_OPEN:
        return shift(network.calendars, cursors, resource["calendar"], arrival, work, False)
    return arrival + int(work)


@step
def _left_at(before: int, setting: int) -> int:
    """Work without a place, or without a family, leaves that as it was."""
    return (setting if setting & PLACE else before) & PLACE | (setting if setting & FAMILY else before) & FAMILY


@step
def first_gap(
    network: Network, profile: Profile, index: int, setting: int, start: int, finish: int, duration: int, fill: bool
) -> int:
    """`start` if the resource is free until `finish`, travel included. Else the next time worth trying."""
    track = profile.tracks[index]
    last = track["last"]
    gap = seek(profile.ends, track["first"], last, track["cursor"], finish - 1) if fill else last
    limit = gap + _PATIENCE
    while True:
        slot = profile.slots[gap]
        arrival = max(start, set_up(network, profile.cursors, index, slot["begin"], slot["before"], setting))
        departure = max(finish, arrival + duration)
        if gap == last or (
            departure <= profile.ends[gap]
            and set_up(network, profile.cursors, index, departure, _left_at(slot["before"], setting), slot["after"])
            <= profile.ends[gap]
        ):
            track["cursor"] = gap
            return arrival
        gap = last if gap == limit else gap + 1


@step
def first_room(profile: Profile, index: int, amount: int, start: int, finish: int, duration: int) -> int:
    """`start` if `amount` is free until `finish`. Else the next time worth trying."""
    track = profile.tracks[index]
    level = track["cursor"] = seek(profile.ends, track["first"], track["last"], track["cursor"], start)
    limit = level + _PATIENCE
    while True:
        if profile.slots[level]["free"] < amount:
            start = profile.ends[level]
            if level > limit and track["latest"] > start:
                return int(track["latest"])
            finish = start + duration
            track["cursor"] = level + 1
        elif profile.ends[level] >= finish:
            return start
        level += 1


@step
def take_gap(network: Network, profile: Profile, index: int, setting: int, start: int, finish: int, entry: int) -> None:
    track, resource = profile.tracks[index], network.resources[index]
    gap = seek(profile.ends, track["first"], track["last"], track["cursor"], start)
    track["changed"] = min(track["changed"], gap)
    if len(profile.journal):
        noted, slot = profile.journal[entry], profile.slots[gap]
        noted["slot"], noted["slots"], noted["end"] = gap, track["last"], profile.ends[gap]
        noted["begin"], noted["before"], noted["after"] = slot["begin"], slot["before"], slot["after"]
    shortest, left_at = resource["shortest"], _left_at(profile.slots[gap]["before"], setting)
    # Work that leaves part of the setting as it was relies on it, so nothing may later be put just before that work.
    is_vague = (resource["parts"] & PLACE and not setting & PLACE) or (
        resource["parts"] & FAMILY and not setting & FAMILY
    )
    if not is_vague and start - profile.slots[gap]["begin"] >= shortest:
        _split(profile, index, gap, start)
        profile.slots[gap]["after"] = setting
        gap += 1
    profile.slots[gap]["begin"], profile.slots[gap]["before"] = finish, left_at
    if finish + shortest > profile.ends[gap] and gap < track["last"]:
        _remove(profile, index, gap)
    track["cursor"] = gap


@step
def give_gap_back(profile: Profile, index: int, entry: int) -> None:
    """Undoes the last `take_gap`."""
    track, noted = profile.tracks[index], profile.journal[entry]
    gap = track["cursor"] = noted["slot"]
    track["changed"] = min(track["changed"], gap)
    if track["last"] > noted["slots"]:
        _remove(profile, index, gap)
    elif track["last"] < noted["slots"]:
        _split(profile, index, gap, 0)
    slot, profile.ends[gap] = profile.slots[gap], noted["end"]
    slot["begin"], slot["before"], slot["after"] = noted["begin"], noted["before"], noted["after"]


@step
def take_room(profile: Profile, index: int, amount: int, start: int, finish: int, entry: int) -> None:
    """A stock is taken from until `END_OF_TIME`."""
    track = profile.tracks[index]
    level = track["cursor"] = seek(profile.ends, track["first"], track["last"], track["cursor"], start)
    track["changed"], track["latest"] = min(track["changed"], level), max(track["latest"], start)
    splits_start = level == track["first"] or profile.ends[level - 1] < start
    if splits_start:
        _split(profile, index, level, start)
        level += 1
    first = level
    while profile.ends[level] < finish:
        profile.slots[level]["free"] -= amount
        level += 1
    splits_finish = profile.ends[level] > finish
    if splits_finish:
        _split(profile, index, level, finish)
    profile.slots[level]["free"] -= amount
    if len(profile.journal):
        noted = profile.journal[entry]
        noted["slot"], noted["end"], noted["before"], noted["after"] = first, level, splits_start, splits_finish


@step
def give_room_back(profile: Profile, index: int, amount: int, entry: int) -> None:
    """Undoes the last `take_room`."""
    track, noted = profile.tracks[index], profile.journal[entry]
    for level in range(noted["slot"], noted["end"] + 1):
        profile.slots[level]["free"] += amount
    if noted["after"]:
        _remove(profile, index, noted["end"])
    if noted["before"]:
        _remove(profile, index, noted["slot"] - 1)
    track["cursor"] = noted["slot"] - noted["before"]
    track["changed"] = min(track["changed"], track["cursor"])


@step
def enough_from(profile: Profile, index: int, amount: int) -> int:
    """The time from which a stock never falls below this amount. If it ends below, any time will do."""
    track = profile.tracks[index]
    for level in range(track["last"], track["first"] - 1, -1):
        if profile.slots[level]["free"] < amount:
            return -END_OF_TIME if level == track["last"] else int(profile.ends[level])
    return -END_OF_TIME


@step
def _split(profile: Profile, index: int, slot: int, time: int) -> None:
    track = profile.tracks[index]
    for moved in range(track["last"], slot - 1, -1):
        profile.ends[moved + 1] = profile.ends[moved]
        profile.slots[moved + 1] = profile.slots[moved]
    profile.ends[slot] = time
    track["last"] += 1


@step
def _remove(profile: Profile, index: int, slot: int) -> None:
    track = profile.tracks[index]
    for moved in range(slot, track["last"]):
        profile.ends[moved] = profile.ends[moved + 1]
        profile.slots[moved] = profile.slots[moved + 1]
    track["last"] -= 1
