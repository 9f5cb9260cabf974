"""Reading a request's query and headers."""

import math
from collections.abc import Collection

from flask import request

from majorant.errors import did_you_mean, shown
from majorant.formats import READ_OPTIONS, ReadOptions, as_one_text
from majorant_api import limits
from majorant_api.access import caller
from majorant_api.context import request_id
from majorant_api.refusal import Refusal
from majorant_api.replies import tags_in
from majorant_store.records import Condition, Origin, tag_of_revision

LARGEST_NUMBER = 2**53


def bad_parameter(name: str, way_out: str) -> Refusal:
    return Refusal(400, "parameter", f"?{name}= is {shown(request.args.get(name))}. {way_out}")


def whole_number(name: str) -> int | None:
    text = request.args.get(name)
    if text is None:
        return None
    if not (text.isascii() and text.isdecimal() and len(text) < 20 and 0 < int(text) <= LARGEST_NUMBER):
        raise bad_parameter(name, "Write a whole number, 1 or more.")
    return int(text)


def choice(name: str, choices: Collection[str], default: str) -> str:
    text = request.args.get(name, default)
    if text not in choices:
        raise bad_parameter(name, f"Write one of: {', '.join(choices)}.")
    return text


def flag(name: str) -> bool:
    return choice(name, ("true", "false"), "false") == "true"


def wait_seconds(default: float = 0) -> float:
    """A wait past the longest is shortened, not refused: the 202 that ends it says all that a refusal would."""
    try:
        seconds = float(request.args.get("wait", default))
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise bad_parameter("wait", "Write a number of seconds, such as 30.")
    return min(seconds, limits.LONGEST_WAIT)


def reading_options(*others: str) -> dict[str, str]:
    """Those that are given, checked. `others` are the route's own parameters."""
    refuse_unknown("wait", *others, *READ_OPTIONS)
    options = {
        name: as_one_text(request.args.getlist(name)) if option.repeats else request.args[name]
        for name, option in READ_OPTIONS.items()
        if request.args.get(name)
    }
    ReadOptions(**options)
    return options


def refuse_unknown(*known: str) -> None:
    """A misspelt parameter of a write is refused: `?timezon=` would otherwise shift every date in silence."""
    for name in request.args:
        if name not in known:
            hint = did_you_mean(name, known) or f" The parameters are: {', '.join(known)}."
            raise Refusal(400, "parameter", f"There is no parameter {shown(name)} here.{hint}")


def condition() -> Condition:
    """The ETag of a plan and those of its schedules all stand for their revision."""
    headers = (request.headers.get(name) for name in ("If-Match", "If-None-Match"))
    return Condition(*(None if text is None else list(map(tag_of_revision, tags_in(text))) for text in headers))


def origin() -> Origin:
    key = request.headers.get("Idempotency-Key", "").removeprefix('"').removesuffix('"')
    if len(key) > limits.KEY_LENGTH:
        raise Refusal(400, "parameter", f"An Idempotency-Key may have {limits.KEY_LENGTH} characters. Use a UUID.")
    return Origin(request_id(), caller().name, key or None)
