"""Reading XML as a stream, so that a large file never stands in memory as a tree."""

import re
from collections.abc import Iterable, Iterator
from io import BytesIO

from lxml import etree

from majorant import limits
from majorant.formats.recognition import WE_READ
from majorant.formats.record import Record
from majorant.formats.source import check_count, refusal, shortened

Element = etree._Element

MS_PROJECT, P6 = "Project", "APIBusinessObjects"
ROOT = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(!?[\w.:-]+)", re.DOTALL)


class LocalNames(dict[str, str]):
    """Tags without their namespace."""

    def __missing__(self, tag: str) -> str:
        self[tag] = tag.rpartition("}")[2]
        return self[tag]


def root_of(text: str) -> str:
    """`MS_PROJECT` or `P6`. Any other XML is refused."""
    root = found[1].rpartition(":")[2] if (found := ROOT.match(text)) else ""
    if root.upper() == "!DOCTYPE" and not re.search(r"<!doctype\s+html", text[:2000], re.IGNORECASE):
        raise refusal(
            "This XML has a DOCTYPE, whose entities can expand without limit. MS Project and P6 write none: remove it.",
            "limit",
        )
    if root == "Workbook":
        raise refusal("This is an XML spreadsheet. In Excel, save it as .xlsx or CSV, and open that file.")
    if root.lower() in ("!doctype", "html"):
        raise refusal(f"This is a web page, not a plan. {WE_READ}")
    if root not in (MS_PROJECT, P6):
        raise refusal(f'This XML is not from MS Project or P6: its root is "{shortened(root)}". {WE_READ}')
    return root


def stream(text: str, names: Iterable[str]) -> Iterator[Element]:
    """The elements of these names, each once it is complete."""
    check_count(text.count("<"), "tags", 5 * limits.LINKS)
    events = etree.iterparse(
        BytesIO(text.lstrip().encode()),
        tag=selectors(names),
        encoding="utf-8",
        resolve_entities=False,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
        huge_tree=True,
    )
    try:
        for _, element in events:
            yield element
    except etree.XMLSyntaxError as error:
        cause = shortened(str(error.msg).partition(", line")[0], 100)
        raise refusal(
            f"line {error.lineno}, column {error.offset}: the XML is cut off or damaged ({cause}). Save it again.",
            "syntax",
        ) from None


def selectors(names: Iterable[str]) -> list[str]:
    return [f"{{*}}{name}" for name in names]


def record(element: Element) -> Record:
    return Record({child.tag.rpartition("}")[2]: child.text or "" for child in element}, line_of(element))


def descend(element: Element, *path: str) -> Iterator[Element]:
    return iter(element.findall("/".join(selectors(path))))


def line_of(element: Element) -> int:
    return element.sourceline or 0  # type: ignore[return-value]
