"""The rules that most plans do without, as rows of one table, so that an activity with none costs one comparison.

| kind | other | first | second |
|---|---|---|---|
| `FLOW` | a stock | its change at the activity's start | and at its finish |
| `TIE` | the leader, earlier in the order | where the tables have the resource of each of its modes | and of its own |
| `MAX_LAG` | the source, or `NOBODY` for time 0 | whether it is from the finish | and to the finish |
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from majorant.engines.lists.working_time import Integers
from majorant.model.timeline import Timeline
from majorant.problem.instance import NOBODY, Instance

FLOW, TIE, MAX_LAG = range(3)

Row = tuple[int, int, int, int, int, int, int]  # the activity, kind, other, first, second, lag and calendar


def rule_rows(
    instance: Instance, first_modes: Sequence[int], offset: int, calendars: Mapping[Timeline | None, int]
) -> tuple[list[Row], list[int]]:
    """Also what the ties add to the tables, which are `offset` long so far."""
    rows: list[Row] = [
        (lag.target, MAX_LAG, lag.source, lag.from_finish, lag.to_finish, lag.lag, calendars[lag.calendar])
        for lag in instance.max_lags
    ]
    for index, stock in enumerate(instance.stocks, len(instance.supplies)):
        for node in sorted(stock.takes.keys() | stock.gives.keys()):
            changes = -stock.takes.get(node, 0), stock.gives.get(node, 0)
            at_start, at_finish = changes[::-1] if stock.is_room else changes
            rows.append((node, FLOW, index, at_start, at_finish, 0, 0))
    taken: list[int] = []
    for tie in instance.ties:
        places = {}
        for node, resources in tie:
            places[node] = offset + len(taken) - first_modes[node]
            taken += resources
        leader = min(places)
        rows += ((node, TIE, leader, places[leader], own, 0, 0) for node, own in places.items() if node != leader)
    return rows, taken


def mirrored_rules(owners: Integers, rules: NDArray[np.void]) -> Integers:
    """As columns. Ties and lags from time 0 are left to the forward pass."""
    kind, other, first, second, lag, calendar = (rules[name] for name in rules.dtype.names or ())
    flows = np.stack([owners, kind, other, -second, -first, lag, calendar])[:, kind == FLOW]
    lags = np.stack([other, kind, owners, 1 - second, 1 - first, lag, calendar])
    return np.concatenate([flows, lags[:, (kind == MAX_LAG) & (other != NOBODY)]], axis=1)
