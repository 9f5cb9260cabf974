"""The sheets of an XLSX workbook, opened only once it is known to fit in memory."""

import re
import zipfile
import zlib
from io import BytesIO
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from majorant import limits
from majorant.errors import InputError, listed, shown
from majorant.formats.recognition import UNPACK, WE_READ
from majorant.formats.source import refusal
from majorant.formats.tables.sheets import MOST_CELLS, Sheet
from majorant.formats.tables.workbook_marks import Marks, column_number

MOST_PARTS = 5_000
# Any reference, but that of a cell which only has a style.
REFERENCE = re.compile(rb"""[\s"']r\s*+=\s*+["']\$?+([A-Za-z]*+)\$?+(\d*+)(?!"(?: [st]="\w++")*+ ?/>)""")
CELL = re.compile(rb"<(?:\w++:)?c[\s>/]")
PLACED_CELL = re.compile(rb'<(?:\w++:)?c r="')
ROW = re.compile(rb"<(?:\w++:)?row[\s>/]")
SHARED_STRING = re.compile(rb"<(?:\w++:)?si[\s>/]")
WHOLE_VALUE = re.compile(rb">(\d{1,9})</(?:\w++:)?v>")
STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']\+?0*+\d{9}""")


def read_workbook(data: bytes, wanted: str | None) -> list[Sheet]:
    """The sheet named `wanted` first, then the visible ones, then the hidden ones."""
    try:
        marks = Marks(_checked_parts(zipfile.ZipFile(BytesIO(data))))
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError, OverflowError):
        raise _damaged() from None
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        listing = sorted(book.sheets_metadata, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        names = [sheet.name for sheet in listing if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets, cells = [], 0
        for name in names:
            sheet = book.get_sheet_by_name(name)
            rows: list[Any] = sheet.to_python(skip_empty_area=False)
            marks.put_into(rows, name)
            sheets.append(Sheet(rows, name, merged=sheet.merged_cell_ranges or ()))
            _check_cells(cells := cells + sum(map(len, rows)))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the library's Rust is no Exception
        raise _damaged() from None
    if wanted is None:
        return sheets
    chosen = [sheet for sheet in sheets if str(sheet.name).strip().casefold() == wanted.strip().casefold()]
    if not chosen:
        raise refusal(f"The workbook has no sheet {shown(wanted)}. Its sheets are {listed(names)}.", "option")
    return chosen + [sheet for sheet in sheets if sheet is not chosen[0]]


def _checked_parts(archive: zipfile.ZipFile) -> dict[str, bytes]:
    parts = archive.infolist()
    if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > limits.EXPANDED_BYTES:
        most = f"{limits.EXPANDED_BYTES >> 20} MiB in {MOST_PARTS:,} parts"
        raise refusal(f"The archive unpacks to more than the limit of {most}. Save only the plan's sheet.", "limit")
    names = [part.filename.lower().replace("\\", "/") for part in parts]
    if "xl/workbook.xml" not in names:
        if "xl/workbook.bin" in names or "content.xml" in names:
            raise refusal("This is an OpenDocument or binary Excel file. Save it as .xlsx or CSV, and open that file.")
        if "[content_types].xml" in names:
            raise refusal(f"This is an Office document, but not a workbook. {WE_READ}")
        raise refusal(f"This is a ZIP archive, not a workbook. {UNPACK}")
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise _damaged()
    contents = [_unpacked(archive, part) for part in parts]
    sheets = [content for content in contents if b"sheetData" in content]
    # The library lays a sheet out as a full rectangle, so two far-apart cells would take all memory.
    _check_cells(sum(map(_area, sheets)))
    for content in contents:
        lengths = [len(string) for string in SHARED_STRING.split(content)[1:]]
        # Each cell gets its own copy of the text that it shares.
        if max(lengths, default=0) * sum(map(len, sheets)) > 10 * limits.EXPANDED_BYTES:
            uses = (int(value) for sheet in sheets for value in WHOLE_VALUE.findall(sheet))
            if sum(lengths[index] for index in uses if index < len(lengths)) > limits.EXPANDED_BYTES:
                raise refusal(
                    f"The workbook's text expands past the limit of {limits.EXPANDED_BYTES >> 20} MiB.", "limit"
                )
    return dict(zip(names, contents, strict=True))


def _unpacked(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    # This stops at the declared size and checks the sum there, so a part cannot be larger than it claims.
    with archive.open(part) as file:
        content = file.read(part.file_size + 1)
    if b"<!DOCTYPE" in content[:1000] or STRING_COUNT.search(content[:2000]):
        raise _damaged()
    return content


def _check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise refusal(
            f"The workbook's sheets span more than {MOST_CELLS:,} cells, which is the limit. "
            "Clear any stray cells far from the table.",
            "limit",
        )


def _area(sheet: bytes) -> int:
    """At most how many cells the rectangle around the filled ones has."""
    _check_cells(sheet.count(b"<") // 4)
    references = REFERENCE.findall(sheet)
    width = max(map(column_number, {column for column, _ in references}), default=0)
    if len(PLACED_CELL.findall(sheet)) == len(CELL.findall(sheet)):
        return width * max((int(row[:12] or 0) for row in {row for column, row in references if column}), default=0)
    # A cell without a reference follows the one before it.
    rows = ROW.split(sheet)
    height = max((int(row[:12] or 0) for _, row in references), default=0) + len(rows)
    return height * (width + max(len(CELL.findall(row)) for row in rows))


def _damaged() -> InputError:
    return refusal("The workbook is cut off or damaged. Open it in Excel, and save it again as .xlsx.")
