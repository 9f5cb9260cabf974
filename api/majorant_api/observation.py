"""What happens around every request: its id, its protective headers, its metrics and its line in the log."""

import logging
import time

from flask import Response, request

from majorant_api.access import refuse_encoded_slash
from majorant_api.context import request_id, service

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; font-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
HEADERS = (
    ("Content-Security-Policy", POLICY),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("Referrer-Policy", "no-referrer"),
    ("X-Content-Type-Options", "nosniff"),
)

log = logging.getLogger(__name__)


def begin() -> None:
    environ = request.environ
    environ["majorant.began"] = time.perf_counter()
    if "%" in (uri := environ.get("RAW_URI", "")) and uri.startswith("/v1/plans/"):
        refuse_encoded_slash(uri)


def finish(response: Response) -> Response:
    """The log has the route and never the URL, which might hold anything."""
    headers, status, method = response.headers, response.status_code, request.method
    headers.extend(HEADERS)
    headers.add("X-Request-ID", request_id())
    headers.setdefault("Cache-Control", "private, no-cache")
    route = request.url_rule.rule if request.url_rule else "unmatched"
    seconds = time.perf_counter() - request.environ["majorant.began"]
    service().store.meter.request(route, method, status, seconds)
    level = logging.INFO if status >= 400 and status != 404 else logging.DEBUG
    if log.isEnabledFor(level):
        context = {"request_id": request_id(), "route": route, "method": method, "status": status}
        log.log(level, "request answered", extra=context | {"seconds": round(seconds, 4), "peer": request.remote_addr})
    return response
