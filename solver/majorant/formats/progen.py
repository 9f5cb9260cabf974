"""Projects with minimum and maximum lags, as ProGen/max writes them (.sch)."""

import re
from collections.abc import Iterator
from typing import Any

from majorant.formats.source import Document, Source, check_count, refusal

_ROW = re.compile(r"\s*+(?:\[?-?\d{1,18}+\]?\s*+)++")

Lags = dict[tuple[int, int], int]  # from one start to another


def read_progen(text: str) -> Source:
    """Activities named by their numbers, from 0. A lag that points back becomes the `max_lag` of a link."""
    rows = list(_rows(text))
    if not rows or len(rows[0][1]) < 2 or any(rows[0][1][2:]):
        raise refusal("line 1: expected the numbers of activities and of resources, and no resources that are used up.")
    count, kinds = rows[0][1][0] + 2, rows[0][1][1]
    check_count(count)
    if len(rows) != 2 * count + 2 or len(rows[-1][1]) != kinds:
        raise refusal(
            f"Expected two rows for each of {count:,} activities, and {kinds} capacities. The file is damaged."
        )
    lags: Lags = {}
    activities: list[Document] = []
    for number, ((line, links), (other_line, work)) in enumerate(zip(rows[1:], rows[count + 1 : -1], strict=False)):
        size = (len(links) - 3) // 2
        successors = links[3 : 3 + size]
        if links[:3] != [number, 1, size] or len(links) % 2 == 0 or not all(0 <= x < count for x in successors):
            raise refusal(f"line {line}: expected activity {number}, one mode, a count, its successors and their lags.")
        if work[:2] != [number, 1] or len(work) != 3 + kinds:
            raise refusal(f"line {other_line}: expected activity {number}, its mode, duration and each of its demands.")
        for other, lag in zip(successors, links[3 + size :], strict=True):
            lags[number, other] = max(lag, lags.get((number, other), lag))
        uses = [{"resource": f"R{kind}", "amount": need} for kind, need in enumerate(work[3:], 1) if need]
        activities.append({"id": str(number), "duration": work[2], "after": [], "uses": uses})
    _link(activities, lags)
    resources = [{"id": f"R{kind}", "capacity": capacity} for kind, capacity in enumerate(rows[-1][1], 1) if capacity]
    places = {index: f"line {line}" for index, (line, _) in enumerate(rows[1 : count + 1])}
    return Source({"activities": activities, "resources": resources}, places)


def _rows(text: str) -> Iterator[tuple[int, list[int]]]:
    for line, content in enumerate(text.split("\n"), 1):
        if _ROW.fullmatch(content):
            yield line, list(map(int, re.findall(r"-?\d+", content)))
        elif content.strip():
            raise refusal(f"line {line}: expected whole numbers, with the lags in brackets.")


def _link(activities: list[Document], lags: Lags) -> None:
    """Links follow an order in which every lag that is not negative points forwards."""
    import networkx  # slow to import

    graph: Any = networkx.DiGraph([pair for pair, lag in lags.items() if lag >= 0])
    graph.add_nodes_from(range(len(activities)))
    together = networkx.condensation(graph)
    head = dict.fromkeys(together, 0)
    groups = together.graph["mapping"]
    for group in networkx.topological_sort(together):
        for number in together.nodes[group]["members"]:
            for other in (other for other in graph[number] if groups[other] != group):
                head[groups[other]] = max(head[groups[other]], head[group] + lags[number, other])
    order = networkx.lexicographical_topological_sort(together, key=head.__getitem__)
    rank = {x: (place, x) for place, group in enumerate(order) for x in together.nodes[group]["members"]}
    unbounded = -sum(each["duration"] for each in activities) - sum(lag for lag in lags.values() if lag > 0)
    for first, second in dict.fromkeys(tuple(sorted(pair, key=rank.__getitem__)) for pair in lags):
        link = {"activity": str(first), "type": "SS", "lag": lags.get((first, second), unbounded)}
        if (second, first) in lags:
            link["max_lag"] = -lags[second, first]
        activities[second]["after"].append(link)
