"""The records of an MS Project XML file, read as a stream so that a large file never stands in memory as a tree."""

import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import NamedTuple

from lxml import etree

from majorant import limits
from majorant.formats.recognition import WE_READ
from majorant.formats.record import Record
from majorant.formats.source import check_count, refusal, shortened

Element = etree._Element

ROOT = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(!?[\w.:-]+)", re.DOTALL)
# Asking for fields by name lets the parser skip the rest, which is most of a file.
FIELDS = {
    "Task": "UID Name Active Manual IsNull OutlineLevel Start Finish Duration DurationFormat Resume Summary "
    "IsSubproject ExternalTask ActualStart ActualFinish RemainingDuration PercentComplete ConstraintType CalendarUID "
    "ConstraintDate Deadline LevelingDelay IgnoreResourceCalendar Cost Notes Baseline PredecessorLink "
    "ExtendedAttribute",
    "Resource": "UID Name Type IsNull MaxUnits CalendarUID IsCostResource IsBudget AvailabilityPeriods",
    "Assignment": "TaskUID ResourceUID Units Delay WorkContour",
}
SELECTORS = {kind: [f"{{*}}{name}" for name in names.split()] for kind, names in FIELDS.items()}
FEW_FIELDS = 35  # for which choosing costs more than it saves
NESTED = ("PredecessorLink", "ExtendedAttribute", "Baseline", "AvailabilityPeriods")
MOST = {"Task": 2 * limits.ACTIVITIES, "Resource": limits.RESOURCES, "Assignment": limits.LINKS}


class Entry(NamedTuple):
    record: Record
    nested: dict[str, list[Record]]


class Contents(NamedTuple):
    project: Record
    calendars: list[Element]
    tasks: list[Entry]
    resources: list[Entry]
    assignments: list[Entry]
    aliases: dict[str, str]  # of custom fields, to their FieldID


class _LocalNames(dict[str, str]):
    def __missing__(self, tag: str) -> str:
        self[tag] = tag.rpartition("}")[2]
        return self[tag]


def read_contents(text: str) -> Contents:
    _check_root(text)
    check_count(text.count("<"), "tags", 5 * limits.LINKS)
    entries: dict[str, list[Entry]] = {kind: [] for kind in FIELDS}
    names = _LocalNames()
    events = etree.iterparse(
        BytesIO(text.lstrip().encode()),
        tag=[f"{{*}}{kind}" for kind in FIELDS],
        encoding="utf-8",
        resolve_entities=False,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
        huge_tree=True,
    )
    try:
        for _, element in events:
            kind = names[element.tag]
            # An inserted project's tasks lie deeper, and are numbered apart.
            if len([*element.iterancestors()]) == 2:
                entries[kind].append(_entry(element, SELECTORS[kind], names))
                check_count(len(entries[kind]), f"{kind.lower()}s", MOST[kind])
            element.clear()
    except etree.XMLSyntaxError as error:
        cause = shortened(str(error.msg).partition(", line")[0], 100)
        raise refusal(
            f"line {error.lineno}, column {error.offset}: the XML is cut off or damaged ({cause}). Save it again.",
            "syntax",
        ) from None
    root = events.root
    aliases = {row["Alias"]: row["FieldID"] for row in map(record, descend(root, "ExtendedAttributes", "*"))}
    calendars = list(descend(root, "Calendars", "Calendar"))
    return Contents(record(root), calendars, entries["Task"], entries["Resource"], entries["Assignment"], aliases)


def record(element: Element) -> Record:
    return Record({child.tag.rpartition("}")[2]: child.text or "" for child in element}, _line(element))


def descend(element: Element, *path: str) -> Iterator[Element]:
    return iter(element.findall("/".join(f"{{*}}{name}" for name in path)))


def _entry(element: Element, selectors: Iterable[str], names: _LocalNames) -> Entry:
    fields = {}
    nested: dict[str, list[Record]] = {}
    for child in element.iterchildren(*selectors) if len(element) > FEW_FIELDS else element:
        name = names[child.tag]
        if name not in NESTED:
            fields[name] = child.text or ""
        elif name == "AvailabilityPeriods":
            nested[name] = list(map(record, child))
        else:
            nested.setdefault(name, []).append(record(child))
    return Entry(Record(fields, _line(element)), nested)


def _line(element: Element) -> int:
    return element.sourceline or 0  # type: ignore[return-value]


def _check_root(text: str) -> None:
    root = found[1].rpartition(":")[2] if (found := ROOT.match(text)) else ""
    if root.upper() == "!DOCTYPE" and not re.search(r"<!doctype\s+html", text[:2000], re.IGNORECASE):
        raise refusal(
            "This XML has a DOCTYPE, whose entities can expand without limit. MS Project writes none: remove it.",
            "limit",
        )
    if root == "APIBusinessObjects":
        raise refusal("This is P6's XML, which Majorant does not read. In P6, export the project as XER.")
    if root == "Workbook":
        raise refusal("This is an XML spreadsheet. In Excel, save it as .xlsx or CSV, and open that file.")
    if root.lower() in ("!doctype", "html"):
        raise refusal(f"This is a web page, not a plan. {WE_READ}")
    if root != "Project":
        raise refusal(f'This XML is not from MS Project: its root is "{shortened(root)}", not "Project". {WE_READ}')
