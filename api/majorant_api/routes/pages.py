"""What ships with Majorant and is the same for everyone, so needs no token."""

from functools import cache

from flask import Blueprint, Response, current_app

from majorant.document.schema import plan_schema
from majorant.errors import did_you_mean, shown
from majorant.examples import EXAMPLES
from majorant_api.openapi import openapi_document
from majorant_api.proxies import public_path
from majorant_api.refusal import Refusal
from majorant_api.replies import empty_reply, encode, json_reply, reply

routes = Blueprint("pages", __name__)


@routes.get("/")
def show_dashboard() -> Response:
    return current_app.send_static_file("index.html")


@routes.get("/docs")
def show_reference() -> Response:
    return current_app.send_static_file("docs.html")


@routes.get("/docs/")
def redirect_to_reference() -> Response:
    """Pages name their files relative to themselves, so as to work under any prefix."""
    return empty_reply(308, {"Location": "../docs"})


@routes.get("/openapi.json")
def read_openapi() -> Response:
    # Without a known prefix, relative to this document, which is right behind any proxy.
    return json_reply(openapi_document() | {"servers": [{"url": public_path("") or "."}]})


@routes.get("/plan.schema.json")
def read_plan_schema() -> Response:
    return json_reply(plan_schema())


@routes.get("/v1/examples")
def list_examples() -> Response:
    return json_reply({"examples": [{"id": id, "title": title} for id, (title, _) in _examples().items()]})


@routes.get("/v1/examples/<example_id>")
def read_example(example_id: str) -> Response:
    if example_id not in EXAMPLES:
        raise Refusal(
            404, "no_example", f"There is no example {shown(example_id)}.{did_you_mean(example_id, EXAMPLES)}"
        )
    return reply(_examples()[example_id][1])


@cache
def _examples() -> dict[str, tuple[str, bytes]]:
    documents = {id: generate() for id, generate in EXAMPLES.items()}
    return {id: (document["name"], encode(document)) for id, document in documents.items()}
