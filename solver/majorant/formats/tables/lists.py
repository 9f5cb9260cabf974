"""Cells that hold lists: links such as `3FS+2d`, and resources such as `Crew[200%]`."""

import re
from typing import Any

from majorant.errors import InputError, shown
from majorant.formats.json_text import parse_json
from majorant.formats.source import Document
from majorant.formats.tables.cells import NOTHING, Cells
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.names import Names
from majorant.formats.tables.units import in_single_words, unit_named

# MS Project's codes in English and Russian, and then in German, French and Spanish.
CODES = ("FS SS FF SF", "ОН НН ОО НО", "EA AA EE AE", "FD DD FF DF", "FC CC FF CF")
LINK_TYPES = {code: type for codes in CODES for code, type in zip(codes.split(), CODES[0].split(), strict=True)}
TYPE = "|".join(LINK_TYPES)
LAG = r"(?P<lag>[+\-−]? ?[\d.,:]++ ?(?P<unit>[^\W\d]++\.?|e?%)?(?: ?[\d.,]++ ?[^\W\d]++)*+\??)"
LINK_FORMS = [
    re.compile(rf"(?P<id>.+?)(?:[ :(]*|-)(?P<type>{TYPE}) ?{LAG}?\)?\*?", re.IGNORECASE),
    re.compile(rf"(?P<id>.+?) ?(?P<type>)(?=[+\-−]){LAG}", re.IGNORECASE),
]
# GanttProject writes "3-FS=P-1D", or ">" for a link that may stretch.
GANTT_PROJECT_LAG = re.compile(r"(?<=-[FS]{2})[=>]P(-?)(?=\d)")
# Such as "#3", "Task 3" or "3 - Pour slab".
LABELLED = re.compile(r"(?:[#№] ?|task |activity )?(?P<id>[\w.]++)(?:(?: ?[-–:] | \()(?P<name>.+?)\)?)?", re.IGNORECASE)
OTHER_SEPARATORS = re.compile(r"[|/&]|\+(?! ?\d)| (?:and|и|und|et|y) ")
NUMBERED_LINK = re.compile(r" ?(\d++)(?:([FS]{2})([+-]\d++ ?(?:h|hrs?|d|days?))?)?")
LONGEST_LINK = 300
SEPARATOR = re.compile(r"[;\n]|,(?![^\[\],;]{0,40}\])")
# The comma of "3FS+1,5d" is a decimal mark. Without a unit, "3FS+1,5" may as well be two links.
COMMA_IN_LAG = re.compile(r"((?:[+\-−]|FS|SS|FF|SF) ?\d+),(?=\d+ ?([^\W\d]*))")
COMMA_IN_CHOICE = re.compile(r"([|:][^,;]*:? ?\d+),(?=\d+ ?[^\W\d]{0,5} ?(?:[|;]|$))")
AMOUNT = re.compile(r"(.+?) ?\[ ?([\d.,]+) ?(%?)([^\[\]]*)\]")
SKILL = re.compile(r"\b(?:skill|навык) ?: ?", re.IGNORECASE)
COUNT = re.compile(r"(?:any |любые )?(\d{1,4}) (?:of|из|[x×х]) ", re.IGNORECASE)
SAME_AS = re.compile(r" \(?(?:same as|тот же что|как у) ", re.IGNORECASE)
CHOICE = re.compile(r"(.+?) ?: ?([\d.,]+ ?[^\W\d]*)")


def json_in(text: str) -> Any:
    """For what the planners' shorthand cannot say, a cell may hold the field's JSON."""
    try:
        return parse_json(text)
    except InputError as error:
        raise BadCell(f"is not valid JSON ({error})") from None


def is_json(text: str) -> bool:
    return text.startswith(('["', "[{", "{"))


def split_list(text: str, names: Names) -> list[str]:
    """A name may itself have a comma in it."""
    items: list[str] = []
    for piece in [text] if names.find(text) else re.split(r"[;\n]", text):
        items += [piece] if "," not in piece or names.find(piece.strip()) else _joined(SEPARATOR.split(piece), names)
    return [stripped for item in items if (stripped := item.strip())]


def _joined(items: list[str], names: Names) -> list[str]:
    joined: list[str] = []
    for item in items:
        if (
            joined
            and item[:1] == " "
            and item.strip() not in names.exact
            and names.find(f"{joined[-1]},{item}".strip())
        ):
            joined[-1] += f",{item}"
        else:
            joined.append(item)
    return joined


def read_links(text: str, ids: Names, cells: Cells, unit: str | None = None) -> list[str | Document]:
    """A lag in percent is left as text that ends in `%`."""
    if text in ids.exact:
        return [text]
    if ids.are_whole_numbers and (numbered := _numbered_links(text, ids, cells)):
        return numbered
    if is_json(text):
        links = json_in(text)
        return links if isinstance(links, list) else [links]
    if text.lower() in NOTHING and not ids.find(text):
        return []

    def mark(comma: re.Match[str]) -> str:
        is_decimal = unit_named(comma[2]) or (not comma[2] and (";" in text or cells.decimal_mark == ","))
        return comma[0] if not is_decimal or ids.find(_item_before(comma)) else f"{comma[1]}."

    items = split_list(COMMA_IN_LAG.sub(mark, text) if "," in text else text, ids)
    return [link for item in items for link in _links(item, ids, cells, unit)]


def _numbered_links(text: str, ids: Names, cells: Cells) -> list[str | Document] | None:
    """The commonest kind of cell, such as `3,4SS+2 days`, read quickly. None for any other."""
    links: list[str | Document] = []
    for found in map(NUMBERED_LINK.fullmatch, text.replace(";", ",").split(",")):
        if not found or found[1] not in ids.exact:
            return None
        link = {"activity": found[1], "type": found[2]}
        links.append(link | {"lag": cells.length(found[3])} if found[3] else link if found[2] else found[1])
    return links


def linked_id(link: object) -> str:
    """The activity that a link names."""
    return str(link.get("activity") if isinstance(link, dict) else link)


def lag_of(link: object) -> object:
    """0 for any but a number or text, since a cell may hold any JSON."""
    lag = link.get("lag") if isinstance(link, dict) else 0
    return lag if isinstance(lag, int | float | str) else 0


def _item_before(comma: re.Match[str]) -> str:
    return re.split(r"[,;]", comma.string[max(0, comma.end() - LONGEST_LINK) : comma.end() - 1])[-1].strip()


def _links(item: str, ids: Names, cells: Cells, unit: str | None) -> list[str | Document]:
    if found := ids.find(item):
        return [found]
    spaced = " ".join(item.split())
    if "P" in spaced:
        spaced = GANTT_PROJECT_LAG.sub(lambda lag: lag[1] or "+", spaced)
    if spaced.count(" ") > 1 or not spaced.isascii():
        spaced = in_single_words(spaced)
    forms = [form for pattern in LINK_FORMS if len(spaced) < LONGEST_LINK and (form := pattern.fullmatch(spaced))]
    for form in forms:
        # A mistyped "drill-3" is not "drill" with a lead of 3.
        if (found := ids.find(form["id"])) and (form["type"] or form["unit"] or "+" in form["lag"]):
            return [_link(found, form, cells, unit)]
    if len(parts := [part.strip() for part in OTHER_SEPARATORS.split(spaced)]) > 1 and all(parts):
        links = [link for part in parts for link in _links(part, ids, cells, unit)]
        if "|" in spaced or all(linked_id(link) in ids.exact for link in links):
            return links
    labelled = len(spaced) < LONGEST_LINK and LABELLED.fullmatch(spaced)
    if labelled and (found := ids.find(labelled["id"])) and ids.find(labelled["name"] or found) == found:
        return [found]
    if all(words := [ids.find(word) for word in spaced.split()]):
        return [word for word in words if word]
    # Where the comma is the decimal mark, Excel turns "2,3" into a number. It would do the same to "2,30".
    pair = item.split(".")
    if len(pair) == 2 and ids.are_whole_numbers and ids.exact.issuperset(pair) and f"{pair[1]}0" not in ids.exact:
        return [*pair]
    if not ids.are_all:
        form_meant = next(filter(_is_plainly_a_link, forms), None)
        return [_link(form_meant["id"], form_meant, cells, unit) if form_meant else item]
    # The plan's reader says that it is unknown, and what was probably meant.
    typed = [form for form in forms if form["type"].isupper() or form["unit"]]
    return [_link(typed[0]["id"], typed[0], cells, unit) if typed else item]


def _is_plainly_a_link(form: re.Match[str]) -> bool:
    """Whether a type or lag can be told from the id without knowing the ids: not in "ACCESS" or "level-2w"."""
    id, kind = form["id"], form["type"]
    if form["unit"] and not unit_named(form["unit"]):
        return False
    if kind and kind.upper() not in f"{CODES[0]} {CODES[1]}".split() and not id.isdecimal():
        return False  # as in "bay AA"
    if not kind:
        return "+" in form["lag"] or bool(form["unit"] and (id.isdecimal() or form.end("id") < form.start("lag")))
    if form["lag"] and form["lag"][0].isdecimal() and form.end("type") == form.start("lag") and not form["unit"]:
        return False  # as in "pump SS1"
    is_apart = form.end("id") < form.start("type")
    return is_apart or id.isdecimal() or (kind.isupper() and (id[-1].isdecimal() or id[-1].islower()))


def _link(predecessor: str, form: re.Match[str], cells: Cells, plain_unit: str | None) -> Document:
    link: Document = {"activity": predecessor, "type": LINK_TYPES.get(form["type"].upper(), "FS")}
    unit = unit_named(form["unit"] or "") or ""
    if unit.endswith("%"):
        number = form["lag"].replace(" ", "").replace("−", "-").rstrip("eE%?")
        link["lag"] = f"{'-' * number.startswith('-')}{cells.number(number.lstrip('+-'))}%"
    elif form["lag"]:
        try:
            link["lag"] = cells.length(form["lag"], plain_unit)
        except BadCell as bad:
            raise BadCell(f"has the lag {shown(form['lag'])}, which {bad}", bad.code) from None
    if unit.startswith("e"):
        link["elapsed"] = True
    return link


def read_uses(
    text: str, resources: Names, cells: Cells, materials: dict[str, None], unit: str | None = None
) -> list[str | Document]:
    """An amount may be a fraction here. A quantity such as `Cement[5 tons]` is a material, and holds nothing."""
    if text in resources.exact:
        return [text]
    if is_json(text):
        listed = json_in(text)
        return listed if isinstance(listed, list) else [listed]
    uses: list[str | Document] = []
    marked = COMMA_IN_CHOICE.sub(r"\1.", text) if "|" in text and len(text) < 10 * LONGEST_LINK else text
    for item in [] if text.lower() in NOTHING else split_list(marked, resources):
        quantity = len(item) < LONGEST_LINK and not resources.find(item) and AMOUNT.fullmatch(item)
        if not quantity:
            uses.append(_use(item, resources, cells, unit))
        elif quantity[4].strip():
            materials[quantity[1]] = None
        else:
            use = _use(quantity[1], resources, cells, unit)
            amount = float(cells.number(quantity[2])) / (100 if quantity[3] else 1)
            uses.append((use if isinstance(use, dict) else {"resource": use}) | {"amount": amount})
    return uses


def _use(text: str, resources: Names, cells: Cells, unit: str | None) -> str | Document:
    """One resource, or a choice such as `2 of a|b|c`, `skill:welding` or `jig-1|jig-2 same as tack`."""
    if ("|" not in text and not SKILL.search(text)) or resources.find(text):
        return resources.find_or_add(text)
    use: Document = {}
    if count := COUNT.match(text):
        use["count"], text = int(count[1]), text[count.end() :]
    if tie := SAME_AS.search(text):
        other = text[tie.end() :]
        use["same_as"], text = other.removesuffix(")") if "(" in tie[0] else other, text[: tie.start()]
    if skill := SKILL.match(text):
        return {"skill": text[skill.end() :].strip(), **use}
    options = [
        (option, CHOICE.fullmatch(option[:LONGEST_LINK])) for option in map(str.strip, text.split("|")) if option
    ]
    choices = {
        resources.find_or_add(timed[1] if timed else option): timed and cells.length(timed[2], unit)
        for option, timed in options
    }
    return {"one_of": choices if any(timed for _, timed in options) else list(choices), **use}
