"""From a table to updates: a row for each update, or a status sheet with a row for each activity."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from majorant import limits
from majorant.document import check_updates
from majorant.document.fields import UPDATES as UPDATE_TYPES
from majorant.errors import InputError, Problem
from majorant.formats.options import ReadOptions
from majorant.formats.source import Document, check_count, refusal
from majorant.formats.tables.cells import Cells, text_of
from majorant.formats.tables.dates import from_serial, is_date
from majorant.formats.tables.headers import UPDATES
from majorant.formats.tables.lists import Names, split_list, tidy_ids
from majorant.formats.tables.sheets import find_table, open_sheets

TYPES = {
    spelling: kind
    for kind, spellings in {
        "duration": "длительность оценка",
        "started": "start начата начато начало",
        "progress": "ход выполнение прогресс",
        "finished": "finish done complete completed завершена завершено окончание",
        "down": "breakdown поломка простой",
        "up": "repaired исправен отремонтирован",
    }.items()
    for spelling in spellings.split()
}
TIMES = ("at", "until", "start", "resumes")
IDS = ("activity", "from", "to")
UPDATE_NUMBER = re.compile(r"(?:update (\d+)|the update)")


def read_update_table(content: str | bytes, options: ReadOptions) -> list[Document]:
    sheets = open_sheets(content, UPDATES, options.sheet)
    found = (find_table(sheet, UPDATES) for sheet in (sheets[:1] if options.sheet else sheets))
    tables = [table for table in found if table and table.columns.keys() & {"type", "activity"}]
    if not tables:
        raise refusal(
            'No updates were found in this file. Give JSON, or a table with the headings "type", "activity" and "at", '
            'or with "id" and any of "actual start", "actual finish" and "remaining".'
        )
    cells = Cells(max(tables, key=lambda table: "type" in table.columns), options)
    check_count(len(cells.rows), "updates", limits.UPDATES_PER_LIST)
    parsers = _parsers(cells)
    placed = [(row, update) for row in cells.rows for update in _updates(cells, row, parsers)]
    cells.raise_any()
    times = [(update, field) for _, update in placed for field in TIMES if field in update]
    if any(is_date(update[field]) for update, field in times):
        for update, field in times:
            update[field] = from_serial(update[field])

    def by_row(problem: Problem) -> Problem:
        if not (number := UPDATE_NUMBER.match(problem.message)):
            return problem
        place = cells.table.place(placed[int(number[1] or 1) - 1][0])
        return Problem(problem.code, place + problem.message[number.end() :], problem.activities)

    try:
        return check_updates([update for _, update in placed])
    except InputError as error:
        raise InputError(*map(by_row, error.problems)) from None


def _parsers(cells: Cells) -> dict[str, Callable[[str], object]]:
    tidied = tidy_ids({text for field in IDS for text in cells.column(field)})
    default = (cells.options.unit or "")[:1] or None
    units = cells.table.units
    return {
        **dict.fromkeys(IDS, lambda text: tidied.get(text, text)),
        **dict.fromkeys(("resource", "name", "link"), str),
        **dict.fromkeys(("uses", "after", "before"), lambda text: split_list(text, Names(()))),
        **dict.fromkeys((*TIMES, "started", "finished"), cells.moment),
        **{field: partial(cells.length, unit=units.get(field, default)) for field in ("duration", "remaining", "lag")},
    }


def _updates(cells: Cells, row: int, parsers: dict[str, Callable[[str], object]]) -> Iterator[Document]:
    fields = {field: value for field, parse in parsers.items() if (value := cells.read(row, field, parse)) is not None}
    known = set(cells.table.columns.values())
    titled = enumerate(zip(cells.table.titles, cells.rows[row], strict=False))
    if meta := {text_of(title): text for column, (title, text) in titled if text and column not in known}:
        fields["meta"] = meta
    if "type" not in cells.table.columns:
        yield from _status(fields)
        return
    kind = cells.text(row, "type").lower()
    kind = TYPES.get(kind, kind)
    if kind == "added":
        whole: Document = {
            field: fields.pop(field) for field in ("name", "duration", "after", "uses") if field in fields
        }
        fields["activity"] = {"id": fields.get("activity"), **whole}
    elif "resource" in fields and kind in UPDATE_TYPES and "uses" in UPDATE_TYPES[kind].record.fields:
        fields["uses"] = [fields.pop("resource")]
    fields.pop("name", None)  # there for the reader's eye
    yield {"type": kind or None, **fields}


def _status(fields: Document) -> Iterator[Document]:
    about: Document = {field: fields[field] for field in ("activity", "meta") if field in fields}
    as_of = {"at": fields["at"]} if "at" in fields else {}
    if "started" in fields:
        yield {"type": "started", "at": fields["started"], **about}
    if "finished" in fields:
        yield {"type": "finished", "at": fields["finished"], **about}
    elif "remaining" in fields and ("started" in fields or "duration" not in fields):
        yield {"type": "progress", "remaining": fields["remaining"], **as_of, **about}
    elif "duration" in fields:
        yield {"type": "duration", "duration": fields["duration"], **as_of, **about}
