"""Reading a schedule: the newest, an earlier one, a part of one, or as a file."""

from urllib.parse import quote

from flask import Blueprint, Response, request

from majorant.formats import EXPORTS, export_named
from majorant_api import conversions
from majorant_api.access import needs
from majorant_api.context import service
from majorant_api.parameters import bad_parameter, choice, whole_number
from majorant_api.replies import caller_has, empty_reply, reply, schedule_reply, validators

routes = Blueprint("schedules", __name__)


@routes.get("/v1/plans/<plan_id>/schedule")
@needs("read")
def read_schedule(plan_id: str) -> Response:
    api = service()
    schedules = api.store.schedules
    format, revision, narrowing = "json", None, {}
    if request.query_string:
        format, revision = export_named(request.args.get("format", format)), whole_number("revision")
        narrowing = _narrowing()
    status = api.recent.recall(plan_id, "status", lambda: schedules.status(plan_id))
    pending = {"Majorant-Pending": str(status.queued)}
    if revision is None and caller_has(status.tag):
        return empty_reply(304, pending | validators(status.tag, status.revision))
    if format != "json":
        return _export(plan_id, format, revision, narrowing, pending)
    if narrowing:
        return _part(plan_id, revision, narrowing, pending)
    published = schedules.latest(plan_id) if revision is None else schedules.at(plan_id, revision)
    if caller_has(published.tag):
        return empty_reply(304, pending | validators(published.tag, published.revision))
    return schedule_reply(published, pending)


def _narrowing() -> dict[str, str]:
    narrowing = {name: request.args[name] for name in ("resource", "from", "to") if name in request.args}
    return narrowing | ({"state": "open"} if choice("state", ("all", "open"), "all") == "open" else {})


def _part(plan_id: str, revision: int | None, narrowing: dict[str, str], headers: dict[str, str]) -> Response:
    store = service().store
    if revision is None and narrowing.keys() == {"state"} and (stored := store.schedules.open_published(plan_id)):
        return schedule_reply(stored, headers)
    source, published = store.plans.source(plan_id)
    published = published if revision is None else store.schedules.at(plan_id, revision)
    body = service().sidecars.run(conversions.export, source, published, "json", narrowing)
    return reply(body, headers=headers | validators(published.tag, published.revision))


def _export(
    plan_id: str, format: str, revision: int | None, narrowing: dict[str, str], headers: dict[str, str]
) -> Response:
    source, published = service().store.plans.source(plan_id)
    if revision not in (None, published.revision):
        raise bad_parameter("revision", "Earlier revisions are kept only as JSON. Leave out ?revision= or ?format=.")
    file = service().sidecars.run(conversions.export, source, published, format, narrowing)
    name = quote("-".join(filter(None, [plan_id, narrowing.get("resource")])) + EXPORTS[format].ending, safe="")
    headers |= validators(published.tag, published.revision)
    headers["Content-Disposition"] = f"attachment; filename*=UTF-8''{name}"
    return reply(file, headers=headers, media_type=EXPORTS[format].media_type)
