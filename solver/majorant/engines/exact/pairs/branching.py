"""Depth-first search over the order of each pair in a contour, weighted by failures (Boussemart et al., 2004)."""

from typing import NamedTuple

import numpy as np

from majorant.engines.exact.pairs.narrowing import FAILED, UNSETTLED, narrow, put_before
from majorant.engines.exact.pairs.shop import HEADS, TAILS, Agenda, Ints, Shop, State
from majorant.engines.jit import kernel, step

PAUSED, FOUND, EXHAUSTED, GAVE_UP = range(4)


class Trail(NamedTuple):
    """By depth: the state before a choice, and the choice, whose opposite is still to be tried."""

    times: Ints
    ahead: Ints
    choices: Ints  # contour, earlier member, later member
    depth: Ints  # one number


def new_trail(state: State, depth: int) -> Trail:
    times, ahead = (np.empty((depth, *array.shape), np.int64) for array in state)
    return Trail(times, ahead, np.empty((depth, 3), np.int64), np.zeros(1, np.int64))


@kernel
def explore(shop: Shop, state: State, agenda: Agenda, trail: Trail, guide: Ints, target: int, nodes: int) -> int:
    """Go on for some nodes. After `FOUND`, the heads are a schedule that ends by the target."""
    for _ in range(nodes):
        outcome = narrow(shop, state, agenda, target)
        depth = trail.depth[0]
        if outcome == UNSETTLED:
            return GAVE_UP
        if outcome == FAILED:
            if depth == 0:
                return EXHAUSTED
            depth -= 1
            _restore(state.times, trail.times, depth)
            _restore(state.ahead, trail.ahead, depth)
            contour, later, earlier = trail.choices[depth, 0], trail.choices[depth, 1], trail.choices[depth, 2]
        else:
            contour, earlier, later = _tightest_pair(shop, state, agenda, guide, target)
            if contour < 0:
                return FOUND
            _save(state.times, trail.times, depth)
            _save(state.ahead, trail.ahead, depth)
            trail.choices[depth, 0], trail.choices[depth, 1], trail.choices[depth, 2] = contour, earlier, later
            depth += 1
        trail.depth[0] = depth
        put_before(state, shop.members.first[contour], earlier, later)
        agenda.is_stale[contour] = 1
    return PAUSED


@step
def _tightest_pair(shop: Shop, state: State, agenda: Agenda, guide: Ints, target: int) -> tuple[int, int, int]:
    """The open pair with the least room for its length and its share in failures, in the guide's order."""
    members, times, durations = shop.members.values, state.times, shop.durations
    best, least = (-1, 0, 0), np.inf
    for contour in range(len(shop.members.first) - 1):
        first = shop.members.first[contour]
        for one in range(shop.members.first[contour + 1] - first):
            a = members[first + one]
            ordered = state.ahead[HEADS, first + one] | state.ahead[TAILS, first + one]
            for other in range(one):
                if ordered >> other & 1:
                    continue
                b = members[first + other]
                room = target + 1 - durations[a] - durations[b]
                forward, backward = room - times[HEADS, a] - times[TAILS, b], room - times[HEADS, b] - times[TAILS, a]
                stake = float(durations[a]) * durations[b] * (agenda.weights[a] + agenda.weights[b])
                score = max(forward, backward) / stake
                if score < least:
                    least = score
                    best = (contour, one, other) if guide[a] < guide[b] else (contour, other, one)
    return best


@step
def _save(array: Ints, saved: Ints, depth: int) -> None:
    for side in range(2):
        for index in range(array.shape[1]):
            saved[depth, side, index] = array[side, index]


@step
def _restore(array: Ints, saved: Ints, depth: int) -> None:
    for side in range(2):
        for index in range(array.shape[1]):
            array[side, index] = saved[depth, side, index]
