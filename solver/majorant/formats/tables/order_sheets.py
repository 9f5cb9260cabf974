"""A sheet of templates, with a row for each step, and a sheet with a row for each order."""

from collections import defaultdict
from copy import copy
from functools import partial
from itertools import pairwise

from majorant.formats.source import Document
from majorant.formats.tables.activity_rows import ActivityRows
from majorant.formats.tables.columns import Parser, misspelt_columns, read_meta, unknown_columns
from majorant.formats.tables.contents import Contents
from majorant.formats.tables.dating import put_on_open_calendar
from majorant.formats.tables.headers import ORDERS, STEPS
from majorant.formats.tables.links import resolve_percent_lags, table_links
from majorant.formats.tables.lists import read_links
from majorant.formats.tables.names import Known, Names, names_of
from majorant.formats.tables.resource_columns import find_resources
from majorant.formats.tables.rule_columns import are_weights, take_other_rules, take_rates
from majorant.formats.tables.rule_tables import with_own_columns
from majorant.formats.tables.side_tables import SideTable, listed_in


def read_templates(table: SideTable, known: Known, settings: Document) -> list[Document]:
    """`settings` has the plan's calendars, to which an elapsed duration adds one that is always open."""
    vocabulary = with_own_columns(STEPS, table.table.sheet, table.options.columns())
    contents = Contents(table, vocabulary, table.notes)
    table.fill_down("template")
    take_rates(table, vocabulary, are_steps=True)
    contents.settle_headings()
    take_other_rules(table, vocabulary, known, table.notes)
    find_resources(contents, has_other_links=True)
    if "after" not in table.table.columns:
        _add_column(table, "after")
    rows = ActivityRows(table, known)
    steps = dict(zip(table.rows, rows.read(), strict=True))
    members: defaultdict[str, list[int]] = defaultdict(list)
    for row in table.rows:
        if table.has(row, "template", "id" if "id" in table.table.columns else "name"):
            members[known.templates.find_or_add(table.text(row, "template"))].append(row)
    for own in members.values():
        _link_steps(table, own, steps, rows.lag_unit(list(steps.values())))
        work = {row: steps[row] for row in own}
        put_on_open_calendar(settings, list(work.values()), rows.elapsed(work))
    rows.keep_the_rest(steps, {"template"}, table.notes)
    return [{"id": id, "activities": [steps[row] for row in own]} for id, own in members.items()]


def _add_column(table: SideTable, field: str) -> None:
    width = len(table.table.titles)
    table.table = table.table._replace(titles=[*table.table.titles, field])
    table.rows = {row: [*texts[:width], ""] for row, texts in table.rows.items()}
    table.assign(field, width)


def _link_steps(table: SideTable, rows: list[int], steps: dict[int, Document], unit: str | None) -> None:
    """Gives one template's steps their ids and links. If it has no links, each step follows the one before it."""
    own, names = copy(table), Names(())
    own.rows = {row: table.rows[row] for row in rows}
    ids = [names.find_or_add(text) for text in own.column("id") or own.column("name")]
    if not any(any(own.column(field)) for field in (*own.table.fields_like("after"), "before")):
        order = list(zip(ids, rows, strict=True))
        if names.are_whole_numbers:
            order.sort(key=lambda step: (len(step[0]), step[0]))
        for (id, _), (_, row) in pairwise(order):
            own.rows[row][own.table.columns["after"]] = id
    links = table_links(own, ids, names_of(own, ids), [], unit)
    resolve_percent_lags(links, ids, [steps[row].get("duration") for row in rows])
    for row, id, after in zip(rows, ids, links, strict=True):
        steps[row] |= {"id": id, "after": after}


def read_orders(table: SideTable, known: Known, *, has_activities: bool = False) -> dict[int, Document]:
    """By row. An order needs a template, unless the workbook `has_activities` that may name it."""
    columns = table.table.columns
    if "priority" in columns and not _is_named(table, "priority") and not are_weights(table, table.notes):
        table.assign("priority", None)
    if not columns.keys() & {"id", "name"}:  # a row for each heading
        table.table = table.table._replace(columns=table.table.columns | {"id": columns["location"]})
    parsers: dict[str, Parser] = {"name": str, "priority": table.quantity, "due": table.time("due"), "meta": read_meta}
    if "template" in columns:
        parsers |= {
            "template": listed_in(known.templates, "template") if known.templates.exact else str,
            **dict.fromkeys(("repeat", "quantity"), table.quantity),
            "location": known.location,
            "family": known.family,
            "not_before": table.time("not_before"),
            "after": partial(read_links, ids=Names((), are_all=False), cells=table),
        }
    others = unknown_columns(table, {"id", *parsers}, table.notes)
    misspelt_columns(others, ORDERS, table.notes)
    orders = {}
    for row, id in table.ids().items():
        if "template" in columns and not has_activities:
            table.has(row, "template")
        order = orders[row] = {"id": known.orders.find_or_add(id), **table.values(row, parsers)}
        if extra := {title: table.rows[row][at] for title, at in others.items() if table.rows[row][at]}:
            order["meta"] = extra | order.get("meta", {})
    return orders


def _is_named(table: SideTable, field: str) -> bool:
    return any(named == field for named, _ in table.options.columns())
