"""The book's two-way arcs, read as full contours."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, count, islice
from typing import Any

from majorant.errors import Problem, listed

MISSING_PAIRS_NAMED = 6


def contours_of_pairs(
    pairs: Sequence[tuple[str, str]], taken: Collection[str]
) -> tuple[dict[str, list[str]], list[Problem]]:
    """The contours that two-way pairs form, under new ids, and a warning for each connected group."""
    import networkx  # slow to import, and most plans have no two-way arcs

    graph = networkx.Graph(pairs)
    rank = {activity: position for position, activity in enumerate(graph)}
    free_ids = (id for number in count(1) if (id := f"contour-{number}") not in taken)
    contours: dict[str, list[str]] = {}
    warnings = []
    for component in networkx.connected_components(graph):
        group = sorted(component, key=rank.__getitem__)
        found = {next(free_ids): clique for clique in _covering_cliques(graph, group)}
        contours.update(found)
        missing = (pair for pair in combinations(group, 2) if not graph.has_edge(*pair))
        warnings.append(_warning(group, list(found), list(islice(missing, MISSING_PAIRS_NAMED + 1))))
    return contours, warnings


def _covering_cliques(graph: Any, group: list[str]) -> Iterator[list[str]]:
    """Maximal cliques until every pair is in one. Listing them all could take exponential time."""
    rank = {activity: position for position, activity in enumerate(group)}
    neighbours = {activity: set(graph[activity]) for activity in group}
    uncovered = {activity: set(others) for activity, others in neighbours.items()}
    for activity in group:
        for partner in graph[activity]:
            if partner not in uncovered[activity]:
                continue
            clique = {activity, partner}
            for candidate in sorted(neighbours[activity] & neighbours[partner], key=rank.__getitem__):
                if clique <= neighbours[candidate]:
                    clique.add(candidate)
            for member in clique:
                uncovered[member] -= clique
            yield sorted(clique, key=rank.__getitem__)


def _warning(group: list[str], ids: list[str], missing: list[tuple[str, str]]) -> Problem:
    if not missing:
        message = (
            f"{listed(group)} list each other, so they are the contour {listed(ids)}: any order, never two at once."
        )
        return Problem("two_way_arcs", message, tuple(group))
    pairs = "; ".join(listed(pair) for pair in missing[:MISSING_PAIRS_NAMED])
    more = "; and others" if len(missing) > MISSING_PAIRS_NAMED else ""
    message = (
        f"The two-way arcs among {listed(group)} are not a full contour, so they are read as the contours "
        f"{listed(ids)}. These may overlap: {pairs}{more}. If they must not, add their arcs."
    )
    return Problem("incomplete_contour", message, tuple(group))
