"""What may name a plan: any text that can stand as one step of a URL's path."""

import unicodedata

from majorant.errors import InputError, Problem

LONGEST = 100
UNDECODABLE = "\N{REPLACEMENT CHARACTER}"


def checked_plan_id(text: str) -> str:
    """In composed form, since some systems write "й" as one character and others as two."""
    plan_id = unicodedata.normalize("NFC", text)
    if not 0 < len(plan_id) <= LONGEST:
        fault = f"has {len(plan_id):,} characters. Give it 1 to {LONGEST}"
    elif "/" in plan_id or "\\" in plan_id:
        fault = "holds a slash. Use a hyphen in its place"
    elif UNDECODABLE in plan_id:
        fault = "is not UTF-8. Percent-encode its UTF-8 bytes"
    elif not plan_id.isprintable():
        fault = "holds a character that does not print. Remove it"
    elif plan_id != plan_id.strip():
        fault = "begins or ends with a space. Remove it"
    elif plan_id in (".", ".."):
        fault = "would be read as a step in the path. Choose another"
    else:
        return plan_id
    raise InputError(Problem("plan_id", f"The plan's id {plan_id[:LONGEST]!r} {fault}."))
