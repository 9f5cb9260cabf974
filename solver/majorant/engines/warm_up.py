"""The instance that engines run on to have their kernels compiled."""

from collections.abc import Sequence

from majorant.problem.instance import Arc, Graph, Instance, Mode, Supply


def one_contour(tails: Sequence[int], arcs: Sequence[Arc] = ()) -> Instance:
    """Activities of one tick each, with these tails."""
    return Instance([(Mode(1, 0, ((0, 1),)),)] * len(tails), Graph(len(tails), arcs), [Supply()], tails)
