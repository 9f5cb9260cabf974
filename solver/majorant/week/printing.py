"""A page as a file to print: HTML that needs nothing else, or a workbook."""

from collections.abc import Iterator
from datetime import datetime
from html import escape
from io import BytesIO

from majorant.formats import EXPORTS
from majorant.week.pages import Cell, Page, Table, as_text

MEDIA_TYPES = {"html": "text/html; charset=utf-8", "xlsx": EXPORTS["xlsx"].media_type}
WIDEST_COLUMN = 45  # characters
STYLE = """
@page { size: landscape; margin: 10mm }
body { font: 9pt/1.25 system-ui, sans-serif; color: #000; background: #fff }
h1 { font-size: 14pt; margin: 0 } h2 { font-size: 11pt; margin: 1em 0 .3em; break-after: avoid }
table { border-collapse: collapse; width: 100% } tr { break-inside: avoid }
th, td { border-bottom: 1px solid #999; padding: 1px 6px; text-align: left; overflow-wrap: anywhere }
meter { width: 12em; margin-right: .5em; print-color-adjust: exact }
"""


def printed(page: Page, format: str) -> bytes:
    """In one of `MEDIA_TYPES`."""
    return _workbook(page) if format == "xlsx" else "\n".join(_html(page)).encode()


def _html(page: Page) -> Iterator[str]:
    yield f'<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>{escape(page.title)}</title>'
    yield f"<style>{STYLE}</style><h1>{escape(page.title)}</h1><p>{escape(page.summary)}</p>"
    for table in page.tables:
        heads = "".join(f"<th>{escape(column)}</th>" for column in table.columns)
        yield f"<h2>{escape(table.title)}</h2><table><thead><tr>{heads}</tr></thead>"
        yield from _html_rows(table)
        yield "</table>"
    yield "</html>"


def _html_rows(table: Table) -> Iterator[str]:
    drawn = [table.columns.index(name) for name in table.bars]
    most = max((cell for row in table.rows for at in drawn if isinstance(cell := row[at], int | float)), default=0)

    def shown(place: int, cell: Cell) -> str:
        bar = f'<meter value="{cell}" max="{most}"></meter>' if place in drawn else ""
        return f"<td>{bar}{escape(as_text(cell))}</td>"

    return (f"<tr>{''.join(shown(*each) for each in enumerate(row))}</tr>" for row in table.rows)


def _workbook(page: Page) -> bytes:
    """One sheet, which prints at the width of one page."""
    import xlsxwriter

    file = BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    sheet = book.add_worksheet(page.title.split()[0].rstrip(","))
    title, head = book.add_format({"bold": True, "font_size": 13}), book.add_format({"bold": True, "bottom": 1})
    moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
    text = book.add_format({"quote_prefix": True})  # so that editing it never makes it a formula
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.write_string(0, 0, page.title, title)
    sheet.write_string(1, 0, page.summary)
    line, widths = 3, dict[int, int]()
    for table in page.tables:
        sheet.write_string(line, 0, table.title, title)
        for number, row in enumerate([table.columns, *table.rows], line + 1):
            for column, cell in enumerate(row):
                widths[column] = max(widths.get(column, 0), len(as_text(cell)) + 2)
                if isinstance(cell, str):
                    sheet.write_string(number, column, cell, head if row is table.columns else text)
                elif cell is not None:
                    sheet.write(number, column, cell, moment if isinstance(cell, datetime) else None)
        for column in map(table.columns.index, table.bars):
            bar = {"type": "data_bar", "min_type": "num", "min_value": 0}
            sheet.conditional_format(line + 2, column, line + 1 + len(table.rows), column, bar)
        line += len(table.rows) + 3
    for column, width in widths.items():
        sheet.set_column(column, column, min(width, WIDEST_COLUMN))
    book.close()
    return file.getvalue()
