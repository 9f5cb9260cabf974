"""Listing, reading and deleting plans, and the views of one that a chart needs."""

from flask import Blueprint, Response, request
from msgspec.structs import asdict

from majorant_api import conversions
from majorant_api.access import caller, needs
from majorant_api.context import Service, service
from majorant_api.parameters import condition
from majorant_api.replies import caller_has, empty_reply, json_reply, reply, validators
from majorant_store.records import Published, tag_of_revision

routes = Blueprint("plans", __name__)

UNLISTED = ("seconds", "resources")  # of a summary: these are for the metrics


@routes.get("/v1/plans")
@needs("read")
def list_plans() -> Response:
    summaries = (asdict(plan) for plan in service().store.plans.summaries() if caller().reaches(plan.id))
    return json_reply({"plans": [{k: v for k, v in plan.items() if k not in UNLISTED} for plan in summaries]})


@routes.get("/v1/plans/<plan_id>")
@needs("read")
def read_plan(plan_id: str) -> Response:
    api = service()
    status = api.store.schedules.status(plan_id)
    if caller_has(tag := tag_of_revision(status.tag)):
        return empty_reply(304, validators(tag, status.revision))
    document, published = api.recent.recall(plan_id, ("plan", tag), lambda: _plan_in_force(api, plan_id))
    return reply(document, headers=validators(tag_of_revision(published.tag), published.revision))


@routes.delete("/v1/plans/<plan_id>")
@needs("plan")
def delete_plan(plan_id: str) -> Response:
    service().store.plans.delete(plan_id, condition())
    service().recent.forget(plan_id)
    return empty_reply(204)


@routes.get("/v1/plans/<plan_id>/closed")
@needs("read")
def read_closed_time(plan_id: str) -> Response:
    source, published = service().store.plans.source(plan_id)
    return reply(service().sidecars.run(conversions.closed, source, published, request.args.to_dict()))


@routes.get("/v1/plans/<plan_id>/explanation")
@needs("read")
def read_explanation(plan_id: str) -> Response:
    source, _ = service().store.plans.source(plan_id)
    return reply(service().sidecars.run(conversions.explanation, source, request.args.get("contour")))


def _plan_in_force(api: Service, plan_id: str) -> tuple[bytes, Published]:
    source, published = api.store.plans.source(plan_id)
    return api.sidecars.run(conversions.plan_in_force, source), published
