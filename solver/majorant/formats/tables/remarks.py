"""Which of a table's rows are totals and remarks, and no work."""

import re
from collections.abc import Collection

from majorant.formats.notes import Notes
from majorant.formats.tables.cells import NOTHING, Cells
from majorant.formats.tables.faults import ERROR
from majorant.formats.tables.units import figure_in

WORDS = r"(?:(?:grand |sub ?-?|sous-)?total[es]?|sum|suma|итого|всего|(?:gesamt|zwischen)?summe|(?:ins)?gesamt)"
TOTAL = re.compile(rf"({WORDS})\b.{{0,40}}", re.IGNORECASE)
# Unlike "Total station survey", these can only be totals.
PLAINLY_A_TOTAL = re.compile(
    rf"(?:[\w ]{{1,40}} )?{WORDS}"
    r"(?: (?:project|duration|days|hours|time|cost|work|effort|labou?r|général|general)){0,4}"
    r"(?: (?:for|of|по) .+| \(\w+\))? ?:?",
    re.IGNORECASE,
)
MOST_ROWS_SUMMED = 1000
PROSE = re.compile(r":|\.$")


def drop_remarks(cells: Cells, notes: Notes, kept: Collection[int] = ()) -> None:
    """Comments, totals, and lines of prose that stand apart under the table. The rows in `kept` are none of these."""
    length = next(filter(cells.table.columns.__contains__, ("duration", "finish")), "duration")
    last_work = next((row for row in reversed(cells.rows) if cells.text(row, length) or row in kept), 0)
    skipped = {}
    for row, texts in cells.rows.items():
        if row in kept or (row < last_work and len(texts) - texts.count("") > 1):
            continue
        first, *others = filter(None, texts)
        # Where the caller knows which rows count, another may hold several sums.
        is_sums = len(others) < 2 or (kept and not any(map(str.isalpha, "".join(others))))
        is_total = row >= last_work and is_sums and TOTAL.fullmatch(first)
        if is_total or (not others and _is_prose(cells, row, first, row > last_work)):
            skipped[row] = first
    if not kept:
        skipped |= _totals_with_figures(cells, last_work)
    references = {item.strip() for text in cells.column("after") for item in re.split("[,;]", text)} if skipped else ()
    for row, first in sorted(skipped.items()):
        if first not in references:
            notes.add("rows_skipped", "Rows that are totals or remarks were skipped: {}.", first)
            del cells.rows[row]


def _is_prose(cells: Cells, row: int, text: str, is_under_the_work: bool) -> bool:
    is_apart = row - 1 not in cells.rows or len(cells.table.sheet.rows[row]) == 1 or PROSE.search(text)
    return (text[0] == "#" and not ERROR.fullmatch(text)) or bool(is_under_the_work and " " in text and is_apart)


def _totals_with_figures(cells: Cells, last_work: int) -> dict[int, str]:
    """Anywhere in the table. They add up, or stand where no activity would."""
    ids, names = (cells.column(field) or [""] * len(cells.rows) for field in ("id", "name"))
    totals, has_both = {}, any(ids) and any(names)
    for row, id, name in zip(cells.rows, ids, names, strict=True):
        if id and name and row != last_work:
            continue
        label = name or id or next(filter(None, cells.rows[row]))
        lacks_id = "id" in cells.table.columns and not id
        is_last = row >= last_work and not (id and name)
        if PLAINLY_A_TOTAL.fullmatch(label):
            # Someone may have summed the column of links too.
            is_unlinked = cells.text(row, "after").lower() in NOTHING
            is_apart = (lacks_id and is_unlinked) or (is_last and TOTAL.match(label) and (is_unlinked or has_both))
            is_total = bool(is_apart) or ((is_unlinked or is_last) and _is_sum(cells, row))
        elif id or name:
            is_total = bool(TOTAL.match(label)) and lacks_id and cells.text(row, "after").lower() in NOTHING
        else:
            is_total = row == last_work and any(ids + names) and _is_sum(cells, row)
        if is_total:
            totals[row] = label
    return totals


def _is_sum(cells: Cells, row: int) -> bool:
    """Whether its duration is that of two or more rows just above it."""
    left = figure_in(cells.text(row, "duration"))
    for count, above in enumerate(
        (each for each in range(row - 1, max(row - MOST_ROWS_SUMMED, -1), -1) if each in cells.rows), 1
    ):
        if (left := left - figure_in(cells.text(above, "duration"))) < 1e-6:
            return count > 1 and left > -1e-6
    return False
