"""The tabu search for plans that have rules which it does not know.

It works on a relaxation without them. The list generator times each of its results under every rule, and that true
cost decides what is bred from. Due dates and pins become tails, which are chosen anew for each run.
"""

from majorant.engines.relaxed.search import is_faithful, search, warm_up

__all__ = ["is_faithful", "search", "warm_up"]
