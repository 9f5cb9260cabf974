"""Which addresses a webhook may be sent to."""

from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import urlsplit

from majorant.errors import InputError, Problem

LONGEST_URL = 2_000
PORTS = {"http": 80, "https": 443}


class Target(NamedTuple):
    """A URL, parsed once, so that what is checked is what is connected to."""

    scheme: str
    host: str
    port: int
    path: str


def allowed_target(url: str, allow: Iterable[str]) -> Target:
    target = _parse(url)
    if not any(_admits(entry, target) for entry in allow):
        raise InputError(
            Problem(
                "webhook_not_allowed",
                f"Webhooks may not be sent to {target.host}, port {target.port}. "
                "The operator can allow it in MAJORANT_WEBHOOK_ALLOW.",
            )
        )
    return target


def _parse(url: str) -> Target:
    if len(url) > LONGEST_URL or not all("!" <= character <= "~" for character in url) or "\\" in url:
        raise _malformed(f"have at most {LONGEST_URL} characters, with spaces and non-ASCII letters percent-encoded")
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise _malformed("have a valid host and port") from None
    if parts.scheme not in PORTS or not parts.hostname:
        raise _malformed("begin with http:// or https:// and a host")
    if "@" in parts.netloc:
        raise _malformed("hold no user name or password: the receiver checks the signature instead")
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(parts.scheme, parts.hostname, PORTS[parts.scheme] if port is None else port, path)


def _malformed(rule: str) -> InputError:
    return InputError(Problem("webhook_url", f"A webhook's URL must {rule}."))


def _admits(entry: str, target: Target) -> bool:
    """An entry is a host or `*.domain`, and may add a scheme, a port or a path to be held to."""
    try:
        rule = urlsplit(entry if "://" in entry else f"//{entry}")
        port = rule.port or PORTS.get(rule.scheme, target.port)
    except ValueError:
        return False
    host = rule.hostname or ""
    return (
        rule.scheme in ("", target.scheme)
        and port == target.port
        and (target.host.endswith(host[1:]) if host.startswith("*.") else target.host == host)
        and _is_under(target.path, rule.path)
    )


def _is_under(path: str, folder: str) -> bool:
    if not folder.strip("/"):
        return True
    steps = path.partition("?")[0].lower().replace("%2e", ".").replace("%2f", "/").split("/")
    return ".." not in steps and f"{path.partition('?')[0]}/".startswith(f"{folder.rstrip('/')}/")
