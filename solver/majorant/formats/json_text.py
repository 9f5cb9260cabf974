"""JSON as people save it, with nothing let through that could not be stored and written again."""

import json
import math
import re
from typing import Any, NoReturn

from majorant import limits
from majorant.errors import InputError
from majorant.formats.recognition import check_size
from majorant.formats.source import check_count, refusal, shortened
from majorant.formats.text import decode, position

MOST_DIGITS = 40
SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")
TOKEN = re.compile(r'("(?:[^"\\]++|\\.)*+")(\s*:)?|([\[{])|([\]}])|(NaN|-?Infinity|-?\d[\d.eE+-]*)')
UNFINISHED = re.compile(r"[\w.+\\-]{0,6}")
MOST_VALUES = 8 * limits.LINKS
HINTS = {
    "'": "JSON takes double quotes only",
    "“": "JSON takes straight double quotes only",
    "/": "JSON has no comments",
    "#": "JSON has no comments",
}


class _Unfit(Exception):
    """The quick parse met a fault, and a slower scan must find its place."""


def read_json(data: bytes, encoding: str | None = None) -> Any:
    """The document as Python values, or an InputError with the line and column at fault."""
    check_size(data)
    return parse_json(decode(data, encoding).content)


def parse_json(text: str) -> Any:
    check_count(sum(map(text.count, ",[{")), "values", MOST_VALUES)
    try:
        document = json.loads(text, object_pairs_hook=_object, parse_float=_float, parse_int=_int, parse_constant=_no)
    except json.JSONDecodeError as error:
        raise refusal(f"{position(text, error.pos)}: {_syntax_fault(text, error)}.", "syntax") from None
    except (_Unfit, RecursionError):
        raise _first_fault(text) or _too_deep("The JSON") from None
    if (_is_too_deep(document) or SURROGATE_ESCAPE.search(text)) and (fault := _first_fault(text)):
        raise fault
    return document


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _Unfit
    return members


def _float(token: str) -> float:
    if not math.isfinite(number := float(token)):
        raise _Unfit
    return number


def _int(token: str) -> int:
    if len(token) > MOST_DIGITS:
        raise _Unfit
    return int(token)


def _no(_: str) -> NoReturn:
    raise _Unfit


def _is_too_deep(document: Any) -> bool:
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(limits.NESTING):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if type(outer) is dict else outer)
            if type(inner) is dict or type(inner) is list
        ]
    return bool(level)


def _syntax_fault(text: str, error: json.JSONDecodeError) -> str:
    rest = text[error.pos :].strip()
    if not text.strip():
        return "there is no JSON here, only empty space"
    if UNFINISHED.fullmatch(rest) or error.msg.startswith("Unterminated"):
        return "the JSON ends too soon. It is cut off, or lacks a closing quote or bracket"
    if "trailing comma" in error.msg or (rest[0] in "]}" and text[: error.pos].rstrip().endswith(",")):
        return "this is not valid JSON: remove the comma before the closing bracket"
    cause = HINTS.get(rest[0]) or error.msg[0].lower() + error.msg[1:].removesuffix(" at")
    return f"this is not valid JSON: {cause}"


def _first_fault(text: str) -> InputError | None:
    keys_seen: list[set[str]] = []
    for token in TOKEN.finditer(text):
        string, colon, opening, closing, number = token.groups()
        fault = None
        if opening:
            keys_seen.append(set())
            if len(keys_seen) > limits.NESTING:
                return _too_deep(f"{position(text, token.start())}: the JSON")
        elif closing:
            del keys_seen[-1:]
        elif number:
            fault = _number_fault(number)
        elif colon or "\\u" in string:
            fault = _string_fault(json.loads(string), keys_seen[-1] if colon else set())
        if fault:
            return refusal(f"{position(text, token.start())}: {fault}.", "syntax")
    return None


def _number_fault(token: str) -> str | None:
    if token[-1].isalpha() and token[-1] not in "eE":
        return f"{token} is not a number that JSON allows. Give a finite number"
    try:
        (_int if token.lstrip("-").isdigit() else _float)(token)
    except (_Unfit, ValueError):
        return f"the number {shortened(token, 24)} is too large. If it is a name, put it in quotes"
    return None


def _string_fault(value: str, keys_seen: set[str]) -> str | None:
    if any("\ud800" <= character <= "\udfff" for character in value):
        return "this text has half of a surrogate pair, which is no character. Remove the \\u escape, or complete it"
    if value in keys_seen:
        return f'"{shortened(value)}" is given twice in one object. Keep one of them'
    keys_seen.add(value)
    return None


def _too_deep(subject: str) -> InputError:
    return refusal(f"{subject} is nested more than {limits.NESTING} deep, which is the limit. Flatten it.", "limit")
