"""An XER file whose rows are changed in place. Whatever is not changed is written back byte for byte."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import count

from majorant.formats.p6.tables import READ, columns_in, read_tables, records, row_in
from majorant.formats.record import Record
from majorant.formats.text import MARKS

Value = str | int | float | datetime | None

EDITED = READ | {"UDFTYPE", "UDFVALUE", "CURRTYPE"}
# A table that the file lacks goes before this one, since P6 reads a table only after those that it refers to.
COMES_BEFORE = {"UDFTYPE": "PROJECT", "CALENDAR": "TASK"}
NAMES_AN_ACTIVITY = ("task_id", "pred_task_id")
NEW = 0  # the line of a row that is not in the file
UNUSUAL_LETTERS = re.compile(r"[^\x00-\x7f\ufeff\ufffd]{1,20}")


class XerFile:
    def __init__(self, data: bytes, as_read: str, encoding: str | None) -> None:
        """`as_read` is the text that the plan was read from, and `encoding` the option that it was read with."""
        # One file may mix code pages, so its bytes are not decoded, unless they must be.
        self._wide = _wide_encoding(data)
        text = data.decode(self._wide or "ascii", "surrogateescape")
        self._text = text if "\n" in text else text.replace("\r", "\r\n")
        sample = found[0] if (found := UNUSUAL_LETTERS.search(as_read)) else ""
        encodings = filter(None, (encoding, "cp1252", "cp1251", "utf-8"))
        self._encodings = [name for name in encodings if _fits(sample, name, data)]
        self.tables = read_tables(self._text, EDITED)
        self.removed: set[str] = set()  # by `task_id`: these go with every row that names them
        currency = self._text.partition("\n")[0].rstrip().rpartition("\t")[2]
        marks = (row["decimal_symbol"] for row in self.tables["CURRTYPE"] if row["curr_short_name"] == currency)
        self._decimal_mark = next(marks, "") or "."
        self._numbers: dict[str, Iterator[int]] = {}

    def set(self, row: Record, **values: Value) -> None:
        row.fields.update((column, self._spelled(value)) for column, value in values.items())

    def update(self, row: Record, **values: Value) -> None:
        """As `set`, for what P6 works out itself: a column that the file lacks is not added."""
        self.set(row, **{column: value for column, value in values.items() if column in row.fields})

    def add(self, table: str, key: str | None = None, **values: Value) -> Record:
        """`key` is the column that numbers the table's rows."""
        row = Record(dict.fromkeys(self.tables[table][0].fields, "") if self.tables[table] else {}, NEW)
        if key:
            if table not in self._numbers:
                taken = (int(each[key]) for each in self.tables[table] if each[key].isdecimal())
                self._numbers[table] = count(max(taken, default=0) + 1)
            self.set(row, **{key: next(self._numbers[table])})
        self.set(row, **values)
        self.tables[table].append(row)
        return row

    def text(self, words: str) -> str:
        """A name in the file's own encoding, and on one line."""
        words = " ".join(words.split())
        if self._wide or words.isascii():
            return words
        self._encodings = [name for name in self._encodings if _fits(words, name)] or self._encodings
        return words.encode(next(iter(self._encodings), "utf-8"), "replace").decode("ascii", "surrogateescape")

    def to_bytes(self) -> bytes:
        ending = "\r" if self._text.partition("\n")[0].endswith("\r") else ""
        lines = (line + ending if is_new else line for line, is_new in self._lines())
        return "\n".join(lines).encode(self._wide or "ascii", "surrogateescape")

    def _spelled(self, value: Value) -> str:
        if isinstance(value, datetime):
            return f"{value:%Y-%m-%d %H:%M}"
        if isinstance(value, float):
            return f"{value + 0:.8f}".rstrip("0").rstrip(".").replace(".", self._decimal_mark)
        return "" if value is None else str(value)

    def _lines(self) -> Iterator[tuple[str, bool]]:
        """Each with whether it still needs its line ending."""
        sections: list[tuple[str, list[tuple[int, str]]]] = [("", [])]
        for line, content in records(self._text):
            if content.startswith(("%T", "%E")) and sections[-1][0] != "%E":
                sections.append((content[2:].strip().upper() if content[1] == "T" else "%E", []))
            sections[-1][1].append((line, content))
        missing = [name for name, rows in self.tables.items() if rows and name not in dict(sections)]
        missing.sort(key=lambda name: name == "UDFVALUE")
        for name, contents in sections:
            for new in [new for new in missing if name in (COMES_BEFORE.get(new), "%E")]:
                missing.remove(new)
                yield f"%T\t{new}", True
                yield from self._table(new, [(NEW, "%F")])
            if len(contents) < 2 or name in ("", "%E") or not contents[1][1].startswith("%F"):
                yield from ((content, False) for _, content in contents)
            else:
                yield contents[0][1], False
                yield from self._table(name, contents[1:])

    def _table(self, name: str, contents: list[tuple[int, str]]) -> Iterator[tuple[str, bool]]:
        (_, heading), *old_rows = contents
        columns, rows = columns_in(heading), self.tables.get(name, []) if name in EDITED else []
        known = set(columns)
        more = list(dict.fromkeys(key for row in rows for key in row.fields if key not in known and row[key]))
        yield ("\t".join([heading.rstrip(), *more]), True) if more else (heading, False)
        by_line = {row.line: row for row in rows}
        naming = [place + 1 for place, column in enumerate(columns) if column in NAMES_AN_ACTIVITY]
        for line, content in old_rows:
            values = content.rstrip("\r\n").split("\t")
            if self.removed and any(values[place].strip() in self.removed for place in naming if place < len(values)):
                continue
            if name not in EDITED or not content.startswith("%R"):
                yield content, False
            elif row := by_line.get(line):
                old = row_in(columns, content, line).fields
                is_same = old == row.fields and not more
                yield (content, False) if is_same else (_line(row, [*columns, *more], old, values[1:]), True)
        yield from ((_line(row, [*columns, *more], {}, []), True) for row in rows if row.line == NEW)
        rows[:] = [row for row in rows if row.line != NEW]  # a table may stand in the file twice


def _line(row: Record, columns: list[str], old: dict[str, str], as_written: list[str]) -> str:
    values = [row.fields.get(column, "") for column in columns]
    spelled = (
        as_written[place] if value == old.get(column) else value.replace('"', '""')
        for place, (column, value) in enumerate(zip(columns, values, strict=True))
    )
    return "\t".join(["%R", *spelled])


def _fits(words: str, encoding: str, data: bytes | None = None) -> bool:
    """Whether the encoding can spell the words, and does so in `data`."""
    with suppress(UnicodeError):
        spelled = words.encode(encoding)
        return data is None or spelled in data
    return False


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if the file is in one. An XER file begins with plain letters."""
    marked = next((name for mark, name in MARKS if data.startswith(mark) and name != "utf-8"), None)
    return marked or {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0))
