"""Turning a request away, with an RFC 9457 problem document."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus

import msgspec

from majorant.errors import MajorantError, Problem

MEDIA_TYPE = "application/problem+json"


class ProblemDocument(msgspec.Struct):
    """RFC 9457. `detail` is the first problem's message."""

    type: str
    title: str
    status: int
    detail: str
    request_id: str | None
    problems: tuple[Problem, ...]


def problem_document(status: int, problems: Sequence[Problem], request_id: str | None) -> bytes:
    detail = problems[0].message + (f" (And {len(problems) - 1:,} more.)" if len(problems) > 1 else "")
    title = HTTPStatus(status).phrase
    return msgspec.json.encode(ProblemDocument("about:blank", title, int(status), detail, request_id, tuple(problems)))


class Refusal(MajorantError):
    """By the rules of HTTP or of this service. A plan or update at fault is an `InputError`."""

    def __init__(self, status: int, code: str, message: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.problem = Problem(code, message)
        self.headers = dict(headers or {})
