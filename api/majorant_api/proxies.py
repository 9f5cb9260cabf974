"""What a proxy in front of the API changes: who is asking, and under which path."""

import re
from collections.abc import Iterable, Mapping
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import request

FORWARDING = ("HTTP_FORWARDED", "HTTP_X_FORWARDED_FOR", "HTTP_X_REAL_IP", "HTTP_VIA")
# A path and nothing else, so that no header can make an address lead to another host.
PREFIX = re.compile(r"(?:/[A-Za-z0-9_~-][A-Za-z0-9_.~-]*)+")


def came_through_a_proxy(environ: Mapping[str, Any]) -> bool:
    """As far as it shows. nginx as it comes adds no header, but asks to close in HTTP/1.0, which no client need do."""
    is_nginx = environ.get("SERVER_PROTOCOL") == "HTTP/1.0" and environ.get("HTTP_CONNECTION") == "close"
    return is_nginx or any(header in environ for header in FORWARDING)


def under_a_prefix(application: WSGIApplication) -> WSGIApplication:
    """The proxy names the prefix in X-Forwarded-Prefix, and may leave it on the path or take it off."""

    def mount(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if PREFIX.fullmatch(prefix := environ.get("HTTP_X_FORWARDED_PREFIX", "").rstrip("/")):
            environ["SCRIPT_NAME"] = prefix
            if environ["PATH_INFO"].startswith(f"{prefix}/"):
                environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(prefix)
        return application(environ, start_response)

    return mount


def public_path(path: str) -> str:
    """One of the API's own paths, as the caller must write it."""
    return request.script_root + path
