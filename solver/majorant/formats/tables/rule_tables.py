"""Which of a workbook's sheets hold its rules. Any other is left to the search for the activities."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from majorant.errors import listed, shown
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.source import refusal
from majorant.formats.tables.headers import ORDERS, PLAN, PLAN_SETTINGS, RULES, SHEETS, STEPS, Vocabulary, folded
from majorant.formats.tables.heading_rows import find_table, with_both_heading_rows, with_names
from majorant.formats.tables.rule_spellings import ORDER_SHEETS, SETTINGS_SHEETS, TEMPLATE_SHEETS
from majorant.formats.tables.rule_spellings import SHEETS as SPELLINGS
from majorant.formats.tables.sheets import Sheet, Table, headings_in, text_of

KINDS = {name: kind for kind, (names, _) in SPELLINGS.items() for name in (kind, *names.split("|"))}
KINDS |= dict.fromkeys(ORDER_SHEETS.split("|"), "orders") | dict.fromkeys(SETTINGS_SHEETS.split("|"), "settings")
# A sheet needs one column of each group. A bare list of places or materials may only feed a drop-down.
NEEDED = {
    "orders": ("id", "due priority"),
    "resources": ("id name",),
    "capacities": ("resource", "capacity", "from to calendar"),
    "changeovers": ("resource", "from"),
    "travel": ("resource", "from"),
    "calendars": ("id", "days closed_from"),
    "locations": ("id name", "capacity calendar"),
    "materials": ("id name", "stock limit"),
    "deliveries": ("material", "at", "amount"),
}


class RuleTables(NamedTuple):
    tables: dict[str, Table]  # by kind
    settings: Sheet | None
    others: list[Sheet]  # with that of the resources, which may only give capacities


def rule_tables(sheets: Sequence[Sheet], options: ReadOptions, notes: Notes) -> RuleTables:
    """A sheet that the user has chosen comes first, and holds the work."""
    tables, settings = _templates_and_orders(sheets, options.columns()), None
    for sheet in sheets[bool(options.sheet) :] if len(sheets) > 1 else ():
        kind = KINDS.get(folded(sheet.name or ""))
        if not kind or any(table.sheet is sheet for table in tables.values()) or not any(map(any, sheet.rows)):
            continue
        if kind == "settings":
            settings = settings or (sheet if any(headings_in(row, PLAN_SETTINGS) for row in sheet.rows) else None)
            continue
        table = find_table(sheet, ORDERS if kind == "orders" else SHEETS[kind])
        missing = [group for group in NEEDED[kind] if not table or table.columns.keys().isdisjoint(group.split())]
        if kind not in ("changeovers", "travel") and holds_work(find_table(sheet, PLAN)):
            continue
        if table and not missing and kind not in tables:
            tables[kind] = table
        else:
            wanted = " or ".join(listed([field]) for field in missing[0].split()) if missing else ""
            cause = f"it has no column {wanted}" if missing else f"another already holds the {kind}"
            notes.add("sheet_not_read", f"The sheet {{}} was not read, since {cause}.", sheet.name)
    taken = [settings, *(table.sheet for kind, table in tables.items() if kind != "resources")]
    return RuleTables(tables, settings, [sheet for sheet in sheets if not any(sheet is each for each in taken)])


def mention_other_sheets(found: RuleTables, notes: Notes) -> None:
    """In a workbook of orders, a table under an unknown name may be a rule that is being lost."""
    for sheet in (sheet for sheet in found.others if folded(sheet.name or "") not in KINDS):
        if sum(sum(map(bool, row)) > 1 for row in sheet.rows) > 1:
            message = f"These sheets were not read: {{}}. The rules stand on sheets named {listed([*NEEDED], 20)}."
            notes.add("sheet_not_read", message, sheet.name)


def holds_work(table: Table | None) -> bool:
    """Whether its rows have durations or rates."""
    rules = headings_in(table.titles, RULES) if table else {}
    return table is not None and ("duration" in table.columns or ("rate" in rules and _has_steps(table, rules)))


def _has_steps(table: Table, rules: Collection[str]) -> bool:
    return "quantity" in rules or "template" in table.columns


def orders_table(sheet: Sheet, columns: Collection[tuple[str, str]]) -> Table | None:
    """A table whose rows each name a template, and are no work of their own."""
    table = find_table(sheet, with_own_columns(ORDERS, sheet, columns))
    if not table or "template" not in table.columns or table.columns.keys().isdisjoint(("id", "name", "location")):
        return None
    return None if holds_work(find_table(sheet, STEPS)) else table


def _templates_and_orders(sheets: Sequence[Sheet], columns: Collection[tuple[str, str]]) -> dict[str, Table]:
    """They are known by each other, whatever their sheets are called: the orders name the templates."""
    found = [orders_table(sheet, columns) for sheet in sheets] if len(sheets) > 1 else []
    candidates = sorted(filter(None, found), key=lambda table: -len(table.columns))
    for sheet in sheets if candidates else ():
        vocabulary = with_own_columns(STEPS, sheet, columns)
        steps = find_table(sheet, vocabulary)
        steps = steps and with_names(with_both_heading_rows(steps, vocabulary))
        # Rows that name their orders are already written out for each.
        if not steps or "template" not in steps.columns or "order" in headings_in(steps.titles, RULES):
            continue
        for orders in candidates if holds_work(steps) and steps.columns.keys() & {"id", "name"} else ():
            is_plain = folded(steps.title("template")) in ("template", "шаблон")
            if is_plain or not _templates_in(steps).isdisjoint(_templates_in(orders)):
                return {"templates": steps, "orders": orders}
    _refuse_half_a_pair(sheets, has_orders=bool(candidates))
    return {}


def _refuse_half_a_pair(sheets: Sequence[Sheet], *, has_orders: bool) -> None:
    """Unless another sheet holds the work, the templates would be taken for it."""
    sheet = next((each for each in sheets if folded(each.name or "") in TEMPLATE_SHEETS.split("|")), None)
    if sheet is None or any(holds_work(find_table(each, PLAN)) for each in sheets if each is not sheet):
        return
    place = f"sheet {shown(sheet.name)}"
    if has_orders:
        raise refusal(f'{place}: templates need the headings "Template", "Step", and "Duration" or "Rate".')
    if find_table(sheet, STEPS):
        raise refusal(f'{place}: no orders name these templates. Add a sheet with the headings "Order" and "Template".')


def with_own_columns(vocabulary: Vocabulary, sheet: Sheet, columns: Collection[tuple[str, str]]) -> Vocabulary:
    """With those of the user's columns that this sheet has."""
    titles = {folded(text_of(cell)) for row in sheet.rows[:20] for cell in row} | {""} if columns else set()
    return vocabulary.with_columns(each for each in columns if folded(each[1]) in titles and vocabulary.knows(each[0]))


def _templates_in(table: Table) -> set[str]:
    column, rows = table.columns["template"], table.sheet.rows[table.heading_row + 1 :]
    return {folded(text_of(row[column])) for row in rows if column < len(row)} - {""}
