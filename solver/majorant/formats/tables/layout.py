"""How a table's rows nest."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise, zip_longest

from majorant.formats.outline import Outline
from majorant.formats.tables.cells import YES, Cells
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.names import Names
from majorant.formats.tables.units import figure_in

Spans = Sequence[tuple[datetime, datetime] | None]

MOST_ROWS_SPANNED = 500
MS_PROJECT_INDENT = 3
WBS_CODE = re.compile(r"\w+(\.\w+)*")


def outline_of(cells: Cells, ids: list[str], spans: Spans = ()) -> Outline:
    """`spans` has each row's start and finish, in a table that may be Smartsheet's."""
    names = [name or id for name, id in zip_longest(cells.column("name"), cells.column("id"), fillvalue="")]
    names = names or ids
    levels = _stated_levels(cells) or _coded_levels(cells.column("wbs")) or _levels_by_parent(cells, ids)
    levels = levels or _indented_levels(cells) or _id_levels(cells) or _plain_levels(cells)
    return Outline(levels or _sections(cells) or _levels_by_dates(cells, spans) or [0] * len(ids), names)


def _stated_levels(cells: Cells) -> list[int] | None:
    def level(text: str) -> int:
        if not re.fullmatch(r"\d{1,4}([.,]0+)?", text):
            raise BadCell("is not an outline level. Write a whole number.")
        return int(cells.number(text))

    if cells.table.title("level").casefold() in ("", "level"):
        return None
    return [1 if (found := cells.read(row, "level", level)) is None else found for row in cells.rows]


def _coded_levels(codes: list[str]) -> list[int] | None:
    """Codes such as 1, 1.1 and 1.2, each on one row. In P6's sheets, activities share their WBS's code."""
    codes = [code.replace(",", ".").rstrip(".").removesuffix(".0") for code in codes]
    if not all(map(WBS_CODE.fullmatch, codes)) or len(set(codes)) < len(codes):
        return None
    levels = [code.count(".") for code in codes]
    pairs = zip(pairwise(codes), pairwise(levels), strict=True)
    nested = [inner.startswith(f"{outer}.") for (outer, inner), (high, low) in pairs if low > high]
    return levels if nested and all(nested) else None


def _levels_by_parent(cells: Cells, ids: list[str]) -> list[int] | None:
    """Each row stands under the one that it names."""
    if not any(parents := cells.column("parent")):
        return None
    names = Names(ids)
    names.add_aliases(zip(cells.column("name"), ids, strict=False))
    above: list[str] = []
    levels = []
    for id, parent in zip(ids, parents, strict=True):
        found = names.find(parent) if parent else None
        while above and above[-1] != found:
            above.pop()
        if found and not above:
            return None
        levels.append(len(above))
        above.append(id)
    return levels if any(levels) else None


def _id_levels(cells: Cells) -> list[int] | None:
    """Ids such as 1 and 1.1 are an outline only if the upper rows are no work of their own."""
    levels = _coded_levels(cells.column("id"))
    return levels if levels and _rolls_up(cells, levels) else None


def _plain_levels(cells: Cells) -> list[int] | None:
    """A mine's "Level" is a place. An outline's starts at the top, and goes down one step at a time."""
    texts = cells.column("level")
    levels = [int(text) for text in texts if text.isdecimal() and len(text) < 3]
    steps = {after - before for before, after in pairwise(levels)}
    is_outline = len(levels) == len(texts) and max(steps, default=0) == 1 and levels[0] == min(levels) <= 1
    return levels if is_outline and _rolls_up(cells, levels) else None


def _rolls_up(cells: Cells, levels: list[int]) -> bool:
    """Whether each upper row has no duration, or no resources and one that spans the longest of several under it."""
    outline, rows = Outline(levels, [""] * len(levels)), list(cells.rows)
    if any(outline.is_summary(place) and cells.text(row, "rate") for place, row in enumerate(rows)):
        return False
    lengths = [figure_in(cells.text(row, "duration")) for row in rows]
    timed = [place for place, row in enumerate(rows) if outline.is_summary(place) and cells.text(row, "duration")]
    under = {place: [lengths[leaf] for leaf in outline.leaves(place)] for place in timed}
    spans = all(lengths[place] >= max(under[place]) and not cells.text(rows[place], "uses") for place in timed)
    return not timed or (spans and any(len(each) > 1 and lengths[place] <= sum(each) for place, each in under.items()))


def _indented_levels(cells: Cells) -> list[int] | None:
    """Both programs indent what they paste. Stray spaces are told from that by being irregular."""
    for field in (field for field in ("name", "id") if field in cells.table.columns):
        column, sheet = cells.table.columns[field], cells.table.sheet.rows
        if not any(str(sheet[row][column])[:1].isspace() for row in cells.rows if len(sheet[row]) > column):
            continue
        raw = [str(sheet[row][column]) if cells.rows[row][column] else "" for row in cells.rows]
        indents = [len(text) - len(text.lstrip()) for text in raw]
        steps = {after - before for before, after in pairwise(indents) if after > before}
        if len(steps) != 1 or (step := steps.pop()) < 2 or min(indents) < indents[0]:
            continue
        if any((indent - indents[0]) % step for indent in indents):
            continue
        summaries = _summaries(cells, indents)
        indented = [text for text, indent in zip(raw, indents, strict=True) if indent > indents[0]]
        is_padded = all(text != text.rstrip() for text in indented)
        is_pasted = (step == MS_PROJECT_INDENT or " " in cells.table.title(field)) and not is_padded
        if all(cells.text(row, "uses") for row in summaries) and len(indented) == len(summaries):
            continue
        if any(cells.text(row, "rate") for row in summaries):
            continue
        if not any(cells.text(row, "duration") for row in summaries):
            return indents
        # A summary lasts as long as its only child.
        if is_pasted and (len(indented) > 1 or cells.text(summaries[0], "duration") == _under(cells, summaries[0])):
            return indents
    return None


def _under(cells: Cells, summary: int) -> str:
    return cells.text(next(row for row in cells.rows if row > summary), "duration")


def _summaries(cells: Cells, levels: list[int]) -> list[int]:
    return [row for row, (own, below) in zip(cells.rows, pairwise(levels), strict=False) if below > own]


def _is_title(cells: Cells, row: int) -> bool:
    """Without ids, a bare name may be work whose duration was forgotten. A title is set off, or written as one."""
    name = cells.text(row, "name")
    return row + 1 in cells.rows and (row - 1 not in cells.rows or name.isupper() or name.endswith(":"))


def _sections(cells: Cells) -> list[int] | None:
    """A row heads those under it if it is marked as a summary, has only a name, or is one of P6's nameless bands."""
    names = cells.column("name")
    has_bands = cells.table.title("id").casefold() == "activity id" and any(names) and not names[0]

    def is_heading(row: int) -> bool:
        if cells.text(row, "summary").lower() in YES:
            return True
        if not cells.text(row, "name"):
            return has_bands and not cells.text(row, "after") and not cells.text(row, "uses")
        return sum(map(bool, cells.rows[row])) == 1 and ("id" in cells.table.columns or _is_title(cells, row))

    if not has_bands and "summary" not in cells.table.columns and all(cells.column("duration") or [""]):  # plain work
        return None
    levels = [0]  # from the bottom up: of several headings in a row, the first is the highest
    for row in reversed(cells.rows):
        levels.append(levels[-1] - 1 if is_heading(row) else 0)
    return levels[:0:-1] if any(levels) else None


def _levels_by_dates(cells: Cells, spans: Spans) -> list[int] | None:
    """Smartsheet's CSV loses its outline. A summary has no resources, and spans exactly the staffed rows under it."""
    uses, links = cells.column("uses"), cells.column("after")
    if not spans or not links or not any(uses):
        return None
    ends, levels = list(range(1, len(spans) + 1)), [0] * len(spans)
    for place in reversed(range(len(spans))):
        if uses[place] or not (own := spans[place]):
            continue
        end, first, last = place + 1, datetime.max, datetime.min
        while end < min(len(spans), place + MOST_ROWS_SPANNED) and ((first, last) != own or end < place + 3):
            if not (span := spans[end]) or span[0] < own[0] or span[1] > own[1]:
                break
            end, first, last = ends[end], min(first, span[0]), max(last, span[1])
        inside = range(place + 1, end)
        # Work that merely runs beside the others has the same predecessors as the first of them.
        is_beside = bool(inside) and links[place] == links[inside[0]] != ""
        if (
            (first, last) == own
            and len(inside) > 1
            and not is_beside
            and all(uses[at] or ends[at] > at + 1 for at in inside)
        ):
            ends[place] = end
            levels[place + 1 : end] = [level + 1 for level in levels[place + 1 : end]]
    return levels if any(levels) else None
