"""Who is asking, and whether they may."""

import ipaddress
import re
from collections.abc import Callable, Mapping
from functools import lru_cache, wraps
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from flask import Response, g, request

from majorant.errors import shown
from majorant_api.context import Service, service
from majorant_api.proxies import came_through_a_proxy
from majorant_api.refusal import Refusal
from majorant_store.errors import StoreUnavailable
from majorant_store.plan_ids import checked_plan_id
from majorant_store.tokens import NEWS_TOPIC, ROLES, Role, Token, digest_of

View = Callable[..., Response]
ENCODED_SLASH = re.compile(r"/v1/plans/([^/?]*%2[Ff][^/?]*)")
CHALLENGE = {"WWW-Authenticate": 'Bearer realm="majorant"'}


class Caller(NamedTuple):
    name: str | None
    role: Role
    plans: tuple[str, ...] | None

    def reaches(self, plan_id: str) -> bool:
        return self.plans is None or plan_id in self.plans

    def has(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def must_have(self, role: Role, for_what: str) -> None:
        if not self.has(role):
            raise Refusal(403, "role", f'{for_what} needs a token with the role "{role}". This one has "{self.role}".')


LOCAL_USER = Caller(None, "plan", None)


def needs(role: Role, *, outlasts_redis: bool = False) -> Callable[[View], View]:
    """Guards a view: its role, the plan in its path if it has one, and the rate of writes."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(**path: Any) -> Response:
            g.caller = asking = identify(outlasts_redis)
            if asking is None:
                message = (
                    "This needs a valid token, as `Authorization: Bearer TOKEN`. `majorant token create` makes one."
                )
                raise Refusal(401, "token", message, CHALLENGE)
            asking.must_have(role, "This")
            if "plan_id" in path:
                path["plan_id"] = plan_id = checked_plan_id(path["plan_id"])
                if not asking.reaches(plan_id):
                    raise Refusal(403, "scope", f"This token is limited to other plans than {shown(plan_id)}.")
            if request.method not in ("GET", "HEAD"):
                service().rates.spend(asking.name)
            return view(**path)

        return guarded

    return guard


def caller() -> Caller:
    """Of a view that `needs` guards."""
    found: Caller = g.caller
    return found


def identify(outlasts_redis: bool = False) -> Caller | None:
    """`outlasts_redis`: while Redis is away, go by the tokens as they last stood."""
    api, environ = service(), request.environ
    try:
        return caller_of(api, environ)
    except StoreUnavailable:
        if not outlasts_redis or api.last_tokens is None:
            raise
        return _caller_among(api.last_tokens, api, environ)


def caller_of(api: Service, environ: Mapping[str, Any]) -> Caller | None:
    return _caller_among(api.recent.recall(NEWS_TOPIC, None, api.read_tokens), api, environ)


def refuse_encoded_slash() -> None:
    """WSGI decodes `%2F` before routing, which would turn the plan "a/updates" into another route of plan "a"."""
    if slashed := ENCODED_SLASH.search(request.environ.get("RAW_URI", "").partition("?")[0]):
        checked_plan_id(unquote(slashed[1]))


def _caller_among(tokens: Mapping[str, Token], api: Service, environ: Mapping[str, Any]) -> Caller | None:
    if not api.store.tokens.are_required(len(tokens)):
        _refuse_other_sites(environ)
        if api.settings.auth != "optional" and came_through_a_proxy(environ):
            way_out = "Make one with `majorant token create`."
            raise Refusal(403, "proxy", f"Without tokens, the service does not answer through a proxy. {way_out}")
        return LOCAL_USER
    scheme, _, secret = environ.get("HTTP_AUTHORIZATION", "").partition(" ")
    token = tokens.get(digest_of(secret.strip())) if scheme.lower() == "bearer" else None
    return Caller(token.name, token.role, token.plans) if token else None


def _refuse_other_sites(environ: Mapping[str, Any]) -> None:
    """With no token to ask for, any page in the user's browser could send requests here, or rebind its name to us."""
    host = environ.get("HTTP_HOST", "localhost")
    if not _is_this_machine(host):
        way_out = "Use localhost, or make a token with `majorant token create`."
        raise Refusal(403, "host", f"Without tokens, the service does not answer as {shown(host)}. {way_out}")
    origin = environ.get("HTTP_ORIGIN")
    embedded = environ.get("HTTP_SEC_FETCH_SITE") in ("cross-site", "same-site")
    if (origin is not None and origin.partition("://")[2].lower() != host.lower()) or (
        embedded and environ.get("HTTP_SEC_FETCH_DEST") != "document"
    ):
        raise Refusal(403, "origin", "Without tokens, the service does not answer the pages of other sites.")


@lru_cache(maxsize=64)
def _is_this_machine(host: str) -> bool:
    try:
        name = urlsplit(f"//{host}").hostname or ""
        return "@" not in host and (name == "localhost" or ipaddress.ip_address(name).is_loopback)
    except ValueError:
        return False
