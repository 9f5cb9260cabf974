"""The rest of an exported plan, such as its calendars and reports, as JSON in the cells of a `plan` column."""

import re

import msgspec

from majorant.formats.json_text import parse_json
from majorant.formats.source import Document, refusal

VERSION = 1
LONGEST_CELL = 15_000  # Excel holds 32,767 UTF-16 units, and a character may take two
SCHEDULE_COLUMNS = ("start", "finish", "float", "critical", "state", "assigned")
ORDER_ANSWERS = ("order_start", "order_finish", "order_late")  # in a CSV, which has no sheet for them
ORDERS_SHEET = "Orders"
# The parts are numbered, so that sorting the rows does no harm, and closed, so that no space is trimmed.
PART = re.compile(r"majorant (\d{1,3}), part (\d{1,6}) of (\d{1,6}): (.*)\.", re.DOTALL)


def write_settings(settings: Document) -> list[str]:
    text = msgspec.json.encode(settings).decode()
    parts = [text[at : at + LONGEST_CELL] for at in range(0, len(text), LONGEST_CELL)]
    return [f"majorant {VERSION}, part {number} of {len(parts)}: {part}." for number, part in enumerate(parts, 1)]


def read_settings(cells: list[str]) -> Document | None:
    """None if the column is not one of ours."""
    parts = sorted(filter(None, map(PART.fullmatch, set(cells))), key=lambda part: int(part[2]))
    if not parts:
        return None
    first = parts[0]
    if int(first[1]) > VERSION:
        raise refusal("This table was exported by a later release of Majorant. Upgrade to read it.")
    settings = parse_json("".join(part[4] for part in parts)) if len(parts) == int(first[3]) else None
    if not isinstance(settings, dict):
        raise refusal('Some cells of the "plan" column are missing. Export the plan again, or delete that column.')
    return settings
