"""What every reader hands on: the plan's public document, and where in the file each activity stands."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from majorant import limits
from majorant.errors import InputError, Problem

Document = dict[str, Any]


class Source(NamedTuple):
    document: Any
    places: Mapping[int, str] | None = None


def refusal(message: str, code: str = "format") -> InputError:
    return InputError(Problem(code, message))


def warning(code: str, message: str, activities: Iterable[str] = ()) -> Document:
    return {"code": code, "message": message, "activities": list(activities)}


def shortened(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def check_count(count: int, things: str = "activities", most: int = limits.ACTIVITIES) -> None:
    if count > most:
        raise refusal(f"The file has more than {most:,} {things}, which is the limit. Split the plan.", "limit")
