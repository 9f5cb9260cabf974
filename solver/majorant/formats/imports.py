"""From a file's bytes to a plan, or to updates."""

import gc
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from msgspec import convert

from majorant import limits
from majorant.errors import InputError, Problem
from majorant.formats.json_text import parse_json
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.recognition import ZIP, format_of, refuse_other_kinds
from majorant.formats.source import Document, Source, check_count, refusal
from majorant.formats.text import Text, decode
from majorant.model.plan import Plan

DEFAULTS = ReadOptions()
UPDATE_NUMBER = re.compile(r"update (\d+)|the update\b")
MOST_LINES = 5 * limits.LINKS


class _UpdatesAndWarnings(NamedTuple):
    updates: list[Document]
    warnings: list[Problem]


class UpdateFile(_UpdatesAndWarnings):
    """It unpacks as its updates and its warnings."""

    places: Sequence[str] = ()  # in a table, each update's row

    @contextmanager
    def naming_rows(self) -> Iterator[None]:
        """An InputError about these updates then names their rows, in place of their numbers."""
        try:
            yield
        except InputError as error:
            raise InputError(*map(self._by_row, error.problems)) from None

    def _by_row(self, problem: Problem) -> Problem:
        number = UPDATE_NUMBER.match(problem.message)
        if not number or int(number[1] or 1) > len(self.places):
            return problem
        place = self.places[int(number[1] or 1) - 1]
        return Problem(problem.code, place + problem.message[number.end() :], problem.activities)


def read(data: bytes, options: ReadOptions = DEFAULTS, complete: Callable[[object], object] | None = None) -> Plan:
    """The plan in a file of any format that we read. Raises InputError, and nothing else, for a bad one.

    `complete` may add to the file's document before its names are checked.
    """
    from majorant.document import read_plan

    kind, text = _opened(data, options)
    with _collector_paused():
        document, places = _source(kind, data, text.content, options)
        if text.warnings and isinstance(document, dict) and isinstance(document.setdefault("warnings", []), list):
            document["warnings"] += text.warnings
        plan = read_plan(complete(document) if complete else document, places)
    if kind != "xer":
        return plan
    from majorant.formats.p6.xer import with_file

    return with_file(plan, data, options.encoding)


def read_updates(data: bytes, options: ReadOptions = DEFAULTS) -> list[Document]:
    """The updates in JSON (one, or a list) or in a table, checked for shape."""
    return read_update_file(data, options).updates


def read_update_file(data: bytes, options: ReadOptions = DEFAULTS) -> UpdateFile:
    """As `read_updates`, with warnings of what was guessed, skipped or only kept in `meta`."""
    from majorant.document import check_updates

    kind, text = _opened(data, options)
    if kind == "json":
        return UpdateFile(check_updates(parse_json(text.content)), convert(text.warnings, list[Problem]))
    if kind not in ("csv", "xlsx"):
        raise refusal("This file holds no updates. Give them as JSON, or as a table in CSV or XLSX.")
    from majorant.formats.tables.updates import table_updates

    notes = Notes()
    placed = table_updates(data if kind == "xlsx" else text.content, options, notes)
    file = UpdateFile([], convert([*text.warnings, *notes.warnings()], list[Problem]))
    file.places = [place for place, _ in placed]
    with file.naming_rows():
        file.updates.extend(check_updates([update for _, update in placed]))
    return file


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of objects that all stay alive, and the cycle collector would keep going over them."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def _opened(data: bytes, options: ReadOptions) -> tuple[str, Text]:
    refuse_other_kinds(data)
    if data.startswith(ZIP) or options.input_format == "xlsx":
        return "xlsx", Text("")
    text = decode(data, options.encoding)
    check_count(text.content.count("\n"), "lines", MOST_LINES)
    return options.input_format or format_of(text.content), text


def _source(kind: str, data: bytes, text: str, options: ReadOptions) -> Source:
    match kind:
        case "json":
            document = parse_json(text)
            if options.timezone and isinstance(document, dict) and "start" in document:
                document.setdefault("timezone", options.timezone)
            return Source(document)
        case "csv" | "xlsx":
            from majorant.formats.tables.plans import read_plan_table

            return read_plan_table(data if kind == "xlsx" else text, options)
        case "xer":
            from majorant.formats.p6.xer import read_xer

            return read_xer(text, options)
        case "xml":
            from majorant.formats.msproject.reader import read_msproject
            from majorant.formats.p6.pmxml import read_pmxml
            from majorant.formats.xml_stream import P6, root_of

            return read_pmxml(text, options) if root_of(text) == P6 else read_msproject(text, options)
        case "sm":
            from majorant.formats.psplib import read_single_mode

            return read_single_mode(text)
        case "sch":
            from majorant.formats.progen import read_progen

            return read_progen(text)
        case _:
            from majorant.formats.shops import read_numbers

            return read_numbers(text, options.input_format)
