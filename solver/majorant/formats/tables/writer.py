"""A plan and its schedule as CSV, or as a workbook with a sheet for each resource."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from io import BytesIO
from itertools import count, zip_longest
from typing import Any

from majorant.formats.tables.rows import plan_rows
from majorant.formats.tables.settings import LONGEST_CELL, ORDER_ANSWERS, ORDERS_SHEET
from majorant.formats.tables.sheets import FORMULA, marked
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule

# LibreOffice splits a row at semicolons and tabs as well as at commas.
NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')
MOST_RESOURCE_SHEETS = 250
LONGEST_SHEET_NAME = 31
RESOURCE_COLUMNS = ("order", "id", "name", "start", "finish", "float", "critical", "state", "location")
ORDER_COLUMNS = ("id", "name", "due", "priority", "start", "finish", "late", "state")
WIDTHS = {"id": 18, "name": 36, "after": 26, "uses": 22, "assigned": 22, "start": 17, "finish": 17, "group": 26}
WIDTHS |= dict.fromkeys(("due", "rate", "consumes", "produces", "baseline_start", "baseline_finish"), 26)


def write_csv(plan: Plan, schedule: Schedule | None) -> bytes:
    columns, rows, settings, orders = plan_rows(plan, schedule)
    if schedule and orders:
        columns += ORDER_ANSWERS
        by_id = {order["id"]: order for order in orders}
        for row in (row for row in rows if row.get("order") in by_id):
            row |= {column: by_id[row["order"]].get(column.removeprefix("order_")) for column in ORDER_ANSWERS}
    lines = [",".join([*columns, "plan"])]
    for row, part in zip_longest(rows, settings):
        lines.append(",".join([*(_csv_cell((row or {}).get(column)) for column in columns), _csv_cell(part)]))
    # Without the mark, Excel reads UTF-8 as the local code page.
    return "\r\n".join([*lines, ""]).encode("utf-8-sig")


def _csv_cell(value: object) -> str:
    if isinstance(value, str):
        text = marked(value)
        return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text
    text = "" if value is None else str(value).lower()
    # Where the point groups thousands, 1.125 would open as 1125.
    return f"{text}0" if len(text.partition(".")[2]) == 3 else text


def write_xlsx(plan: Plan, schedule: Schedule | None) -> bytes:
    columns, rows, settings, orders = plan_rows(plan, schedule)
    file = BytesIO()
    book = _Book(file, has_dates=plan.start is not None)
    book.add("Schedule" if schedule else "Plan", columns, ([row.get(column) for column in columns] for row in rows))
    if orders:
        shown = ORDER_COLUMNS if schedule else ORDER_COLUMNS[:4]
        book.add(ORDERS_SHEET, shown, ([order.get(column) for column in shown] for order in orders))
    by_id = {row["id"]: row for row in rows}
    sequences = [(resource, order) for resource, order in (schedule.sequences if schedule else {}).items() if order]

    def lines(order: Sequence[str]) -> Iterable[list[object]]:
        return ([place, *map(by_id[id].get, RESOURCE_COLUMNS[1:])] for place, id in enumerate(order, 1))

    for resource, order in sequences[:MOST_RESOURCE_SHEETS]:
        book.add(resource, RESOURCE_COLUMNS, lines(order))
    if rest := sequences[MOST_RESOURCE_SHEETS:]:
        others = ([resource, *line] for resource, order in rest for line in lines(order))
        book.add("Other resources", ("resource", *RESOURCE_COLUMNS), others)
    book.add("Settings", ["plan"], ([part] for part in settings)).hide()
    book.close()
    return file.getvalue()


class _Book:
    def __init__(self, file: BytesIO, *, has_dates: bool) -> None:
        import xlsxwriter

        self._book = xlsxwriter.Workbook(file, {"in_memory": True})
        # A fixed date keeps the same schedule the same bytes.
        self._book.set_properties({"created": datetime(2000, 1, 1)})
        self._heading = self._book.add_format({"bold": True, "bottom": 1})
        self._moment = self._book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
        self._text = self._book.add_format({"quote_prefix": True})
        self._dated = ("start", "finish") if has_dates else ()
        self._names = {"history"}  # Excel keeps this one for itself
        self.close = self._book.close

    def add(self, name: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Any:
        sheet = self._book.add_worksheet(self._sheet_name(name))
        for column, title in enumerate(columns):
            sheet.set_column(column, column, WIDTHS.get(title, max(10, len(title) + 3)))
            sheet.write_string(0, column, title, self._heading)
        last = 0
        for last, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                if isinstance(value, str) and columns[column] in self._dated:
                    sheet.write_datetime(last, column, datetime.fromisoformat(value).replace(tzinfo=None), self._moment)
                elif isinstance(value, str) and value:
                    text = value[: 2 * LONGEST_CELL]
                    sheet.write_string(last, column, text, self._text if FORMULA.match(text) else None)
                elif isinstance(value, int | float):
                    sheet.write(last, column, value)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, last, len(columns) - 1)
        return sheet

    def _sheet_name(self, wanted: str) -> str:
        base = re.sub(r"[\[\]:*?/\\']|[^\x20-\ufffd]", "_", wanted)
        suffixes = (f" ({number})" if number > 1 else "" for number in count(1))
        names = (base[: LONGEST_SHEET_NAME - len(suffix)] + suffix for suffix in suffixes)
        name = next(name for name in names if name.lower() not in self._names)
        self._names.add(name.lower())
        return name
