"""The records of an MS Project XML file."""

from collections.abc import Iterable
from typing import NamedTuple

from majorant import limits
from majorant.formats.record import Record
from majorant.formats.source import check_count
from majorant.formats.xml_stream import MS_PROJECT, Element, LocalNames, descend, line_of, record, selectors, stream

# Asking for fields by name lets the parser skip the rest, which is most of a file.
FIELDS = {
    "Task": "UID Name Active Manual IsNull OutlineLevel Start Finish Duration DurationFormat Resume Summary "
    "IsSubproject ExternalTask ActualStart ActualFinish RemainingDuration PercentComplete ConstraintType CalendarUID "
    "ConstraintDate Deadline LevelingDelay IgnoreResourceCalendar Cost Notes Baseline PredecessorLink "
    "ExtendedAttribute",
    "Resource": "UID Name Type IsNull MaxUnits CalendarUID IsCostResource IsBudget AvailabilityPeriods",
    "Assignment": "TaskUID ResourceUID Units Delay WorkContour",
}
SELECTORS = {kind: selectors(names.split()) for kind, names in FIELDS.items()}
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


def read_contents(text: str) -> Contents:
    entries: dict[str, list[Entry]] = {kind: [] for kind in FIELDS}
    names = LocalNames()
    for element in stream(text, [*FIELDS, MS_PROJECT]):
        if (kind := names[element.tag]) == MS_PROJECT:
            root = element  # it is the last to end
            continue
        # An inserted project's tasks lie deeper, and are numbered apart.
        if len([*element.iterancestors()]) == 2:
            entries[kind].append(_entry(element, SELECTORS[kind], names))
            check_count(len(entries[kind]), f"{kind.lower()}s", MOST[kind])
        element.clear()
    aliases = {row["Alias"]: row["FieldID"] for row in map(record, descend(root, "ExtendedAttributes", "*"))}
    calendars = list(descend(root, "Calendars", "Calendar"))
    return Contents(record(root), calendars, entries["Task"], entries["Resource"], entries["Assignment"], aliases)


def _entry(element: Element, wanted: Iterable[str], names: LocalNames) -> Entry:
    fields = {}
    nested: dict[str, list[Record]] = {}
    for child in element.iterchildren(*wanted) if len(element) > FEW_FIELDS else element:
        name = names[child.tag]
        if name not in NESTED:
            fields[name] = child.text or ""
        elif name == "AvailabilityPeriods":
            nested[name] = list(map(record, child))
        else:
            nested.setdefault(name, []).append(record(child))
    return Entry(Record(fields, line_of(element)), nested)
