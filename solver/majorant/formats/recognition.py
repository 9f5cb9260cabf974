"""Which format a file is in, by its content alone."""

import re

from majorant import limits
from majorant.formats.source import refusal

WE_READ = "Majorant reads JSON, CSV, XLSX, P6 XER or XML, and MS Project XML."
SAVE_AS_XML = 'In MS Project choose File > Save As, set the type to "XML Format (*.xml)", and open that file.'
ZIP = b"PK\x03\x04"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
UNPACK = "Unpack it, and open the plan inside."
OTHER_KINDS = {
    b"%PDF-": f"a PDF document, not a plan. {WE_READ}",
    b"\x89PNG": f"a picture, not a plan. {WE_READ}",
    b"\xff\xd8\xff": f"a picture, not a plan. {WE_READ}",
    b"GIF8": f"a picture, not a plan. {WE_READ}",
    b"{\\rtf": f"a text document, not a plan. {WE_READ}",
    b"SQLite format 3": "a database. If it is P6's, export the project from P6 as XER.",
    b"MPX,": f"an MPX file, which Majorant does not read. {SAVE_AS_XML}",
    b"MPX;": f"an MPX file, which Majorant does not read. {SAVE_AS_XML}",
    b"BEGIN:VCALENDAR": f"an iCalendar file, which has no links or durations of work. {WE_READ}",
    b"\x1f\x8b": f"a gzip archive. {UNPACK}",
    b"\xfd7zXZ": f"an xz archive. {UNPACK}",
    b"7z\xbc\xaf": f"a 7-Zip archive. {UNPACK}",
    b"Rar!\x1a": f"a RAR archive. {UNPACK}",
}
# A JSON list goes on with a value; a table's title may also begin with a bracket.
JSON_START = re.compile(r'\s*(\{|\[\s*([\[\]{"\d-]|$)|(//|/\*)[^{]*\{\s*")')
SHOP_START = re.compile(r"(\s*+#.*+\n)*+\s*+\d++[ \t]++\d++([ \t]++[\d.,]++)?[ \t\r]*+(\n\s*+(#|-?\d|$)|$)")
PROGEN_START = re.compile(r"\d++(?:[ \t]++\d++){3}\s++0[ \t]++1[ \t]++[\d \t]++\[")
XML_START = re.compile(r"<([?!]|[A-Za-z][^<>]*+(>\s*+(<|$)|$))")
HEAD_LENGTH = 20_000


def check_size(data: bytes) -> None:
    if len(data) > limits.FILE_BYTES:
        raise refusal(f"The file is larger than {limits.FILE_BYTES >> 20} MiB, which is the limit.", "limit")


def refuse_other_kinds(data: bytes) -> None:
    check_size(data)
    if data.startswith(COMPOUND_FILE):
        raise refusal(_about_compound_file(data))
    for signature, kind in OTHER_KINDS.items():
        if data.startswith(signature):
            raise refusal(f"This is {kind}")


def format_of(text: str) -> str:
    """A name among the input formats, or `shop` for the benchmark formats that are nothing but numbers."""
    head = text[:HEAD_LENGTH].lstrip() or text.lstrip()[:HEAD_LENGTH]
    if not head:
        raise refusal(f"The file is empty. {WE_READ}")
    if JSON_START.match(head):
        return "json"
    if XML_START.match(head):
        return "xml"
    if head.startswith(("ERMHDR", "%T\t")):
        return "xer"
    if head.startswith("*****") and re.search(r"jobs\s+\(incl", head):
        return "sm"
    if PROGEN_START.match(head):
        return "sch"
    return "shop" if SHOP_START.match(head) else "csv"


def _about_compound_file(data: bytes) -> str:
    """Office's old container. Its directory names the streams inside, in UTF-16."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        return "This workbook is protected by a password. Save a copy without one, and open that."
    if b"MSProject" not in data and "Workbook".encode("utf-16-le") in data:
        return "This is an Excel 97-2003 workbook (.xls). In Excel, save it as .xlsx or CSV, and open that file."
    if b"MSProject" not in data and "WordDocument".encode("utf-16-le") in data:
        return f"This is a Word document, not a plan. {WE_READ}"
    return f"This looks like a binary MS Project file (.mpp), which Majorant does not read. {SAVE_AS_XML}"
