"""What is left of each resource while a schedule is built, as slots in order of time.

A resource of capacity 1 has a slot for each gap that some activity could use. Any other has one for each stretch
over which the free amount is level. Neither depends on the size of the tick.
"""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.lists.network import Network, Records, records
from majorant.engines.lists.working_time import END_OF_TIME, Integers, seek

# After this many slots without room, the search jumps to the resource's latest start. Otherwise a contour of
# thousands would take quadratic time. An order of rising starts loses nothing by it.
_PATIENCE = 128


class Profile(NamedTuple):
    tracks: Records  # by resource: its `first` and `last` slot, a `cursor`, the `latest` start, the first `changed`
    ends: Integers  # by slot
    slots: Records  # a gap's `begin` and the locations `before` and `after` it, or a level's `free` amount
    cursors: Integers  # by calendar


def new_profile(network: Network) -> Profile:
    resources = network.resources
    users = np.minimum(np.bincount(network.uses["resource"], minlength=len(resources) - 1), len(network.goals))
    sizes = 2 * users + np.diff(resources["first_busy"]) + 1
    blank = np.zeros(sizes.sum(), np.int64)
    return Profile(
        tracks=records(first=np.cumsum(sizes) - sizes, last=0, cursor=0, latest=0, changed=0),
        ends=blank,
        slots=records(begin=blank, before=0, after=0, free=0),
        cursors=network.calendars.firsts.copy(),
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
        slot["begin"], slot["before"], slot["after"] = resource["free_since"], resource["location"], 0
        slot["free"] = resource["capacity"]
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
def trip(network: Network, index: int, origin: int, destination: int) -> int:
    resource = network.resources[index]
    cell = resource["travel"] + origin * resource["from_stride"] + destination * resource["to_stride"]
    return int(network.travel[cell])


@step
def first_gap(
    network: Network, profile: Profile, index: int, location: int, start: int, finish: int, duration: int, fill: bool
) -> int:
    """`start` if the resource is free until `finish`, travel included. Else the next time worth trying."""
    track = profile.tracks[index]
    last = track["last"]
    gap = seek(profile.ends, track["first"], last, track["cursor"], finish - 1) if fill else last
    limit = gap + _PATIENCE
    while True:
        slot = profile.slots[gap]
        arrival: int = max(start, slot["begin"] + trip(network, index, slot["before"], location))
        departure = max(finish, arrival + duration)
        place = location if location else slot["before"]
        if gap == last or departure + trip(network, index, place, slot["after"]) <= profile.ends[gap]:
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
def take_gap(network: Network, profile: Profile, index: int, location: int, start: int, finish: int) -> None:
    track = profile.tracks[index]
    gap = seek(profile.ends, track["first"], track["last"], track["cursor"], start)
    track["changed"] = min(track["changed"], gap)
    shortest = network.resources[index]["shortest"]
    # Work without a location leaves the machine where it was, so nothing may later be put just before it.
    is_placeless = location == 0 and network.resources[index]["to_stride"] != 0
    if is_placeless:
        location = profile.slots[gap]["before"]
    elif start - profile.slots[gap]["begin"] >= shortest:
        _split(profile, index, gap, start)
        profile.slots[gap]["after"] = location
        gap += 1
    profile.slots[gap]["begin"], profile.slots[gap]["before"] = finish, location
    if finish + shortest > profile.ends[gap] and gap < track["last"]:
        _remove(profile, index, gap)
    track["cursor"] = gap


@step
def take_room(profile: Profile, index: int, amount: int, start: int, finish: int) -> None:
    track = profile.tracks[index]
    level = track["cursor"] = seek(profile.ends, track["first"], track["last"], track["cursor"], start)
    track["changed"], track["latest"] = min(track["changed"], level), max(track["latest"], start)
    if level == track["first"] or profile.ends[level - 1] < start:
        _split(profile, index, level, start)
        level += 1
    while profile.ends[level] < finish:
        profile.slots[level]["free"] -= amount
        level += 1
    if profile.ends[level] > finish:
        _split(profile, index, level, finish)
    profile.slots[level]["free"] -= amount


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
