"""What a workbook's cells show and the library that reads it leaves out: errors, missing values and indents."""

import re
from collections.abc import Iterator, Mapping
from html import unescape

from majorant.formats.tables.sheets import NO_VALUE

Place = tuple[int, int]  # row and column, from 0

INDENT = "   "  # as MS Project pastes one level
DEEPEST_INDENT = 64
ATTRIBUTE = re.compile(rb"""(\w++)\s*+=\s*+["']([^"']*+)""")
SHEET = re.compile(rb"<(?:\w++:)?sheet\s[^<>]*+")
RELATIONSHIP = re.compile(rb"<(?:\w++:)?Relationship\s[^<>]*+")
FORMULA = re.compile(rb"<(?:\w++:)?f[\s>/]")
CELL_START = re.compile(rb"<(?:\w++:)?c(?=[\s>/])")
VALUE = re.compile(rb"<(?:\w++:)?v(?:\s[^<>/]*+)?>([^<]++)")
REFERENCE = re.compile(rb"([A-Z]{1,3})(\d{1,7})")


class Marks:
    """`parts` are the archive's, by their names in lower case."""

    def __init__(self, parts: Mapping[str, bytes]) -> None:
        book = parts["xl/workbook.xml"]
        relationships = map(_attributes, RELATIONSHIP.findall(parts.get("xl/_rels/workbook.xml.rels", b"")))
        paths = {each.get(b"Id"): each.get(b"Target", b"").decode(errors="replace").lower() for each in relationships}
        self._sheets = {
            unescape(sheet.get(b"name", b"").decode(errors="replace")): parts.get(
                "xl/" + paths.get(sheet.get(b"id"), "").lstrip("/").removeprefix("xl/"), b""
            )
            for sheet in map(_attributes, SHEET.findall(book))
        }
        self._awaits_calculation = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
        self._indents = _indents(parts.get("xl/styles.xml", b""))

    def put_into(self, rows: list[list[object]], sheet: str) -> None:
        content = self._sheets.get(sheet, b"")
        for (row, column), text in self._faults(content):
            rows.extend([] for _ in range(len(rows), row + 1))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        for (row, column), depth in self._indented(content):
            if row < len(rows) and column < len(rows[row]) and isinstance(cell := rows[row][column], str) and cell:
                rows[row][column] = INDENT * depth + cell

    def _faults(self, content: bytes) -> Iterator[tuple[Place, str]]:
        if b't="e"' not in content and b"</f>" not in content and b":f>" not in content:
            return
        formulas: dict[Place, bytes] = {}
        for cell in CELL_START.split(content)[1:]:
            if (b't="e"' in cell or FORMULA.search(cell)) and (place := _place(tag := cell.partition(b">")[0])):
                value = found[1] if (found := VALUE.search(cell)) else b""
                if b't="e"' in tag:
                    yield place, value.decode(errors="replace") if value.startswith(b"#") else "#VALUE!"
                elif value or b't="str"' in tag or b't="inlineStr"' in tag:  # its result may be empty text
                    formulas[place] = value
                else:
                    yield place, NO_VALUE
        # Programs that cannot calculate store 0 for every formula, and ask the spreadsheet to do it on opening.
        if self._awaits_calculation and set(formulas.values()) == {b"0"}:
            yield from ((place, NO_VALUE) for place in formulas)

    def _indented(self, content: bytes) -> Iterator[tuple[Place, int]]:
        if self._indents:
            for tag, style in re.findall(rb'<(?:\w++:)?c( r="\w++") s="(\d++)"', content):
                if style in self._indents and (place := _place(tag)):
                    yield place, self._indents[style]


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8].upper())))


def _attributes(tag: bytes) -> dict[bytes, bytes]:
    return dict(ATTRIBUTE.findall(tag[:2000]))


def _place(tag: bytes) -> Place | None:
    found = REFERENCE.fullmatch(_attributes(tag).get(b"r", b""))
    return (int(found[2]) - 1, column_number(found[1]) - 1) if found and int(found[2]) else None


def _indents(styles: bytes) -> dict[bytes, int]:
    """By the number of each cell style that has one."""
    formats = re.split(rb"<(?:\w++:)?xf[\s>/]", b"".join(styles.split(b"cellXfs")[1:2]))[1:]
    found = ((number, re.search(rb'indent="([1-9]\d?)"', each)) for number, each in enumerate(formats))
    return {b"%d" % number: min(int(indent[1]), DEEPEST_INDENT) for number, indent in found if indent}
