"""Building responses."""

from collections.abc import Mapping

import msgspec
from flask import Response, request

from majorant_store.records import Published

JSON = "application/json"
# gevent's timeout covers a whole `sendall`, so a large body goes in pieces to let a slow reader finish.
PIECE_BYTES = 2**18

encode = msgspec.json.Encoder(decimal_format="number").encode


def pieces(content: bytes) -> list[bytes]:
    return [content[start : start + PIECE_BYTES] for start in range(0, len(content), PIECE_BYTES)]


def reply(content: bytes, status: int = 200, headers: Mapping[str, str] = {}, media_type: str = JSON) -> Response:
    return Response(pieces(content), status, {**headers, "Content-Length": str(len(content))}, content_type=media_type)


def json_reply(value: object, status: int = 200, headers: Mapping[str, str] = {}) -> Response:
    return reply(encode(value), status, headers)


class _Empty(Response):
    default_mimetype = None


def empty_reply(status: int, headers: Mapping[str, str] = {}) -> Response:
    return _Empty((), status, list(headers.items()))


def schedule_reply(published: Published, headers: Mapping[str, str]) -> Response:
    """Schedules are stored compressed, and sent as they are to whoever can take that."""
    headers = {**headers, **validators(published.tag, published.revision)}
    if request.accept_encodings["gzip"]:
        return reply(published.gzipped, headers={**headers, "Content-Encoding": "gzip"})
    return reply(published.body, headers=headers)


def validators(tag: str, revision: int) -> dict[str, str]:
    return {"ETag": f'"{tag}"', "Majorant-Revision": str(revision), "Vary": "Accept-Encoding"}


def caller_has(tag: str) -> bool:
    return any(other in (tag, "*") for other in tags_in(request.environ.get("HTTP_IF_NONE_MATCH", "")))


def tags_in(header: str) -> list[str]:
    """Proxies weaken the tags of what they compress, and people leave off the quotes."""
    return [tag.strip().removeprefix("W/").strip('"') for tag in header.split(",")]
