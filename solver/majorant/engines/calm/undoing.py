"""Moves that undo a draft's changes from the published solution."""

from majorant.engines.chance import Chance, below
from majorant.engines.jit import step
from majorant.engines.lists.critical import holds
from majorant.engines.lists.generator import Draft
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import Sorter, move


@step
def put_back(network: Network, published: Draft, draft: Draft, sorter: Sorter, position: int, chance: Chance) -> None:
    """Give an activity its published mode. On one of its resources, have it and those it passed change places."""
    activity = draft.order[position]
    mode = draft.modes[activity] = published.modes[activity]
    uses = network.modes[mode + 1]["first_use"] - network.modes[mode]["first_use"]
    if uses == 0:
        return
    resource = network.uses[network.modes[mode]["first_use"] + below(chance, uses)]["resource"]
    origin, destination = position, position
    for attempt in range(3):
        heading = -1 if attempt == 0 else 1
        destination = _place_in_line(network, published, draft, origin, resource, heading)
        if destination != origin:
            if heading == 1 or below(chance, 2):
                break
            origin = _neighbour(network, draft, position, resource, -1)
    move(network, draft.order, sorter, origin, destination)


@step
def _place_in_line(network: Network, published: Draft, draft: Draft, origin: int, resource: int, heading: int) -> int:
    """The position of the last neighbour, going one way, that was published on the other side of this activity."""
    start, place = published.starts[draft.order[origin]], origin
    while True:
        neighbour = _neighbour(network, draft, place, resource, heading)
        if neighbour == place or (published.starts[draft.order[neighbour]] > start) == (heading > 0):
            return place
        place = neighbour


@step
def _neighbour(network: Network, draft: Draft, position: int, resource: int, heading: int) -> int:
    """The position of the next activity on the resource, going one way; or `position` if there is none."""
    place = position + heading
    while 0 <= place < len(draft.order):
        if holds(network, draft.modes[draft.order[place]], resource):
            return place
        place += heading
    return position


@step
def imitate(model: Draft, draft: Draft, sorter: Sorter, first: int, stop: int) -> None:
    """Give the activities at positions `first` to `stop` the order and the modes that they have in the model."""
    for activity in draft.order[first:stop]:
        sorter.marks[activity] = 1
    for activity in model.order:
        if sorter.marks[activity]:
            draft.order[first], draft.modes[activity], sorter.marks[activity] = activity, model.modes[activity], 0
            first += 1
