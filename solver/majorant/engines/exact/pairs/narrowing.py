"""What follows for heads, tails and orders if the plan must end by a target.

Along the links, within each pair, and by edge finding (Carlier and Pinson, 1989, in Nuijten's quadratic form).
"""

from majorant.engines.exact.pairs.shop import HEADS, TAILS, Agenda, Shop, State
from majorant.engines.jit import step

FAILED, SETTLED, UNSETTLED = 0, 1, 2
LONG_AGO = -(1 << 61)
MOST_SWEEPS = 2_000  # negative lags can close a cycle that gains one tick a sweep


@step
def narrow(shop: Shop, state: State, agenda: Agenda, target: int) -> int:
    """Work on the stale contours until nothing more follows."""
    for _ in range(MOST_SWEEPS):
        outcome = SETTLED
        for contour in range(len(agenda.is_stale)):
            if agenda.is_stale[contour]:
                outcome = UNSETTLED
                agenda.is_stale[contour] = 0
                if not _narrow_contour(shop, state, agenda, target, contour):
                    _forget(agenda)
                    return FAILED
        if outcome == SETTLED:
            return SETTLED
    return UNSETTLED


@step
def put_before(state: State, first_seat: int, earlier: int, later: int) -> None:
    state.ahead[HEADS, first_seat + later] |= 1 << earlier
    state.ahead[TAILS, first_seat + earlier] |= 1 << later


@step
def _narrow_contour(shop: Shop, state: State, agenda: Agenda, target: int, contour: int) -> bool:
    first = shop.members.first[contour]
    size = shop.members.first[contour + 1] - first
    if not _order_pairs(shop, state, agenda, target, first, size):
        return False
    for side in range(2):
        _sort_by_head(shop, state, agenda, side, first, size)
        if not _find_edges(shop, state, agenda, target, side, contour):
            return False
        _follow_those_ahead(shop, state, agenda, side, first, size)
    return _follow_links(shop, state, agenda, target)


@step
def _order_pairs(shop: Shop, state: State, agenda: Agenda, target: int, first: int, size: int) -> bool:
    members = shop.members.values
    for one in range(size):
        activity = members[first + one]
        room = target - state.times[HEADS, activity] - shop.durations[activity]
        for other in range(size):
            rival = members[first + other]
            if shop.durations[rival] + state.times[TAILS, rival] > room and other != one:
                put_before(state, first, other, one)
    for one in range(size):
        both_ways = state.ahead[HEADS, first + one] & state.ahead[TAILS, first + one]
        if both_ways:
            _blame(shop, agenda, first, size, both_ways | 1 << one)
            return False
    return True


@step
def _sort_by_head(shop: Shop, state: State, agenda: Agenda, side: int, first: int, size: int) -> None:
    members, order = shop.members.values, agenda.by_head
    for member in range(size):
        place, head = member, state.times[side, members[first + member]]
        while place and state.times[side, members[first + order[place - 1]]] > head:
            order[place] = order[place - 1]
            place -= 1
        order[place] = member


@step
def _find_edges(shop: Shop, state: State, agenda: Agenda, target: int, side: int, contour: int) -> bool:
    """A member that cannot end with a set of more urgent ones by their deadline goes after them all."""
    members, times, order = shop.members.values, state.times, agenda.by_head
    first = shop.members.first[contour]
    size = shop.members.first[contour + 1] - first
    for threshold in range(size):
        least_tail = times[1 - side, members[first + threshold]]
        work, end, urgent = 0, LONG_AGO, 0
        for place in range(size - 1, -1, -1):
            activity = members[first + order[place]]
            if times[1 - side, activity] >= least_tail:
                work += shop.durations[activity]
                urgent |= 1 << order[place]
                end = max(end, times[side, activity] + work)
                if end + least_tail > target:
                    _blame(shop, agenda, first, size, urgent)
                    return False
        end = LONG_AGO
        for place in range(size):
            member = order[place]
            activity = members[first + member]
            here = max(end, times[side, activity] + work)
            if urgent >> member & 1:
                end, work = here, work - shop.durations[activity]
            elif here + shop.durations[activity] + least_tail > target and urgent & ~state.ahead[side, first + member]:
                state.ahead[side, first + member] |= urgent
                for other in range(size):
                    state.ahead[1 - side, first + other] |= (urgent >> other & 1) << member
                agenda.is_stale[contour] = 1
    return True


@step
def _follow_those_ahead(shop: Shop, state: State, agenda: Agenda, side: int, first: int, size: int) -> None:
    """Raise each head to the soonest end of all that go before it."""
    members, order = shop.members.values, agenda.by_head
    for member in range(size):
        ahead, end = state.ahead[side, first + member], LONG_AGO
        for place in range(size if ahead else 0):
            if ahead >> order[place] & 1:
                activity = members[first + order[place]]
                end = max(end, state.times[side, activity]) + shop.durations[activity]
        agenda.ends[member] = end
    for member in range(size):
        _lift(shop, state, agenda, side, members[first + member], agenda.ends[member])


@step
def _follow_links(shop: Shop, state: State, agenda: Agenda, target: int) -> bool:
    count = len(shop.durations)
    while agenda.raised[-1]:
        agenda.raised[-1] -= 1
        entry = agenda.raised[agenda.raised[-1]]
        agenda.is_raised[entry] = 0
        side = int(entry >= count)
        activity = entry - side * count
        if state.times[HEADS, activity] + shop.durations[activity] + state.times[TAILS, activity] > target:
            agenda.weights[activity] += 1
            return False
        for index in range(shop.contours.first[activity], shop.contours.first[activity + 1]):
            agenda.is_stale[shop.contours.values[index]] = 1
        for link in range(shop.onward.first[entry], shop.onward.first[entry + 1]):
            _lift(
                shop, state, agenda, side, shop.onward.values[link], state.times[side, activity] + shop.distances[link]
            )
    return True


@step
def _lift(shop: Shop, state: State, agenda: Agenda, side: int, activity: int, time: int) -> None:
    if time > state.times[side, activity]:
        state.times[side, activity] = time
        entry = side * len(shop.durations) + activity
        if not agenda.is_raised[entry]:
            agenda.is_raised[entry] = 1
            agenda.raised[agenda.raised[-1]] = entry
            agenda.raised[-1] += 1


@step
def _blame(shop: Shop, agenda: Agenda, first: int, size: int, culprits: int) -> None:
    for member in range(size):
        agenda.weights[shop.members.values[first + member]] += culprits >> member & 1


@step
def _forget(agenda: Agenda) -> None:
    for place in range(agenda.raised[-1]):
        agenda.is_raised[agenda.raised[place]] = 0
    agenda.raised[-1] = 0
    for contour in range(len(agenda.is_stale)):
        agenda.is_stale[contour] = 0
