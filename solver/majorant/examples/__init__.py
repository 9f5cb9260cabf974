"""Example plans, as the JSON documents that a user would write. The same seed gives the same plan."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from majorant.examples.book import book_table
from majorant.examples.building import building_site
from majorant.examples.machining import workshop
from majorant.examples.rounds import mine_by_rounds
from majorant.examples.routings import workshop_by_routings
from majorant.examples.underground import mine

__all__ = ["EXAMPLES", "book_table", "building_site", "mine", "mine_by_rounds", "workshop", "workshop_by_routings"]

EXAMPLES: Mapping[str, Callable[[], dict[str, Any]]] = {
    "mine": partial(mine, activities=288),
    "building-site": building_site,
    "workshop": workshop,
    "book-table": book_table,
}
