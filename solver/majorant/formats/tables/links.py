"""A table's links: from its predecessors or successors, or a sheet of relationships, and through summary rows."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from majorant import limits
from majorant.formats.outline import Outline, RowLink
from majorant.formats.source import Document, check_count
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.headers import LINKS
from majorant.formats.tables.lists import LINK_TYPES, Names, read_links
from majorant.formats.tables.sheets import Sheet, find_table

Links = list[list[str | Document]]  # by row, the links that lead to it


def table_links(cells: Cells, ids: Sequence[str], other_sheets: Sequence[Sheet]) -> Links:
    names = Names(filter(None, ids))
    names.add_aliases((name, id) for name, id in zip(cells.column("name"), ids, strict=False) if name and id)
    rows = {id: row for row, id in enumerate(ids)}
    related = list(_relationships(other_sheets, cells, names))
    if related:
        links: Links = [[] for _ in ids]
    else:
        links = [cells.read(row, "after", lambda text: read_links(text, names, cells)) or [] for row in cells.rows]
        check_count(sum(map(len, links)), "links", limits.LINKS)
    if not related and not any(links):
        for row, id in zip(cells.rows, ids, strict=True):
            for link in cells.read(row, "before", lambda text: read_links(text, names, cells)) or []:
                turned = link | {"activity": id} if isinstance(link, dict) else id
                related.append((cells.table.place(row), linked_id(link), turned))
    for place, successor, link in related:
        if successor in rows:
            links[rows[successor]].append(link)
        else:
            cells.fault(
                "unknown_activity", f'{place}: the successor "{successor}" is not in the plan. Add or remove it.'
            )
    return links


def _relationships(sheets: Sequence[Sheet], plan: Cells, names: Names) -> Iterator[tuple[str, str, str | Document]]:
    """As P6 exports them, one a row."""
    tables = (find_table(sheet, LINKS) for sheet in sheets)
    for table in (table for table in tables if table and {"from", "to", "link"} <= table.columns.keys()):
        cells = Cells(table, plan.options)
        for row in cells.rows:
            source, target, kind = (cells.text(row, field) for field in ("from", "to", "link"))
            link = {
                "activity": names.find(source) or source,
                "type": read_link_type(kind) or "FS",
                "lag": cells.read(row, "lag", partial(cells.length, unit=table.units.get("lag"))),
            }
            yield table.place(row), names.find(target) or target, link
        plan.problems += cells.problems


def read_link_type(text: str) -> str:
    """From `SS`, `НН`, P6's `PR_SS` or "Start to Start". Other text is left for the plan's reader to refuse."""
    kind = text.upper().removeprefix("PR_")
    return LINK_TYPES.get(kind) or "".join(re.findall(r"\b[FS]", kind)) or kind


def resolve_percent_lags(links: Links, ids: Sequence[str], durations: Sequence[object]) -> None:
    """MS Project's `3SS+50%` is half the predecessor's duration."""
    of = dict(zip(ids, durations, strict=True))
    for link in (link for each in links for link in each if isinstance(link, dict)):
        if (percent := re.fullmatch(r"(-?)([\d.]+)%", str(link.get("lag")))) and (whole := of.get(linked_id(link))):
            share = Decimal(percent[2]) / 100
            parts = re.findall(r"(\d[\d.]*)([smhd]?)", f"{whole:f}" if isinstance(whole, float) else str(whole))
            link["lag"] = percent[1] + "".join(f"{Decimal(number) * share:f}{unit}" for number, unit in parts)


def through_summaries(links: Links, ids: Sequence[str], outline: Outline) -> Links:
    if not any(map(outline.is_summary, range(len(ids)))):
        return links
    rows = {id: row for row, id in enumerate(ids)}
    result: Links = [[] for _ in ids]
    details: list[str | Document] = []
    known: list[RowLink] = []
    for row, each in enumerate(links):
        for link in each:
            detail = link if isinstance(link, dict) else {}
            kind = str(detail.get("type", "FS")).upper()
            if linked_id(link) in rows and kind in ("FS", "SS", "FF", "SF"):
                is_lead = str(detail.get("lag")).startswith("-")
                known.append(RowLink(rows[linked_id(link)], row, kind, is_lead, len(details)))
                details.append(link)
            else:
                result[outline.leaves(row)[0]].append(link)
    for row_link in outline.between_leaves(known, float):
        link, source = details[row_link.detail], ids[row_link.predecessor]
        unchanged = link == source and known[row_link.detail] == row_link
        result[row_link.successor].append(
            link if unchanged else (link if isinstance(link, dict) else {}) | {"activity": source}
        )
    return result


def linked_id(link: object) -> str:
    """The activity that a link names."""
    return str(link.get("activity") if isinstance(link, dict) else link)
