"""A schedule as iCalendar (RFC 5545), for a crew's or a machine's calendar."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from uuid import UUID, uuid5

from majorant.errors import InputError, Problem, did_you_mean, shown
from majorant.formats.captions import caption_of
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule, ScheduledActivity, Time

EVENT_IDS = UUID("0b0f5f43-6f0e-4c55-9d3b-5f1f0c7a21d6")
FIRST_SEQUENCE = datetime(2025, 1, 1, tzinfo=UTC)  # the seconds since then fit the format's 31 bits for 68 years
LINE_OCTETS = 75
CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")
ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,", "\n": "\\n"})


def write_icalendar(plan: Plan, schedule: Schedule, resource: str | None = None) -> bytes:
    """One event for each activity, or for each that holds `resource`."""
    if plan.start is None:
        message = 'A calendar needs dates, and this plan has none. Give it a "start", such as "2027-01-04T06:00".'
        raise InputError(Problem("format", message))
    title = plan.name or schedule.plan or "Schedule"
    if resource is not None:
        if resource not in plan.resources:
            message = f"The plan has no resource {shown(resource)}.{did_you_mean(resource, plan.resources)}"
            raise InputError(Problem("unknown_resource", message))
        title = f"{plan.resources[resource].name or resource}: {title}"
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Majorant//Schedule//EN"]
    lines += [f"NAME:{_text(title)}", f"X-WR-CALNAME:{_text(title)}"]
    version = _version(schedule, datetime.now(UTC))
    for entry in schedule.activities:
        if resource is None or resource in entry.uses:
            lines += _event(plan, schedule, entry, resource, version)
    return b"".join(_folded(line.encode()) + b"\r\n" for line in [*lines, "END:VCALENDAR"])


def _version(schedule: Schedule, now: datetime) -> list[str]:
    """A calendar moves an event only for a higher sequence, or for the same one with a later stamp."""
    if schedule.revision is not None:
        sequence = 2 * schedule.revision + bool(schedule.final)  # a search may move what the repair placed
    else:  # nothing but the clock tells a plan's file from the same file edited
        sequence = int((now - FIRST_SEQUENCE).total_seconds()) + len(
            schedule.applied.writes if schedule.applied else ()
        )
    return [f"SEQUENCE:{sequence}", f"DTSTAMP:{_utc(now.isoformat())}"]


def _event(
    plan: Plan, schedule: Schedule, entry: ScheduledActivity, resource: str | None, version: list[str]
) -> Iterator[str]:
    activity = plan.activities[entry.id]
    start, finish = _utc(entry.parts[-1].start if entry.parts else entry.start), _utc(entry.finish)
    held = [plan.resources[name].name or name for name in entry.uses]
    yield "BEGIN:VEVENT"
    # The same in every revision, so that a calendar moves the event and does not add a second one.
    yield f"UID:{uuid5(EVENT_IDS, repr((schedule.plan or plan.name, resource, entry.id)))}"
    yield from version
    yield f"DTSTART:{start}"
    if finish > start:
        yield f"DTEND:{finish}"
    yield f"SUMMARY:{_text(caption_of(activity))}"
    if activity.location:
        listed = plan.locations.get(activity.location)
        yield f"LOCATION:{_text((listed and listed.name) or activity.location)}"
    if held:
        yield f"RESOURCES:{','.join(map(_text, held))}"
    notes = [f"Activity: {entry.id}", f"State: {entry.state}"]
    notes += [f"Order: {plan.orders[activity.order].name or activity.order}"] if activity.order else []
    notes += [f"Quantity: {activity.quantity:.12g}"] if activity.quantity is not None else []
    notes += [f"Uses: {', '.join(held)}"] if held else []
    notes += ["On the critical path"] if entry.critical else []
    yield "DESCRIPTION:" + _text("\n".join(notes))
    yield "END:VEVENT"


def _utc(time: Time) -> str:
    return datetime.fromisoformat(str(time)).astimezone(UTC).strftime("%Y%m%dT%H%M%SZ")


def _text(text: str) -> str:
    return CONTROL_CODES.sub("", text).translate(ESCAPES)


def _folded(line: bytes) -> bytes:
    parts, start = [], 0
    while len(line) - start >= LINE_OCTETS:
        end = start + LINE_OCTETS - 1  # a continued line begins with a space
        while line[end] & 0xC0 == 0x80:  # never inside a character
            end -= 1
        parts.append(line[start:end])
        start = end
    return b"\r\n ".join([*parts, line[start:]])
