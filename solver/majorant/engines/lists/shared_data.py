"""What all the islands of one search share."""

from typing import NamedTuple

import numpy as np

from majorant.engines.lists.breeding import Networks, Parameters, breed
from majorant.engines.lists.candidate import ANY_MODE
from majorant.engines.lists.grid import NO_GRID, Grid, new_grid
from majorant.engines.lists.network import Network, build_network, mirror
from majorant.engines.lists.passes import lay_out, new_workspace
from majorant.engines.lists.population import new_population
from majorant.engines.lists.working_time import Integers
from majorant.engines.randomness import seeded
from majorant.problem.instance import Instance, Solution


class SharedData(NamedTuple):
    networks: Networks
    grid: Grid
    starts: Integers  # of the solution to start from
    modes: Integers
    urgency: Integers  # by activity: its latest start if resources were unlimited
    duration: float  # an activity's, on average
    breadth: float  # how many activities run at once, on average
    finish: int
    has_dates: bool  # pins or due dates
    lower_bound: int
    signal: Integers


def prepare(instance: Instance, start: Solution, lower_bound: int, signal: Integers) -> SharedData:
    forward = build_network(instance)
    networks = forward, mirror(forward)
    starts, modes = np.array(start.starts, np.int64), forward.activities["first_mode"][:-1] + start.modes
    durations = forward.modes["duration"][modes]
    work, span = sum(durations.tolist()), int((starts + durations).max() - starts.min())
    return SharedData(
        networks=networks,
        grid=new_grid(instance, start.cost.finish),
        starts=starts,
        modes=modes,
        urgency=latest_starts(networks, start.cost.finish, signal),
        duration=max(1.0, work / len(starts)),
        breadth=work / max(1, span),
        finish=start.cost.finish,
        has_dates=bool(instance.pins or instance.dues),
        lower_bound=lower_bound,
        signal=signal,
    )


def latest_starts(networks: Networks, finish: int, signal: Integers) -> Integers:
    """By the links and calendars alone."""
    forward, backward = (network._replace(modes=network.modes.copy(), floor=finish) for network in networks)
    forward.modes["first_use"] = backward.modes["first_use"] = 0
    forward, backward = (_without_rules(network) for network in (forward, backward))
    workspace, count = new_workspace(forward, NO_GRID, seeded(0), signal), len(forward.goals)
    keys = np.zeros(count, np.int64)
    lay_out(forward, workspace, keys, ANY_MODE)
    breed((forward, backward), new_population(1, count), workspace, Parameters(keys), 0)
    return workspace.latest_starts


def _without_rules(network: Network) -> Network:
    activities = network.activities.copy()
    activities["first_rule"] = 0
    return network._replace(activities=activities, rules=network.rules[:0])
