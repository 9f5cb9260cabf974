"""A table's links: from its predecessors or successors, their types and lags, or a sheet of relationships."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from majorant import limits
from majorant.errors import Problem, shown
from majorant.formats.source import Document, check_count
from majorant.formats.tables.cells import NOTHING, Cells
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.headers import LINKS, RULES
from majorant.formats.tables.heading_rows import find_table
from majorant.formats.tables.lists import LINK_TYPES, TYPE, linked_id, read_links
from majorant.formats.tables.names import Names
from majorant.formats.tables.sheets import Sheet, headings_in
from majorant.formats.tables.units import is_elapsed, share_of
from majorant.model.cycles import find_cycles
from majorant.model.plan import Activity, Link, Plan

Links = list[list[str | Document]]  # by row, the links that lead to it

DETAILS = ("link", "lag", "max_lag")  # the columns that describe a row's links
ENDS = {"S": "start|начало|anfang|début|comienzo|inicio", "F": "finish|end|окончание|конец|ende|fin"}
END = "|".join(ENDS.values())
TYPE_IN_WORDS = re.compile(rf"({END})[ _–-]*(?:to|à|a)?[ _–-]*({END})(?: \(\w\w\))?", re.IGNORECASE)
LINK_TYPE_LIST = re.compile(rf"(?:(?:(?:PR_)?(?:{TYPE})|{TYPE_IN_WORDS.pattern})[,;| ]*+)++", re.IGNORECASE)


def table_links(cells: Cells, ids: Sequence[str], names: Names, sheets: Sequence[Sheet], unit: str | None) -> Links:
    """`unit` is that of a plain lag, if not the plan's."""
    rows = {id: row for row, id in enumerate(ids)}
    read = partial(read_links, ids=names, cells=cells, unit=unit)
    links: Links = [[] for _ in ids]
    related = list(_relationships(sheets, cells, names, unit))
    for field in [] if related else cells.table.fields_like("after"):
        has_details = any(field.replace("after", detail) in cells.table.columns for detail in DETAILS)
        for own, row in zip(links, cells.rows, strict=True):
            if found := cells.read(row, field, read):
                own += _with_details(found, cells, row, field.removeprefix("after"), unit) if has_details else found
    for own, row in zip(links, cells.rows, strict=True) if "max_lag" in cells.table.columns else ():
        if not cells.text(row, "after") and not own and cells.text(row, "max_lag").lower() not in NOTHING:
            cells.refuse(row, "max_lag", BadCell("has no link in its row. Put it beside the predecessor."))
    check_count(sum(map(len, links)), "links", limits.LINKS)
    if not related and "before" in cells.table.columns:
        related = list(_successors(cells, ids, names, links, unit))
    for place, successor, link in related:
        if successor in rows:
            links[rows[successor]].append(link)
        else:
            cells.fault(
                "unknown_activity", f'{place}: the successor "{successor}" is not in the plan. Add or remove it.'
            )
    return links


def join_rows_of_links(cells: Cells) -> None:
    """An activity's further links may each have a row under it, which otherwise is empty or repeats it."""
    columns = [cells.table.columns[field] for field in ("after", *DETAILS) if field in cells.table.columns]
    keys = cells.column("id") or cells.column("name")
    if "after" not in cells.table.columns or (all(keys) and len(set(keys)) == len(keys)):
        return
    own: list[str] = []
    for row, texts in list(cells.rows.items()):
        is_same = own and all(text in ("", own[at]) for at, text in enumerate(texts) if at not in columns)
        is_told_apart = "id" not in cells.table.columns and cells.text(row, "duration")  # by its number
        if is_same and not is_told_apart and own[columns[0]] and texts[columns[0]]:
            for at in columns:
                own[at] = f"{own[at] or '-'};{texts[at] or '-'}"
            del cells.rows[row]
        else:
            own = texts


def _with_details(
    links: list[str | Document], cells: Cells, row: int, suffix: str, unit: str | None
) -> list[str | Document]:
    """With the type and lag of their own columns: one for all the row's links, or one for each."""
    field = f"lag{suffix}"
    plain, unit = unit, cells.table.units.get(field, unit)
    each = partial(_one_for_each, count=len(links))

    def type(text: str) -> Document:
        return {} if text.lower() in NOTHING else {"type": read_link_type(text)}

    def lag(text: str) -> Document:
        if text.lower() in NOTHING or text == "0":
            return {}
        length = f"{'-' * (text[0] == '-')}{cells.number(text.strip('+-% '))}%" if text[-1] == "%" else None
        return {"lag": length or cells.length(text, unit)} | (
            {"elapsed": True} if is_elapsed(f"{text} {unit or ''}") else {}
        )

    types = cells.read(row, f"link{suffix}", lambda text: [*map(type, each(text))]) or [{}] * len(links)
    lags = cells.read(row, field, lambda text: [*map(lag, each(text))]) or [{}] * len(links)
    links = [
        (link if isinstance(link, dict) else {"activity": link}) | kind | wait if kind or wait else link
        for link, kind, wait in zip(links, types, lags, strict=True)
    ]
    return cells.read(row, f"max_lag{suffix}", partial(with_max_lags, links=links, cells=cells, unit=plain)) or links


def with_max_lags(text: str, links: list[str | Document], cells: Cells, unit: str | None) -> list[str | Document]:
    """A link is elapsed as a whole, so its lag and its maximum lag must agree in that."""
    unit, limited = cells.table.units.get("max_lag", unit), list(links)
    for place, item in enumerate(_one_for_each(text, len(links))):
        if item.lower() not in NOTHING:
            link = own if isinstance(own := links[place], dict) else {"activity": own}
            elapsed = is_elapsed(f"{item} {unit or ''}")
            if link.get("lag") and elapsed != bool(link.get("elapsed")):
                raise BadCell("and the link's lag are not both elapsed, or both working time. Write them alike.")
            limited[place] = link | {"max_lag": cells.length(item, unit)} | ({"elapsed": True} if elapsed else {})
    return limited


def _one_for_each(text: str, count: int) -> list[str]:
    items = [text] if count == 1 else [item.strip() for item in re.split("[;|]" if ";" in text else "[,|]", text)]
    if len(items) not in (1, count):
        raise BadCell(f"does not match the row's {count} links. Give one for each, or one for all.")
    return items * (count // len(items))


def _successors(
    cells: Cells, ids: Sequence[str], names: Names, links: Links, unit: str | None
) -> Iterator[tuple[str, str, str | Document]]:
    """Beside predecessors, only those that name an activity of the plan which does not list them."""
    stated = {(linked_id(link), id) for id, own in zip(ids, links, strict=True) for link in own}
    for row, id in zip(cells.rows, ids, strict=True):
        found = cells.read(row, "before", partial(read_links, ids=names, cells=cells, unit=unit)) or []
        for link in _with_details(found, cells, row, "", unit) if found and not stated else found:
            if not stated or (linked_id(link) in names.exact and (id, linked_id(link)) not in stated):
                yield cells.place(row), linked_id(link), link | {"activity": id} if isinstance(link, dict) else id


def _relationships(
    sheets: Sequence[Sheet], plan: Cells, names: Names, unit: str | None
) -> Iterator[tuple[str, str, str | Document]]:
    """As P6 exports them, one a row."""
    tables = (find_table(sheet, LINKS) for sheet in sheets)
    for table in (table for table in tables if table and {"from", "to"} <= table.columns.keys()):
        # Without types, it could as well be another list of activities, with its predecessors.
        if "link" not in table.columns and (
            any(plan.column("after")) or sum(map(bool, table.titles)) > len(table.columns)
        ):
            continue
        cells = Cells(table, plan.options)
        if longest := headings_in(table.titles, RULES).get("max_lag"):
            cells.assign("max_lag", longest[1], longest[0].unit)
        for row in cells.rows:
            source, target, kind = (cells.text(row, field) for field in ("from", "to", "link"))
            link = {
                "activity": names.find(source) or source,
                "type": read_link_type(kind) or "FS",
                "lag": cells.read(row, "lag", partial(cells.length, unit=table.units.get("lag", unit))),
            }
            limited = cells.read(row, "max_lag", partial(with_max_lags, links=[link], cells=cells, unit=unit))
            yield table.place(row), names.find(target) or target, limited[0] if limited else link
        plan.problems += cells.problems


def read_link_type(text: str) -> str:
    """From `SS`, `НН`, P6's `PR_SS` or "Start to Start". Other text is left for the plan's reader to refuse."""
    kind = text.upper().removeprefix("PR_")
    if words := TYPE_IN_WORDS.fullmatch(text):
        return "".join("S" if word.lower() in ENDS["S"].split("|") else "F" for word in words.groups())
    return LINK_TYPES.get(kind) or "".join(re.findall(r"\b[FS]", kind)) or kind


def resolve_percent_lags(links: Links, ids: Sequence[str], durations: Sequence[object]) -> None:
    """MS Project's `3SS+50%` is half the predecessor's duration."""
    shares = [link for each in links for link in each if isinstance(link, dict) and str(link.get("lag"))[-1:] == "%"]
    of = dict(zip(ids, durations, strict=True)) if shares else {}
    for link in shares:
        if (percent := re.fullmatch(r"(-?)(\d+\.?\d*)%", str(link["lag"]))) and (whole := of.get(linked_id(link))):
            link["lag"] = percent[1] + share_of(whole, Decimal(percent[2]) / 100)


def cycles_by_row(cells: Cells, ids: Sequence[str], links: Links) -> Iterator[Problem]:
    """The plan would name a cycle by its ids alone, which in a table may be no more than the rows' numbers."""
    places = {id: place for place, id in enumerate(ids)}
    if all(places.get(linked_id(link), -1) < place for place, own in enumerate(links) for link in own):
        return
    plain = {(link, id) for id, own in zip(ids, links, strict=True) for link in own if isinstance(link, str)}
    # Two activities that list each other by plain id are a contour.
    two_way = {(first, second) for first, second in plain if (second, first) in plain and first != second}
    activities = {
        id: Activity(id, 0, after=tuple(Link(other) for other in map(linked_id, own) if (other, id) not in two_way))
        for id, own in zip(ids, links, strict=True)
    }
    rows = list(cells.rows)
    for cycle in find_cycles(Plan(activities)):
        where = ", ".join(f"{shown(id)} is in {cells.place(rows[places[id]])}" for id in cycle.activities[:12])
        yield Problem(cycle.code, f"{cycle.message} {where}.", cycle.activities)
