"""Reading the fields of a document so that every fault is found, each with its place."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from majorant import limits
from majorant.errors import InputError, Problem, did_you_mean, listed, shown
from majorant.model.times import BadValue

T = TypeVar("T")
D = TypeVar("D")
Word = TypeVar("Word", bound=str)

SUGGESTIONS = 30  # each one compares a name with thousands
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_NO_OBJECT: Mapping[str, Any] = {}


class Faults:
    """The problems found so far in one document."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def add(self, code: str, message: str, activities: Sequence[str] = ()) -> None:
        self.problems.append(Problem(code, message, tuple(activities)))
        if len(self.problems) >= limits.PROBLEMS_LISTED:
            more = f"Reading stopped after {len(self.problems):,} problems. Mend these and try again."
            raise InputError(*self.problems, Problem("limit", more))

    def suggest(self, name: str, known: Iterable[str]) -> str:
        return did_you_mean(name, known) if len(self.problems) < SUGGESTIONS else ""

    def raise_any(self) -> None:
        if self.problems:
            raise InputError(*self.problems)


class Fields:
    """One object of a document. A field that is null counts as absent."""

    __slots__ = ("activities", "faults", "place", "values")

    def __init__(
        self, faults: Faults, place: str, value: object, known: Collection[str], activities: Sequence[str] = ()
    ) -> None:
        self.faults, self.place, self.activities = faults, place, activities
        self.values: Mapping[str, Any] = value if isinstance(value, dict) else _NO_OBJECT
        if not isinstance(value, dict):
            self.fault(
                "value", f"expected an object with fields such as {listed(list(known)[:2])}, not {shown(value)}."
            )
        for name in self.values:
            if name not in known:
                hint = faults.suggest(str(name), known) or f" The fields are {listed(list(known), 20)}."
                self.fault("unknown_field", f"{shown(name)} is not a field here.{hint}")

    def fault(self, code: str, message: str) -> None:
        self.faults.add(code, f"{self.place}: {message}", self.activities)

    def within(self, part: str, value: object, known: Collection[str]) -> "Fields":
        return Fields(self.faults, f"{self.place}, {part}", value, known, self.activities)

    def has(self, name: str) -> bool:
        return self.values.get(name) is not None

    def get(self, name: str, read: Callable[[Any], T], default: D) -> T | D:
        value = self.values.get(name)
        return default if value is None else self.read(name, value, read, default)

    def require(self, name: str, read: Callable[[Any], T], default: D) -> T | D:
        """After a fault, `default` lets the reading go on."""
        if self.values is not _NO_OBJECT and not self.has(name):
            self.fault("missing_field", f'"{name}" is missing. Add it.')
        return self.get(name, read, default)

    def read(self, name: str, value: object, read: Callable[[Any], T], default: D) -> T | D:
        try:
            return read(value)
        except BadValue as bad:
            self.fault(bad.code, f'"{name}" {bad}')
            return default

    def reference(self, name: str, kind: str, known: Collection[str]) -> str | None:
        """The id in a field, if it is one of the plan's."""
        id = self.get(name, read_id, None)
        return id if id is None or self.knows(id, kind, known) else None

    def knows(self, id: str, kind: str, known: Collection[str]) -> bool:
        if id not in known:
            hint = self.faults.suggest(id, known) or " Add it, or correct the name."
            self.fault(f"unknown_{kind}", f"the {kind} {shown(id)} is not in the plan.{hint}")
        return id in known


def read_id(value: object) -> str:
    """Spaces around an id are dropped, and a numeric id is its text."""
    if isinstance(value, str):
        id = value.strip()
    elif (
        isinstance(value, int | float | Decimal)
        and not isinstance(value, bool)
        and value == value
        and -1e30 < value < 1e30
    ):
        id = str(value)
    else:
        raise BadValue(f"is {shown(value)}. Write an id: text or a number.")
    if not id:
        raise BadValue("is empty. Write an id.")
    if len(id) > limits.ID_LENGTH:
        raise BadValue(f"is {shown(id)}, longer than the limit of {limits.ID_LENGTH} characters. Shorten it.", "limit")
    if not id.isprintable() and _UNPRINTABLE.search(id):
        raise BadValue(f"is {id!a}, which holds a control character. Remove it.")
    return id


def read_ids(value: object) -> list[str]:
    return [read_id(id) for id in read_one_or_more(value)]


def read_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        raise BadValue(f"is {shown(value)}. Write text.")
    return value if isinstance(value, str) else shown(value)


def read_flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise BadValue(f"is {shown(value)}. Write true or false.")
    return value


def read_count(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal) or value != value:
        raise BadValue(f"is {shown(value)}. Write a whole number, 1 or more.")
    if value > limits.CAPACITY:
        raise BadValue(f"is {shown(value)}, which is past the limit of {limits.CAPACITY:,}.", "limit")
    if value < 1 or value != int(value):
        raise BadValue(f"is {shown(value)}. Write a whole number, 1 or more.")
    return int(value)


def read_list(value: object) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise BadValue(f"is {shown(value)}. Write a list: […].")
    return value


def read_one_or_more(value: object) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else (value,)


def read_object(value: object) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise BadValue(f"is {shown(value)}. Write an object: {{…}}.")
    return value


def one_of(*words: Word) -> Callable[[object], Word]:
    """A reader of one of these words, in any letter case."""
    by_folded = {word.casefold(): word for word in words}

    def read_word(value: object) -> Word:
        word = by_folded.get(value.strip().casefold()) if isinstance(value, str) else None
        if word is None:
            hint = did_you_mean(value, words) if isinstance(value, str) else ""
            raise BadValue(f"is {shown(value)}, not one of {', '.join(words)}.{hint}")
        return word

    return read_word
