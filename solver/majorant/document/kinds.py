"""The kinds of value that a field may hold: how each is described, read and written."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple, get_args

from majorant import limits
from majorant.document import values
from majorant.errors import shown
from majorant.model.plan import ONE, Amount, LinkType
from majorant.model.times import BadValue, TimeScale

Json = Mapping[str, Any]


class Kind(NamedTuple):
    """One with neither reader is read and written by the code for its record."""

    schema: Json
    read: Callable[[Any], Any] | None = None  # as far as that is possible without a plan
    read_on_scale: Callable[[TimeScale, Any], Any] | None = None
    write_on_scale: Callable[[TimeScale, Any], object] | None = None


def ref(name: str) -> Json:
    return {"$ref": f"#/$defs/{name}"}


def list_of(items: Json, **limits: int) -> Json:
    return {"type": "array", "items": items, **limits}


def one_or_more(item: Json) -> Json:
    return {"anyOf": [list_of(item), item]}


def map_of(value: Json, **limits: int) -> Json:
    return {"type": "object", "additionalProperties": value, **limits}


def word(*words: str) -> Kind:
    return Kind({"enum": list(words)}, values.one_of(*words))


def _check_time(value: object) -> object:
    finite = isinstance(value, int | float | Decimal) and value == value and -1e30 < value < 1e30
    if isinstance(value, bool) or not (finite or isinstance(value, str)):
        raise BadValue(f"is {shown(value)}. Write a number or text, as the plan's own times are.")
    return value


def _check_duration(value: object) -> object:
    if str(_check_time(value)).strip().startswith("-") and value != 0:
        raise BadValue(f"is {shown(value)}, but cannot be negative.")
    return value


def _read_percent(value: object) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float | Decimal)
        or value != value
        or not 0 <= value <= 100
    ):
        raise BadValue(f"is {shown(value)}. Write a number from 0 to 100.")
    return float(value)


def _number(least: float, most: int) -> Callable[[object], float]:
    def read(value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float | Decimal) or value != value or value < least:
            raise BadValue(f"is {shown(value)}. Write a number, {least:f}".rstrip("0").rstrip(".") + " or more.")
        if value > most:
            raise BadValue(f"is {shown(value)}, which is past the limit of {most:,}.", "limit")
        return float(value)

    return read


def plain_number(number: float) -> int | float:
    return int(number) if number == int(number) else number


read_quantity = _number(0, limits.QUANTITY)
read_rate = _number(1e-6, limits.QUANTITY)
_read_priority = _number(0.001, limits.PRIORITY)


def read_amount(value: object) -> Amount:
    return round(Decimal(str(read_quantity(value))) * ONE)


def write_amount(amount: Amount) -> int | float:
    return plain_number(amount / ONE)


def read_capacity(value: object) -> int:
    """As a count, but there may be none for a time."""
    return 0 if value == 0 and value is not False else values.read_count(value)


LINK_TYPES = get_args(LinkType)

ID = Kind(ref("Id"), values.read_id)
IDS = Kind(ref("Ids"), values.read_ids)
TEXT = Kind({"type": "string"}, values.read_text)
FLAG = Kind({"type": "boolean"}, values.read_flag)
COUNT = Kind({"type": "integer", "minimum": 1, "maximum": limits.CAPACITY}, values.read_count)
PERCENT = Kind({"type": "number", "minimum": 0, "maximum": 100}, _read_percent)
CAPACITY = Kind({**COUNT.schema, "minimum": 0}, read_capacity)
QUANTITY = Kind(
    {"type": "number", "minimum": 0, "maximum": limits.QUANTITY}, read_quantity, None, lambda _, n: plain_number(n)
)
AMOUNT = Kind(QUANTITY.schema, read_amount, None, lambda _, amount: write_amount(amount))
PRIORITY = Kind(
    {"type": "number", "minimum": 0.001, "maximum": limits.PRIORITY},
    lambda value: round(_read_priority(value), 3),
    write_on_scale=lambda _, priority: plain_number(priority),
)
META = Kind(ref("Meta"), values.read_object)
LINK_TYPE = Kind(ref("LinkType"), values.one_of(*LINK_TYPES))
TIME = Kind(ref("Time"), _check_time, TimeScale.read_time, TimeScale.write_time_exactly)
DURATION = Kind(ref("Duration"), _check_duration, TimeScale.read_duration, TimeScale.write_exactly)  # elapsed
LAG = Kind(ref("Lag"), _check_time)

CLOCK_TIME = {"type": "string", "pattern": "^[0-9]{1,2}:[0-5][0-9](:[0-5][0-9])?$"}
SCHEMAS: dict[str, Json] = {
    "Id": {"type": ["string", "number"], "minLength": 1, "maxLength": limits.ID_LENGTH},
    "Ids": one_or_more(ref("Id")),
    "Time": {
        "type": ["number", "string"],
        "description": "ISO 8601 in a plan with a `start`, else a number of its `unit`.",
    },
    "Duration": {
        "type": ["number", "string"],
        "minimum": 0,
        "description": "A number of the plan's `unit`, or text such as `90m`, `3h` or `2d`.",
    },
    "Lag": {"type": ["number", "string"], "description": "A duration of either sign."},
    "LinkType": {"enum": list(LINK_TYPES), "default": "FS"},
    "Meta": {"type": "object", "description": "Anything of your own. It is kept untouched."},
    "Shifts": {
        **list_of(list_of(CLOCK_TIME, minItems=2, maxItems=2)),
        "description": 'Pairs of clock times, such as ["06:00", "18:00"]. A shift may cross midnight.',
    },
}
