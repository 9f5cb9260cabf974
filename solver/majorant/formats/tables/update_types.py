"""From one row of a table to its updates, by the row's type."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from majorant.document import kinds
from majorant.document.fields import THINGS, UPDATES
from majorant.document.records import Field
from majorant.formats.source import Document
from majorant.formats.tables.cells import NO, YES
from majorant.formats.tables.columns import FLAGS, Parser
from majorant.formats.tables.names import Names
from majorant.formats.tables.units import is_elapsed
from majorant.formats.tables.update_cells import UpdateCells
from majorant.formats.tables.update_row import Row

TYPES = {
    spelling: type
    for type, spellings in {
        **dict.fromkeys(UPDATES, ""),
        "duration": "длительность оценка",
        "started": "start начата начато начало",
        "progress": "ход выполнение прогресс",
        "paused": "pause пауза приостановлена приостановлено",
        "finished": "finish done complete completed завершена завершено окончание",
        "down": "breakdown поломка простой",
        "up": "repaired исправен отремонтирован",
        "added": "add добавлена добавлено добавлен",
        "changed": "change изменена изменено изменен изменён",
        "removed": "remove удалена удалено удален удалён",
        "committed": "commit baseline утвержден утверждён утверждено",
        "archived": "archive архив архивировано",
    }.items()
    for spelling in (type, *spellings.split())
}
TYPE_SPELLINGS = Names(TYPES)
CLEAR = ("(clear)", "(очистить)")
# In a "changed" row these could mean "clear it" or "leave it". Databases export an empty cell as NULL.
UNCLEAR = ("none", "null", "нет")
# A list, choice or amount. A comma alone may be part of one resource's name.
USES_NOTATION = re.compile(r"[;|\[]")
LAGS = ("lag", "max_lag")
COMMON_FIELDS = UPDATES["clock"].record.fields
# With no activity, a row is about the first of these that it names, and the others describe that.
SUBJECTS = ("order", "material", "resource", "location", "calendar")


def type_named(text: str) -> str:
    """Text that names no type is left as it is."""
    return TYPES.get(TYPE_SPELLINGS.find(text) or "", text)


def row_update(type: str, row: Row, cells: UpdateCells) -> Document:
    """An added activity's links are still as its row gives them."""
    if type in ("added", "changed", "removed"):
        return _edit(type, row, cells)
    if type not in UPDATES:
        return {"type": type or None}  # the check of its shape names the types
    update = {"type": type, **_fields(row, UPDATES[type].record.fields.values(), cells)}
    if type == "linked" and (elapsed := {is_elapsed(row.text(lag)) for lag in LAGS if update.get(lag)}) - {False}:
        if len(elapsed) > 1:
            row.refuse("max_lag", "and the lag are not both elapsed, or both working time. Write them alike.")
        update.setdefault("elapsed", True)
    row.refuse_unread(type)
    return _with_meta(update, row.rest())


def status_updates(row: Row, cells: UpdateCells) -> Iterator[Document]:
    """The reports in one row of a status sheet."""
    fields = {name: field for type in ("duration", "progress") for name, field in UPDATES[type].record.fields.items()}
    about = _fields(row, [fields["activity"], *(COMMON_FIELDS[name] for name in COMMON_FIELDS if name != "at")], cells)
    actuals = _fields(row, [Field("started", kinds.TIME), Field("finished", kinds.TIME)], cells)
    reports: list[Document] = [{"type": type, "at": at} for type, at in actuals.items()]
    if "finished" not in actuals:
        is_running = row.column_for("remaining") and (actuals or not row.column_for("duration"))
        type, names = ("progress", ("remaining", "resumes", "at")) if is_running else ("duration", ("duration", "at"))
        if not is_running and row.column_for("done"):
            reports.append({"type": "progress", **_fields(row, map(fields.__getitem__, ("done", "at")), cells)})
        elif is_running or row.column_for("duration"):
            reports.append({"type": type, **_fields(row, map(fields.__getitem__, names), cells)})
    # A column of several resources is taken for the plan's own, copied with the activity.
    if reports and reports[0]["type"] != "duration" and row.column_for("uses") == "resource":
        reports[0] |= _fields(row, [fields["uses"]], cells)
    about = _with_meta(about, row.rest())
    return (report | about for report in reports)


def _fields(row: Row, fields: Iterable[Field], cells: UpdateCells) -> Document:
    values = {}
    for field in fields:
        parse = cells.parser(field)
        if (
            field.name == "uses"
            and row.column_for("uses") == "resource"
            and not USES_NOTATION.search(row.text("resource"))
        ):
            parse = partial(_one_resource, cells=cells)
        values[field.name] = row.read(field.name, parse, literal=field.required and field.kind == kinds.ID)
    return {name: value for name, value in values.items() if value is not None}


def _one_resource(text: str, cells: UpdateCells) -> list[str]:
    return [cells.resource(text)]


def _edit(type: str, row: Row, cells: UpdateCells) -> Document:
    """An activity, an order or another of the plan's things is added, changed or removed."""
    subject = _subject(row)
    is_named_only = row.column_for(subject, literal=True) == "name"
    column = "activity" if subject == "order" and not row.column_for("order") else subject
    id = row.read(column, cells.parser(Field(column, kinds.ID)), literal=True)
    update: Document = {"type": type, subject: id}
    parsers = cells.activity if subject == "activity" else _parsers(THINGS[subject].fields, cells)
    if type == "added":
        update[subject] = {"id": id, **({"name": id} if is_named_only else {}), **row.read_all(parsers)}
    elif type == "changed":
        update["set"] = _changes(row, {field: parse for field, parse in parsers.items() if field != "before"})
    if subject == "activity" and type != "removed":
        _join_columns(update["activity" if type == "added" else "set"], row, cells, is_new=type == "added")
    update |= _fields(row, COMMON_FIELDS.values(), cells)
    has_meta = subject in ("activity", "order")
    row.refuse_unread(type, descriptions_too=type == "changed" or (type == "added" and not has_meta))
    if type == "added" and has_meta:
        return update | {subject: _with_meta(update[subject], row.rest())}
    return _with_meta(update, row.rest())


def _join_columns(fields: Document, row: Row, cells: UpdateCells, *, is_new: bool) -> None:
    """Into the activity's fields that take several: its links, its uses and its baseline."""
    if fields.get("after"):
        fields["after"] = row.read("max_lag", partial(cells.with_max_lags, links=fields["after"])) or fields["after"]
    elif row.column_for("max_lag"):
        row.refuse("max_lag", "has no link in its row. Put it beside the predecessor.")
    if skills := fields.pop("skill", None):
        if not is_new and "uses" not in fields:
            row.refuse("skill", "would replace all that the activity uses. Write all of it under uses.")
        fields["uses"] = [*(fields.get("uses") or ()), *skills]
    if ends := {end: fields.pop(f"baseline_{end}") for end in ("start", "finish") if f"baseline_{end}" in fields}:
        fields["baseline"] = ends if any(time is not None for time in ends.values()) else None


def _subject(row: Row) -> str:
    """Beside an activity, a resource or calendar is one that it uses."""
    is_a_use = USES_NOTATION.search(row.text(row.column_for("resource")))
    if is_a_use or row.column_for("duration") or row.column_for("rate"):
        return "activity"
    if row.column_for("activity"):
        return "order" if row.column_for("template") and not row.column_for("order") else "activity"
    return next(filter(row.column_for, SUBJECTS), "activity")


def _parsers(fields: Mapping[str, Field], cells: UpdateCells) -> dict[str, Parser]:
    return {name: cells.parser(field) for name, field in fields.items() if name != "id"}


def _changes(row: Row, parsers: Mapping[str, Parser]) -> Document:
    changes: Document = {}
    for field, parse in parsers.items():
        column = row.column_for(field, literal=True)
        word = row.text(column).lower()
        if word in CLEAR:
            changes[field] = row.read(field, lambda _: None)
        elif column and word in UNCLEAR and not (field in FLAGS and word in NO):
            row.refuse(column, "could clear the field or keep it. Write (clear), or leave the cell empty.", "ambiguous")
        elif column and field == "milestone" and word in YES | NO:
            row.refuse(column, 'does not change a milestone. Write "start" or "finish", or set the duration.')
        else:
            changes |= row.read_all({field: parse})
    return changes


def _with_meta(document: Document, cells: Document) -> Document:
    return document | {"meta": cells | document.get("meta", {})} if cells else document
