"""What our XML carries beyond MS Project's own fields, so that it comes back as the plan it was."""

import hashlib
import re

import msgspec

from majorant.formats.json_text import parse_json
from majorant.formats.source import Document

# Custom text fields, by alias. They outlive editing in MS Project.
ID_FIELD = "Majorant id"
ORDER_FIELD = "Majorant order"  # the UIDs of predecessors that were added only to keep our sequence
HOLD_FIELD = "Majorant hold"  # a constraint date that was added for the same reason, a space, and the plan's own

# The whole plan, for what MS Project cannot say. It is void once anything above it changes.
OPENING = "<!--majorant-plan 1 "
EMBEDDED = re.compile(r"([0-9a-f]{64}) (.*)-->\s*", re.DOTALL)


def with_plan(xml: str, plan: Document) -> str:
    text = msgspec.json.encode(plan).decode()
    for character in "<>&\ufffe\uffff":
        text = text.replace(character, f"\\u{ord(character):04x}")
    text = text.replace("--", "\\u002d\\u002d")
    return f"{xml}{OPENING}{_digest(xml)} {text}-->\n"


def split_plan(text: str) -> tuple[str, object, bool]:
    """The XML, the embedded plan if it still describes that XML, and whether there was one that no longer does."""
    xml, opening, rest = text.partition(OPENING)
    if not opening or not (found := EMBEDDED.fullmatch(rest)):
        return text, None, False
    return (xml, parse_json(found[2]), False) if found[1] == _digest(xml) else (xml, None, True)


def _digest(xml: str) -> str:
    """Blind to the declared encoding and to line ends, which saving or sending a file may change."""
    body = xml[xml.find("<Project") :].replace("\r", "").replace("\n", "")
    return hashlib.sha256(body.encode()).hexdigest()
