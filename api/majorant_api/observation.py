"""What happens around every request: its id, its protective headers, its metrics and its line in the log."""

import logging
import re
import secrets
import time
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from majorant_api.context import REQUEST_ID, Service

FIT_FOR_A_LOG = re.compile(r"[A-Za-z0-9_.:-]{1,64}")
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; font-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
PROTECTION = (
    ("Content-Security-Policy", POLICY),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("Referrer-Policy", "no-referrer"),
    ("X-Content-Type-Options", "nosniff"),
)

log = logging.getLogger(__name__)


def observed(application: WSGIApplication, service: Service) -> WSGIApplication:
    """As middleware, because the same work in Flask's hooks costs a third of a poll."""

    def observe(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        began = time.perf_counter()
        given = environ.get("HTTP_X_REQUEST_ID", "")
        environ[REQUEST_ID] = request_id = given if FIT_FOR_A_LOG.fullmatch(given) else secrets.token_hex(8)

        def start(status_line: str, headers: list[tuple[str, str]], *failure: Any) -> Any:
            status, own = int(status_line[:3]), dict(headers)
            if "Cache-Control" not in own:
                headers.append(("Cache-Control", "private, no-cache"))
            if environ.get("PATH_INFO") == "/static/offline.js":  # which keeps the whole dashboard for use offline
                headers.append(("Service-Worker-Allowed", "../"))
            headers.append(("X-Request-ID", request_id))
            if status != 304:  # which leaves the stored copy's headers in force
                headers += (header for header in PROTECTION if header[0] not in own)
            _account_for(service, environ, status, time.perf_counter() - began)
            return start_response(status_line, headers, *failure)

        return application(environ, start)

    return observe


def _account_for(service: Service, environ: WSGIEnvironment, status: int, seconds: float) -> None:
    """By the route and never by the URL, which might hold anything."""
    rule, method = environ["werkzeug.request"].url_rule, environ["REQUEST_METHOD"]
    route = rule.rule if rule else "unmatched"
    service.store.meter.request(route, method, status, seconds)
    level = logging.INFO if status >= 400 and status != 404 else logging.DEBUG
    if log.isEnabledFor(level):
        context = {"request_id": environ[REQUEST_ID], "route": route, "method": method, "status": status}
        context |= {"seconds": round(seconds, 4), "peer": environ.get("REMOTE_ADDR")}
        log.log(level, "request answered", extra=context)
