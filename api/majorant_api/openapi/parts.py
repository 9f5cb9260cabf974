"""The pieces that operations are described with."""

from collections.abc import Mapping, Sequence
from typing import Any

from majorant_api.refusal import MEDIA_TYPE
from majorant_store.tokens import Role

Json = dict[str, Any]

SCHEMAS = "#/components/schemas/"
TEXT: Json = {"type": "string"}
COUNT: Json = {"type": "integer", "minimum": 0}
HEADERS = {
    "ETag": ("Send it back as `If-None-Match`, or as `If-Match` on a write.", TEXT),
    "Location": ("Where the new job or webhook can be read.", TEXT),
    "Majorant-Revision": ("The accepted writes that this reflects.", COUNT),
    "Majorant-Pending": ("Writes that are on disk and that no worker has decided yet.", COUNT),
    "Retry-After": ("Seconds to wait before trying again.", COUNT),
    "WWW-Authenticate": ("The scheme, `Bearer`.", TEXT),
}
FAILURES = {
    400: "A parameter or the body cannot be read.",
    401: "The token is missing or not valid.",
    403: "The token's role or plans do not allow this. Without tokens: the request came from another site or a proxy.",
    404: "There is no such thing, or the plan has no schedule yet.",
    412: "`If-Match` or `If-None-Match` does not hold. Nothing was changed.",
    413: "The body is too large.",
    414: "The URL is too long.",
    422: "The input is at fault, or past a limit. `problems` lists every cause.",
    429: "Too many requests, streams or waiting writes.",
    431: "The headers are too large.",
    503: "Redis is away or full. A write may have been stored: send it again with the same `Idempotency-Key`.",
}
FAILURE_HEADERS = {401: ("WWW-Authenticate",), 429: ("Retry-After",), 503: ("Retry-After",)}


def ref(name: str) -> Json:
    return {"$ref": SCHEMAS + name}


def list_of(items: Json) -> Json:
    return {"type": "array", "items": items}


def object_of(**properties: Json) -> Json:
    return {"type": "object", "required": list(properties), "properties": properties}


def parameter(place: str, name: str, description: str, schema: Json = TEXT) -> Json:
    return {"name": name, "in": place, "required": place == "path", "description": description, "schema": schema}


def answer(description: str, schema: Json | None = None, *headers: str, others: Sequence[str] = ()) -> Json:
    """`schema` is that of its JSON, and `others` are its further media types."""
    content: Json = {"application/json": {"schema": schema}} if schema else {}
    content |= {media_type: {} for media_type in others}
    described = {
        name: {"description": HEADERS[name][0], "required": True, "schema": HEADERS[name][1]} for name in headers
    }
    return _present(description=description, headers=described, content=content)


def request_body(description: str, schema: Json, example: object, or_a_file: bool = True) -> Json:
    content: Json = {"application/json": {"schema": schema, "example": example}}
    if or_a_file:
        content["application/octet-stream"] = {"schema": {"type": "string", "format": "binary"}}
    return {"description": description, "required": True, "content": content}


def operation(
    id: str,
    tag: str,
    summary: str,
    role: Role | None,
    answers: Mapping[int, Json],
    *,
    description: str = "",
    parameters: Sequence[Json] = (),
    body: Json | None = None,
    failures: Sequence[int] = (),
) -> Json:
    """The failures that follow from its role, parameters and body are added to `failures`."""
    statuses = {*failures, *((401, 403, 503) if role else ()), *((413, 429) if body else ())}
    statuses |= {400, 404, 414, 422, 431} if parameters else set()
    responses = dict(answers)
    for status in sorted(statuses):
        responses[status] = answer(FAILURES[status], None, *FAILURE_HEADERS.get(status, ()))
        responses[status]["content"] = {MEDIA_TYPE: {"schema": ref("ProblemDocument")}}
    return _present(
        operationId=id,
        tags=[tag],
        summary=summary,
        description=f"{description} Needs the role `{role}`.".strip() if role else description,
        security=[{"token": []}, {}] if role else None,
        parameters=list(parameters),
        requestBody=body,
        responses={str(status): response for status, response in responses.items()},
    )


def _present(**fields: object) -> Json:
    return {name: value for name, value in fields.items() if value}
