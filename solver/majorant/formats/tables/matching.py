"""Trying one column of a table as links to another."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from majorant.formats.tables.cells import NOTHING, Cells
from majorant.formats.tables.contents import SAMPLE
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.lists import linked_id, read_links
from majorant.formats.tables.names import Names


class Match(NamedTuple):
    """How well the cells of one column, read as links, name the cells of another."""

    share: float  # of the references that are found
    bindings: list[tuple[int, int]]  # the row that names, and the row that is named
    is_notation: bool  # some cell is more than a whole number

    @property
    def looks_back(self) -> bool:
        return all(named < row for row, named in self.bindings)

    @property
    def is_sound(self) -> bool:
        return self.share == 1 and all(named != row for row, named in self.bindings)


class Matcher:
    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        self._ids: dict[int | None, tuple[Names, dict[str, int]]] = {}

    def match(self, links: int, ids: int | None) -> Match:
        """Without a column of `ids`, the rows are counted."""
        if ids not in self._ids:
            texts = (
                [str(count + 1) for count in range(len(self._cells.rows))] if ids is None else self._cells.texts_in(ids)
            )
            self._ids[ids] = Names(filter(None, texts)), {text: place for place, text in enumerate(texts)}
        names, places = self._ids[ids]
        filled = ((place, row[links]) for place, row in enumerate(self._cells.rows.values()) if row[links])
        cells = [(place, text) for place, text in islice(filled, SAMPLE) if text.lower() not in NOTHING]
        cells = [(place, text) for place, text in cells if text != "0" or text in places]
        named = [(place, id) for place, text in cells for id in self._ids_in(text, names)]
        bindings = [(place, places[id]) for place, id in named if id and id in places]
        return Match(len(bindings) / max(1, len(named)), bindings, not all(text.isdecimal() for _, text in cells))

    def _ids_in(self, text: str, names: Names) -> Sequence[str]:
        if re.fullmatch(r"\d+\.\d+", text):  # an outline number, or a figure: not Excel's way with "2,1"
            return [names.find(text) or ""]
        try:
            return list(map(linked_id, read_links(text, names, self._cells)))
        except BadCell:
            return [""]
