"""An XER file's tables: %T names one, %F its columns, %R is a row and %E the end."""

import re
from collections import defaultdict
from collections.abc import Container

from majorant import limits
from majorant.formats.record import Record
from majorant.formats.source import check_count, refusal

Tables = defaultdict[str, list[Record]]

RECORD_END = re.compile(r"\n(?=%[TFR]\t|%E)")
# Other tables are only noted as present: they can be most of a file.
READ = frozenset(["PROJECT", "SCHEDOPTIONS", "CALENDAR", "PROJWBS", "RSRC", "RSRCRATE", "TASK", "TASKPRED", "TASKRSRC"])


def read_tables(text: str, wanted: Container[str]) -> Tables:
    tables: Tables = defaultdict(list)
    if "\n%E" not in text:
        raise refusal("The XER file is cut off: its last line, %E, is missing. Export it again from P6.")
    check_count(text.count("\n%"), "rows", 2 * limits.LINKS)
    name = ""
    columns: list[str] = []
    for line, content in records(text):
        if content.startswith("%R"):
            if not columns:
                raise refusal(f"line {line}: a row comes before its table's columns (%F). The XER file is damaged.")
            rows = tables[name]
            if name in wanted:
                rows.append(row_in(columns, content, line))
            if name == "TASK":
                check_count(len(rows))
        elif content.startswith("%T"):
            name, columns = content[2:].strip().upper(), []
        elif content.startswith("%F"):
            columns = columns_in(content)
        elif content.startswith("%E"):
            break
    return tables


def records(text: str) -> list[tuple[int, str]]:
    """A value with a line break in it runs on to the next line."""
    records = []
    line = 1
    for content in RECORD_END.split(text):
        records.append((line, content))
        line += content.count("\n") + 1
    return records


def columns_in(content: str) -> list[str]:
    return [column.strip() for column in content.lower().rstrip().split("\t")[1:]]


def row_in(columns: list[str], content: str, line: int) -> Record:
    values = content.rstrip("\r\n").replace('""', '"').split("\t")[1:]
    if len(values) * 2 < len(columns) or any(value.strip() for value in values[len(columns) :]):
        raise refusal(
            f"line {line}: the row has {len(values)} values for {len(columns)} columns. "
            "The XER file is damaged: export it again from P6."
        )
    return Record(dict(zip(columns, values, strict=False)), line)
