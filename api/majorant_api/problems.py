"""The status and problem document for each kind of failure."""

import logging
from collections.abc import Iterable, Sequence

from flask import Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from majorant.errors import InputError, Problem, shown
from majorant_api.context import request_id, service
from majorant_api.refusal import MEDIA_TYPE, Refusal, problem_document
from majorant_store import errors as store_errors

UNREADABLE = ("syntax", "encoding", "format", "option")  # the codes of a body or parameter that could not be parsed
STORE_STATUSES = {
    store_errors.NotFound: 404,
    store_errors.ConditionFailed: 412,
    store_errors.KeyReused: 422,
    store_errors.QueueFull: 429,
}
RETRY_SECONDS = 1

log = logging.getLogger(__name__)


def problem_response(status: int, problems: Sequence[Problem], headers: Iterable[tuple[str, str]] = ()) -> Response:
    response = Response(problem_document(status, problems, request_id()), status, list(headers), MEDIA_TYPE)
    if status in (429, 503):
        response.headers.setdefault("Retry-After", str(RETRY_SECONDS))
    return response


def answer_failure(error: Exception) -> Response:
    match error:
        case Refusal():
            return problem_response(error.status, [error.problem], error.headers.items())
        case InputError():
            service().store.meter.refused(error.problems)
            unreadable = all(problem.code in UNREADABLE for problem in error.problems)
            return problem_response(400 if unreadable else 422, error.problems)
        case store_errors.StoreError():
            status = next((status for kind, status in STORE_STATUSES.items() if isinstance(error, kind)), 503)
            return problem_response(status, [Problem(error.code, str(error))])
        case HTTPException():
            return _routing_failure(error)
    log.error("request failed", exc_info=error, extra={"request_id": request_id()})
    message = f"Majorant failed on this request. The service's log has the cause, under {request_id()}."
    return problem_response(500, [Problem("internal", message)])


def _routing_failure(error: HTTPException) -> Response:
    if isinstance(error, NotFound):
        hint = " A plan's id cannot hold a slash." if request.method == "PUT" else ""
        message = f"There is nothing at {shown(request.path)}.{hint} /docs lists the routes."
        return problem_response(404, [Problem("no_route", message)])
    if isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        message = f"{shown(request.path)} does not take {shown(request.method)}. It takes {allowed}."
        return problem_response(405, [Problem("method", message)], [("Allow", allowed)])
    return problem_response(error.code or 400, [Problem("request", error.description or error.name)])
