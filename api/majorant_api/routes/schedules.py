"""Reading a schedule: the newest, an earlier one, or as a file."""

from urllib.parse import quote

from flask import Blueprint, Response, request

from majorant.formats import EXPORTS, export_named
from majorant_api import conversions
from majorant_api.access import needs
from majorant_api.context import service
from majorant_api.parameters import bad_parameter, whole_number
from majorant_api.replies import caller_has, empty_reply, reply, schedule_reply, validators

routes = Blueprint("schedules", __name__)


@routes.get("/v1/plans/<plan_id>/schedule")
@needs("read")
def read_schedule(plan_id: str) -> Response:
    api = service()
    schedules = api.store.schedules
    format, revision = "json", None
    if request.query_string:
        format, revision = export_named(request.args.get("format", format)), whole_number("revision")
    status = api.recent.recall(plan_id, "status", lambda: schedules.status(plan_id))
    pending = {"Majorant-Pending": str(status.queued)}
    if revision is None and caller_has(status.tag):
        return empty_reply(304, pending | validators(status.tag, status.revision))
    if format != "json":
        return _export(plan_id, format, revision, pending)
    published = schedules.latest(plan_id) if revision is None else schedules.at(plan_id, revision)
    if caller_has(published.tag):
        return empty_reply(304, pending | validators(published.tag, published.revision))
    return schedule_reply(published, pending)


def _export(plan_id: str, format: str, revision: int | None, headers: dict[str, str]) -> Response:
    source, published = service().store.plans.source(plan_id)
    if revision not in (None, published.revision):
        raise bad_parameter("revision", "Earlier revisions are kept only as JSON. Leave out ?revision= or ?format=.")
    resource = request.args.get("resource")
    file = service().sidecars.run(conversions.export, source, published, format, resource)
    name = quote("-".join(filter(None, [plan_id, resource])) + EXPORTS[format].ending, safe="")
    headers |= validators(published.tag, published.revision)
    headers["Content-Disposition"] = f"attachment; filename*=UTF-8''{name}"
    return reply(file, headers=headers, media_type=EXPORTS[format].media_type)
