"""Which columns hold the rules. In ordinary tables, Priority, Rate or Order may mean something else."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from majorant import limits
from majorant.errors import shown
from majorant.formats.notes import Notes
from majorant.formats.options import flag
from majorant.formats.source import Document
from majorant.formats.tables.cells import NO_DATE, NOTHING, Cells
from majorant.formats.tables.dates import from_serial, is_date
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.headers import RULES, Vocabulary, folded
from majorant.formats.tables.names import Known, Names
from majorant.formats.tables.remarks import PLAINLY_A_TOTAL
from majorant.formats.tables.rule_cells import read_flows, read_quantity
from majorant.formats.tables.sheets import Table, headings_in

T = TypeVar("T")
V = TypeVar("V")

MONEY = re.compile(r"[$€£₽₸]|\b(cost|price|amount|usd|eur|gbp|стоим|цена|сумма|руб)")
WEIGHT = re.compile(r"weight|вес")
MS_PROJECTS_PRIORITY = 500  # its default, on a scale to 1,000 that orders its levelling
BASELINE = {"baseline_start", "baseline_finish"}


def offered_columns(table: Table, vocabulary: Vocabulary) -> dict[str, tuple[int, str | None]]:
    """By field, each column under a rule's heading that nothing else is read from, with the unit that it names."""
    taken = set(table.columns.values())
    free = ["" if at in taken or vocabulary.heading(title) else title for at, title in enumerate(table.titles)]
    found = headings_in(free, RULES).items()
    return {field: (at, heading.unit) for field, (heading, at) in found if not vocabulary.is_settled(field)}


def take_rates(cells: Cells, vocabulary: Vocabulary, *, are_steps: bool = False) -> None:
    """A quantity and a setup count only beside a rate. A template's steps may leave the quantity to their orders."""
    offered = offered_columns(cells.table, vocabulary)
    if "rate" in offered and (are_steps or "quantity" in {*offered, *cells.table.columns}):
        cells.assign("rate", *offered["rate"])
        if not is_a_pace(cells):
            cells.assign("rate", None)
    for field in ("quantity", "setup") if "rate" in cells.table.columns else ():
        if field in offered:
            cells.assign(field, *offered[field])


def is_a_pace(cells: Cells) -> bool:
    """A rate that stands beside its row's duration or dates, or in a table of costs, is a price."""
    rated = [row for row in cells.rows if _says(cells, row, "rate")]
    rated = [row for row in rated if not PLAINLY_A_TOTAL.fullmatch(next(filter(None, cells.rows[row])))]
    timed = [row for row in rated if _says(cells, row, "duration") or _says(cells, row, "finish")]
    title = folded(cells.table.title("rate"))
    others = (str(each) for at, each in enumerate(cells.table.titles) if at not in cells.table.columns.values())
    texts = [title, *cells.column("rate"), *(others if title == "rate" else ())]
    is_priced = any(MONEY.search(text.lower()) for text in texts)
    return 2 * len(timed) < len(rated) and not is_priced


def take_other_rules(cells: Cells, vocabulary: Vocabulary, known: Known, notes: Notes) -> None:
    """Once the ids, links and amounts have their columns."""
    for field, place in offered_columns(cells.table, vocabulary).items():
        if field in ("rate", "quantity", "setup", "order"):
            continue
        cells.assign(field, *place)
        tests: dict[str, Callable[[], bool]] = {
            "priority": lambda: are_weights(cells, notes),
            "family": lambda: _are_ids(cells.column("family")),
            "kind": lambda: _are_ids(cells.column("kind")),
            "skill": lambda: bool(known.skills.exact),
        }
        if field in tests and not tests[field]():
            cells.assign(field, None)
    flows = [field for field in ("consumes", "produces") if not vocabulary.is_settled(field)]
    if not known.lists_materials and not _are_handed_on(cells):
        for field in flows:
            cells.assign(field, None)


def take_orders(cells: Cells, vocabulary: Vocabulary, orders: Names) -> None:
    """Only a column that names the rows of a sheet of orders. It may also group the routings."""
    for column, title in enumerate(cells.table.titles if orders.exact and not vocabulary.is_settled("order") else ()):
        heading = RULES.heading(title)
        is_headed = (heading and heading.field == "order") or folded(str(title)) == "job"
        if is_headed and any(map(orders.find, filter(None, cells.texts_in(column)))):
            cells.table = cells.table._replace(columns=cells.table.columns | {"order": column})
            return


def are_weights(cells: Cells, notes: Notes) -> bool:
    """Whether the priorities are numbers that weigh lateness, and not words or MS Project's scale."""
    title = cells.table.title("priority")
    texts = {text for text in cells.column("priority") if text.lower() not in NOTHING}
    if WEIGHT.search(folded(title)):
        return True
    numbers = _all_read(texts, lambda text: float(cells.number(text)))
    has_dues = any(cells.column("due"))
    if numbers is None or not all(
        0.001 <= each <= limits.PRIORITY and each != MS_PROJECTS_PRIORITY for each in numbers
    ):
        if has_dues and len(texts) > 1:
            message = f"{shown(title)} does not affect the schedule. To weigh lateness, write numbers such as 1 and 5."
            notes.add("priority_not_read", message)
        return False
    if has_dues and set(numbers) - {1}:
        message = (
            f"{shown(title)} was read as a weight of lateness, so 2 matters more than 1. If that is meant, head it "
            f'"Priority weight". If 1 is the most urgent, rewrite the numbers, or give {flag("column", "priority=")}.'
        )
        notes.add("priority_is_a_weight", message)
    return True


def add_baselines(work: dict[int, Document], cells: Cells, *, has_dates: bool) -> set[str]:
    """Gives the fields that were used: none unless every baseline is a start and a finish on the plan's clock."""
    if not cells.table.columns.keys() >= BASELINE:
        return set()

    def span(row: int) -> Document:
        start = cells.moment(cells.text(row, "baseline_start"), cells.table.units.get("baseline_start"))
        finish = cells.deadline(cells.text(row, "baseline_finish"), cells.table.units.get("baseline_finish"))
        ends = [from_serial(start), from_serial(finish, is_deadline=True)] if has_dates else [start, finish]
        if any(end is None or is_date(end) != has_dates for end in ends) or _is_reversed(*ends):
            raise BadCell("is no baseline.")
        return dict(zip(("start", "finish"), ends, strict=True))

    rows = [row for row in work if any(cells.text(row, field).lower() not in NO_DATE for field in BASELINE)]
    if (spans := _all_read(rows, span)) is None:
        return set()
    for row, baseline in zip(rows, spans, strict=True):
        work[row]["baseline"] = baseline
    return BASELINE


def _is_reversed(start: object, finish: object) -> bool:
    if isinstance(start, int | float) and isinstance(finish, int | float):
        return finish < start
    return is_date(start) and str(finish)[:19] < str(start)[:19]


def _are_handed_on(cells: Cells) -> bool:
    """With no sheet of materials there is no stock, so all that is consumed must be produced."""
    names = Names(())

    def materials(field: str) -> set[str] | None:
        flows = _all_read(filter(None, cells.column(field)), lambda text: read_flows(text, cells, names.find_or_add))
        return None if flows is None else {name for flow in flows if isinstance(flow, dict) for name in flow}

    taken, given = materials("consumes"), materials("produces")
    return bool(taken and given and taken <= given)


def are_quantities(cells: Cells, field: str) -> bool:
    return _all_read(filter(None, cells.column(field)), lambda text: read_quantity(text, cells)) is not None


def _are_ids(texts: Iterable[str]) -> bool:
    return all(len(text) <= limits.ID_LENGTH and text.isprintable() and text[:1] != "#" for text in texts)


def _says(cells: Cells, row: int, field: str) -> bool:
    return cells.text(row, field).lower() not in NOTHING


def _all_read(items: Iterable[T], read: Callable[[T], V]) -> list[V] | None:
    """None if any cannot be read."""
    try:
        return list(map(read, items))
    except BadCell:
        return None
