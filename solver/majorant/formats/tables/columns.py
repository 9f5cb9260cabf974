"""How an activity's columns are read, and what becomes of unknown ones, in a plan's table or a table of updates."""

from collections.abc import Callable, Collection
from functools import partial

from majorant.errors import shown
from majorant.formats.notes import Notes
from majorant.formats.tables.cells import NO, NOTHING, YES, Cells, read_flag, unit_of_plan
from majorant.formats.tables.dating import TIMES
from majorant.formats.tables.headers import Vocabulary
from majorant.formats.tables.lists import is_json, json_in, read_uses
from majorant.formats.tables.names import Known
from majorant.formats.tables.rule_cells import read_flows, read_quantity, read_rate, read_skills_needed
from majorant.formats.tables.sheets import column_letters, text_of

Parser = Callable[[str], object]

FLAGS = ("resource_calendars", "interruptible", "as_late_as_possible")
HEADINGS_COMPARED = 100


def activity_parsers(
    cells: Cells, unit: Callable[[str], str | None], known: Known, materials: dict[str, None]
) -> dict[str, Parser]:
    """For every field but the id, links and calendar. `unit` gives that of a field's plain numbers.

    A quantity among the resources, such as `Cement[5 tons]`, holds nothing, and is added to `materials`.
    """
    uses = partial(read_uses, resources=known.resources, cells=cells, materials=materials, unit=unit("uses"))
    plan_unit = unit_of_plan(cells.table, cells.options) or "hours"
    flows = partial(read_flows, cells=cells, material=known.materials.find_or_add)
    return {
        **dict.fromkeys(("name", "group"), str),
        "location": known.location,
        **{field: partial(cells.length, unit=unit(field)) for field in ("duration", "tail")},
        "setup": _unless_empty(partial(cells.length, unit=unit("setup"))),
        **dict.fromkeys(("quantity", "priority"), partial(read_quantity, cells=cells)),
        "rate": partial(read_rate, cells=cells, machine=known.resources.find_or_add, unit=plan_unit),
        **dict.fromkeys(("consumes", "produces"), flows),
        "family": _unless_empty(known.family),
        "kind": _unless_empty(str),
        "order": _unless_empty(lambda text: known.orders.find(text) or text),
        "skill": partial(read_skills_needed, skills=known.skills),
        **{field: partial(cells.moment, unit=unit(field)) for field in TIMES},
        "due": partial(cells.deadline, unit=unit("due")),
        **dict.fromkeys(FLAGS, read_flag),
        "uses": lambda text: [_with_skill_found(use, known) for use in uses(text)],
        "milestone": lambda text: None if text.lower() in YES | NO else text,
        "meta": read_meta,
    }


def _unless_empty(parse: Parser) -> Parser:
    return lambda text: None if text.lower() in NOTHING else parse(text)


def _with_skill_found(use: object, known: Known) -> object:
    if isinstance(use, dict) and isinstance(skill := use.get("skill"), str):
        return use | {"skill": known.skills.find(skill) or skill}
    return use


def read_meta(text: str) -> object:
    return meta if is_json(text) and isinstance(meta := json_in(text), dict) else {"meta": text}


def unknown_columns(cells: Cells, used: Collection[str], notes: Notes, ignored: Collection[str] = ()) -> dict[str, int]:
    """The filled columns that hold none of the `used` fields, each by the key that it gets in `meta`."""
    table = cells.table
    known = {column for field, column in table.columns.items() if field in used}
    known_titles = {table.title(field).casefold() for field in table.columns if field in used}
    titles: dict[str, int] = {}
    for column, title in enumerate(map(text_of, table.titles)):
        if column not in known and title not in ignored and any(texts[column] for texts in cells.rows.values()):
            if title.casefold() in known_titles:
                place = table.place(table.heading_row, column)
                cells.fault("cell", f"{place}: there are two columns {shown(title)}. Remove or rename one.")
            title = title if title and title not in titles else f"{title or 'column'} {column_letters(column)}"
            titles[title] = column
            notes.add("unknown_columns", 'These columns do not affect the schedule, and are kept in "meta": {}.', title)
    return titles


def misspelt_columns(titles: Collection[str], vocabulary: Vocabulary, notes: Notes) -> dict[str, str]:
    """The spelling that each unknown heading may be a slip for."""
    slips = {title: meant for title in list(titles)[:HEADINGS_COMPARED] if (meant := vocabulary.nearest(title))}
    for title, meant in slips.items():
        notes.add("misspelt_column", f"The column {shown(title)} is not read. Did you mean {shown(meant)}?")
    return slips
