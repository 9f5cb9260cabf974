"""Which of a table's columns name its machines and its people."""

import re
from collections import Counter
from collections.abc import Mapping

from majorant.errors import shown
from majorant.formats.options import flag
from majorant.formats.tables.cells import NO, YES
from majorant.formats.tables.contents import NUMBER, Contents, column_flag
from majorant.formats.tables.dates import readings_of
from majorant.formats.tables.headers import IGNORED, folded
from majorant.formats.tables.hints import HINTS, MACHINES, hint_of
from majorant.formats.tables.lists import is_json
from majorant.formats.tables.names import Names
from majorant.formats.tables.units import figure_in

# A machine may be known by a number. Under any other heading for resources, a number counts them.
NUMBERS_NAME = re.compile(r"machine$|work ?cent|station|line|cell|wc|станок|arbeitsplatz")
DESCRIBES_ANOTHER = re.compile(r"type|name|desc|тип|назв|наим")
AMOUNTS = re.compile(r"(resource )?(units|amount|qty|quantity|demand|count)|crew size|количество|кол во|численность")
TOGETHER = re.compile(r" ?[+&] ?| / | (?:and|и|und|et|y) ")
MOST_WORDS_IN_A_NAME = 4


def find_resources(contents: Contents, *, has_other_links: bool) -> None:
    """At most one column of machines and one of people, since two of a kind may name the same thing twice."""
    cells = contents.cells
    if contents.vocabulary.is_settled("uses"):
        return
    if contents.may_find("uses") and len(cells.table.fields_like("uses")) == 1:
        cells.assign("uses", None)
    unread = sorted(contents.unread(), key=lambda each: each[1] is None)
    kinds = {hint_of(cells.table.title(field)) == "machine" for field in cells.table.fields_like("uses") if unread}
    for column, hint in unread:
        title = folded(contents.title(column))
        is_machines = hint_of(title) == "machine" or hint is None
        if is_machines in kinds or (kinds and (not hint or DESCRIBES_ANOTHER.search(title))):
            continue
        if _names_resources(contents, column, hint):
            contents.add("uses", column)
            kinds.add(is_machines)
            if not contents.vocabulary.heading(title):
                contents.mention(column, "resources")
    for field in cells.table.fields_like("uses"):
        _separate_pairs(contents, cells.table.columns[field])
    if not kinds and cells.table.columns.keys().isdisjoint(("rate", "skill")):
        _point_out_candidates(contents, has_other_links or any(cells.column("after")) or any(cells.column("before")))


def find_amounts(contents: Contents, capacities: Mapping[str, float | None]) -> None:
    """Where capacities are given, amounts may stand beside the resource, or in a column headed by its name."""
    cells, names = contents.cells, Names(capacities)
    uses = cells.table.columns.get("uses")
    columns = [uses, *(column for column, _ in contents.unread())] if capacities else []
    for column in [at for at in columns if at is not None and contents.mostly(at, NUMBER.fullmatch)]:
        resource = names.find(contents.title(column))
        is_beside = uses is not None and column == uses + 1 and AMOUNTS.fullmatch(folded(contents.title(column)))
        for row in cells.rows.values() if resource or is_beside else ():
            amount = row[column] if figure_in(row[column]) else ""
            if resource:
                row[column] = amount and f"{resource}[{amount}]"
            elif amount and names.find(row[column - 1]):
                row[column - 1], row[column] = f"{row[column - 1]}[{amount}]", ""
        if resource and column != uses:
            contents.add("uses", column)


def _separate_pairs(contents: Contents, column: int) -> None:
    """A cell such as "Crew + Crane" holds two if either is also named elsewhere. "Smith & Sons" alone is one."""
    texts = {text for text in set(contents.cells.texts_in(column)) if not is_json(text)}
    lists = {text: re.split(r"[;,] ?", text) for text in texts}
    parts = {item: TOGETHER.split(item) for items in lists.values() for item in items}
    named = Counter(part.casefold() for each in parts.values() for part in set(each))
    # In "Lathe 1 & 2", the second part is no name.
    pairs = {
        item: "; ".join(each)
        for item, each in parts.items()
        if len(each) > 1 and min(map(len, each)) > 1 and any(named[part.casefold()] > 1 for part in each)
    }
    for row in contents.cells.rows.values() if pairs else ():
        for item in (item for item in lists.get(row[column], ()) if item in pairs):
            row[column] = row[column].replace(item, pairs[item])
            contents.notes.add("resources_separated", "These are read as several resources, all needed: {}.", item)


def _names_resources(contents: Contents, column: int, hint: str | None) -> bool:
    if hint is None:
        return _repeats_names(contents, column) and contents.mostly(
            column, lambda text: re.search(MACHINES, folded(text))
        )
    title = folded(contents.title(column))
    is_repeated = len(set(contents.sample(column))) < len(contents.sample(column))
    may_be_numbers = is_repeated and (NUMBERS_NAME.search(title) or re.search(HINTS["id"], title))
    return hint in ("machine", "uses") and contents.mostly(column, lambda text: may_be_numbers or _is_a_name(text))


def _point_out_candidates(contents: Contents, has_links: bool) -> None:
    """With neither links nor resources, everything would run at once: an unknown column must then be settled."""
    for column, hint in contents.unread():
        if hint not in (None, "overseer", "id") or not _repeats_names(contents, column):
            continue
        title = contents.title(column)
        is_varied = len(set(contents.sample(column))) > 1
        if not has_links and hint is None and is_varied and "tail" not in contents.cells.table.columns:
            raise contents.doubt(
                f"no column is known as links or as resources, and the names under {shown(title)} may be machines or "
                f"crews. If they are, give {column_flag('uses', title)}; if not, {IGNORED}= in place of uses=."
            )
        message = "No column was read as resources, so any activities may overlap. If {} names them, give "
        contents.notes.add("no_resources", f"{message}{flag('column', 'uses=HEADING')}.", title)


def _repeats_names(contents: Contents, column: int) -> bool:
    sample = contents.sample(column)
    return len(set(sample)) < len(sample) and contents.mostly(column, _is_a_name)


def _is_a_name(text: str) -> bool:
    is_value = NUMBER.fullmatch(text) or text.lower() in YES | NO or readings_of(text)
    return not is_value and all(len(name.split()) <= MOST_WORDS_IN_A_NAME for name in re.split("[,;|]", text))
