"""The shift and the week: sheets, handovers, reviews, load, causes, remedies and quotes."""

from urllib.parse import quote

from flask import Blueprint, Response, request

from majorant.week.printing import MEDIA_TYPES
from majorant_api import answers
from majorant_api.access import needs
from majorant_api.context import service
from majorant_api.parameters import choice, refuse_unknown
from majorant_api.refusal import Refusal
from majorant_api.replies import JSON, reply
from majorant_api.routes.writes import updates_in_body
from majorant_store.records import Published

routes = Blueprint("week", __name__)

# A page has its own style, and nothing that runs.
PRINTABLE = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


@routes.get("/v1/plans/<plan_id>/sheet")
@needs("read")
def read_sheet(plan_id: str) -> Response:
    return _page(plan_id, "sheet", "at")


@routes.get("/v1/plans/<plan_id>/handover")
@needs("read")
def read_handover(plan_id: str) -> Response:
    return _page(plan_id, "handover", "at")


@routes.get("/v1/plans/<plan_id>/review")
@needs("read")
def read_review(plan_id: str) -> Response:
    return _page(plan_id, "review", "from", "to")


@routes.get("/v1/plans/<plan_id>/load")
@needs("read")
def read_load(plan_id: str) -> Response:
    refuse_unknown("from", "to", "step")
    source, published = service().store.plans.source(plan_id)
    return _reply(service().sidecars.run(answers.load, source, published, request.args.to_dict()), published)


@routes.get("/v1/plans/<plan_id>/why")
@needs("read")
def read_why(plan_id: str) -> Response:
    refuse_unknown("activity", "order")
    if not (id := request.args.get("activity") or request.args.get("order")):
        raise Refusal(400, "parameter", "Name the work, with ?activity= or ?order=.")
    source, published = service().store.plans.source(plan_id)
    return _reply(service().sidecars.run(answers.chain, source, published, id), published)


@routes.get("/v1/plans/<plan_id>/remedies")
@needs("report")
def read_remedies(plan_id: str) -> Response:
    api = service()
    source, published = api.store.plans.source(plan_id)
    body, promised = api.searches.run(answers.remedied, source, published)
    api.store.promises.keep(published.tag, promised)
    return _reply(body, published)


@routes.post("/v1/plans/<plan_id>/quote")
@needs("report")
def ask_for_quote(plan_id: str) -> Response:
    updates = updates_in_body().updates
    source, published = service().store.plans.source(plan_id)
    return _reply(service().searches.run(answers.quoted, source, published, updates), published)


def _page(plan_id: str, name: str, *parameters: str) -> Response:
    refuse_unknown("format", *parameters)
    format = choice("format", ("json", *MEDIA_TYPES), "json")
    source, published = service().store.plans.source(plan_id)
    body = service().sidecars.run(answers.page, source, published, name, request.args.to_dict(), format)
    response = _reply(body, published, MEDIA_TYPES.get(format, JSON))
    if format == "html":
        response.headers["Content-Security-Policy"] = PRINTABLE
    elif format == "xlsx":
        response.headers["Content-Disposition"] = f"attachment; filename*=UTF-8''{quote(plan_id, safe='')}-{name}.xlsx"
    return response


def _reply(body: bytes, published: Published, media_type: str = JSON) -> Response:
    return reply(body, headers={"Majorant-Revision": str(published.revision)}, media_type=media_type)
