"""XML elements as text. The schema fixes their order, which is the order of the fields given."""

import re
from datetime import datetime
from html import escape

# A list holds finished elements; under the name `*` they stand without an element around them.
Value = str | int | float | datetime | list[str] | None
Fields = dict[str, Value]

NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def element(name: str, value: Fields | Value) -> str:
    if isinstance(value, dict):
        content = "".join([element(field, inner) for field, inner in value.items() if inner is not None])
        return f"<{name}>{content}</{name}>\n"
    if isinstance(value, list):
        return "".join(value) if name == "*" else f"<{name}>{''.join(value)}</{name}>"
    if isinstance(value, str):
        return f"<{name}>{escape(NOT_IN_XML.sub(' ', value), quote=False)}</{name}>"
    if isinstance(value, datetime):
        return f"<{name}>{value.isoformat()}</{name}>"
    return f"<{name}>{int(value) if isinstance(value, bool) else value}</{name}>"


def duration(seconds: int) -> str:
    return f"PT{seconds // 3600}H{seconds // 60 % 60}M{seconds % 60}S"
