"""Moves that undo a candidate's changes from the published solution."""

from majorant.engines.jit import step
from majorant.engines.lists.candidate import Candidate
from majorant.engines.lists.critical import holds
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import Sorter, move
from majorant.engines.randomness import RandomState, below


@step
def put_back(
    network: Network, published: Candidate, candidate: Candidate, sorter: Sorter, position: int, rng: RandomState
) -> None:
    """Give an activity its published mode. On one of its resources, have it and those it passed change places."""
    activity = candidate.order[position]
    mode = candidate.modes[activity] = published.modes[activity]
    uses = network.modes[mode + 1]["first_use"] - network.modes[mode]["first_use"]
    if uses == 0:
        return
    resource = network.uses[network.modes[mode]["first_use"] + below(rng, uses)]["resource"]
    origin, destination = position, position
    for attempt in range(3):
        heading = -1 if attempt == 0 else 1
        destination = _place_in_line(network, published, candidate, origin, resource, heading)
        if destination != origin:
            if heading == 1 or below(rng, 2):
                break
            origin = _neighbour(network, candidate, position, resource, -1)
    move(network, candidate.order, sorter, origin, destination)


@step
def _place_in_line(
    network: Network, published: Candidate, candidate: Candidate, origin: int, resource: int, heading: int
) -> int:
    """The position of the last neighbour, going one way, that was published on the other side of this activity."""
    start, place = published.starts[candidate.order[origin]], origin
    while True:
        neighbour = _neighbour(network, candidate, place, resource, heading)
        if neighbour == place or (published.starts[candidate.order[neighbour]] > start) == (heading > 0):
            return place
        place = neighbour


@step
def _neighbour(network: Network, candidate: Candidate, position: int, resource: int, heading: int) -> int:
    """The position of the next activity on the resource, going one way; or `position` if there is none."""
    place = position + heading
    while 0 <= place < len(candidate.order):
        if holds(network, candidate.modes[candidate.order[place]], resource):
            return place
        place += heading
    return position


@step
def imitate(model: Candidate, candidate: Candidate, sorter: Sorter, first: int, stop: int) -> None:
    """Give the activities at positions `first` to `stop` the order and the modes that they have in the model."""
    for activity in candidate.order[first:stop]:
        sorter.marks[activity] = 1
    for activity in model.order:
        if sorter.marks[activity]:
            candidate.order[first], candidate.modes[activity], sorter.marks[activity] = (
                activity,
                model.modes[activity],
                0,
            )
            first += 1
