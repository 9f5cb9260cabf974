"""A work breakdown given as rows with levels, and what a link on a summary row means for the work below it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from majorant import limits
from majorant.formats.source import check_count, refusal, shortened

DEEPEST = 64


class RowLink(NamedTuple):
    """Between two rows, by their places in the outline. `detail` is the reader's own, and is carried along."""

    predecessor: int
    successor: int
    type: str
    is_lead: bool
    detail: int


def group_path(names: Iterable[str]) -> str | None:
    return " / ".join(shortened(name, limits.ID_LENGTH) for name in names) or None


class Outline:
    def __init__(self, levels: Sequence[int], names: Sequence[str]) -> None:
        self.groups: list[str | None] = []
        self._parents: list[int | None] = []
        self._ends = list(range(1, len(levels) + 1))  # the first row after each one's descendants
        above: list[int] = []
        paths: dict[int, str | None] = {}
        for row, level in enumerate(levels):
            while above and levels[above[-1]] >= level:
                above.pop()
            if len(above) > DEEPEST:
                raise refusal(f"The work breakdown is more than {DEEPEST} levels deep, which is the limit.", "limit")
            for summary in above:
                self._ends[summary] = row + 1
            if above and above[-1] not in paths:
                paths[above[-1]] = group_path(names[summary] for summary in above)
            self._parents.append(above[-1] if above else None)
            self.groups.append(paths[above[-1]] if above else None)
            above.append(row)

    def is_summary(self, row: int) -> bool:
        return self._ends[row] > row + 1

    def ancestors(self, row: int) -> Iterator[int]:
        while (parent := self._parents[row]) is not None:
            yield (row := parent)

    def leaves(self, row: int) -> list[int]:
        return [inner for inner in range(row, self._ends[row]) if not self.is_summary(inner)]

    def between_leaves(
        self, links: Sequence[RowLink], order: Callable[[int], float], finish: Callable[[int], float] = float
    ) -> Iterator[RowLink]:
        """A summary's start and finish are those of its work. `order` ranks rows by when they are thought to start.

        Only the earliest start is the summary's, which no set of links can say: the first row by `order` stands in.
        Likewise a link to its finish holds back the last row by `finish`.
        """
        ends = _Ends(self, links, order)
        count = 0
        for link in links:
            if not (self.is_summary(link.predecessor) or self.is_summary(link.successor)):
                yield link
                continue
            sources = ends.last(link.predecessor) if link.type[0] == "F" else ends.earliest(link.predecessor)
            is_to_start = link.type[1] == "S"
            targets = ends.first(link.successor) if is_to_start else [max(ends.last(link.successor)[::-1], key=finish)]
            check_count(count := count + len(sources) * len(targets), "links through its summaries", limits.LINKS)
            yield from (link._replace(predecessor=a, successor=b) for a in sources for b in targets if a != b)

    def span(self, row: int) -> range:
        return range(row, self._ends[row])


class _Ends:
    """The leaves that can be a summary's first or last: those which no plain link inside it already orders."""

    def __init__(self, outline: Outline, links: Sequence[RowLink], order: Callable[[int], float]) -> None:
        self._outline = outline
        self._order = order
        self._before: dict[int, list[int]] = {}
        self._after: dict[int, list[int]] = {}
        self._found: dict[tuple[bool, int], list[int]] = {}
        for link in links:
            if link.type == "FS" and not link.is_lead and link.predecessor != link.successor:
                self._before.setdefault(link.successor, []).append(link.predecessor)
                self._after.setdefault(link.predecessor, []).append(link.successor)

    def first(self, row: int) -> list[int]:
        return self._free(row, self._before)

    def last(self, row: int) -> list[int]:
        return self._free(row, self._after)

    def earliest(self, row: int) -> list[int]:
        return [min(self.first(row), key=self._order)]

    def _free(self, row: int, neighbours: dict[int, list[int]]) -> list[int]:
        key = (neighbours is self._before, row)
        if key not in self._found:
            inside, leaves = self._outline.span(row)[1:], self._outline.leaves(row)
            free = [leaf for leaf in leaves if not any(other in inside for other in neighbours.get(leaf, ()))]
            self._found[key] = free or leaves
        return self._found[key]
