"""Threaded tabu search on the disjunctive graph, for links, releases, tails and resources of capacity 1."""

from majorant.engines.tabu.engine import search, warm_up

__all__ = ["search", "warm_up"]
