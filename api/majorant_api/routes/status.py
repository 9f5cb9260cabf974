"""The state of the service, and of the caller's access to it."""

from importlib.metadata import version

from flask import Blueprint, Response
from msgspec import Struct

from majorant_api.access import LOCAL_USER, caller, identify, needs
from majorant_api.context import service
from majorant_api.replies import json_reply, reply
from majorant_store.exposition import exposition
from majorant_store.tokens import Role

routes = Blueprint("status", __name__)

VERSION = version("majorant")
DEMO_PLAN = "demo"


class Session(Struct):
    """Without a valid token, everything but `tokens_required` is null."""

    tokens_required: bool
    name: str | None = None
    role: Role | None = None
    plans: tuple[str, ...] | None = None
    demo: str | None = None
    workers: int | None = None
    version: str | None = None


@routes.get("/v1/session")
def read_session() -> Response:
    api, asking = service(), identify()
    if asking is None:
        return json_reply(Session(tokens_required=True))
    demo = DEMO_PLAN if api.settings.demo and asking.reaches(DEMO_PLAN) else None
    workers = api.store.health.check().workers
    return json_reply(Session(asking is not LOCAL_USER, asking.name, asking.role, asking.plans, demo, workers, VERSION))


@routes.get("/healthz")
def check_alive() -> Response:
    return json_reply({"alive": True})


@routes.get("/readyz")
def check_ready() -> Response:
    """Writes are safe with no worker, so their number is told but does not decide."""
    health = service().store.health
    health.check_writable()
    return json_reply({"ready": True, "workers": health.check().workers})


@routes.get("/metrics")
@needs("read", outlasts_redis=True)
def read_metrics() -> Response:
    text, media_type = exposition(service().store, caller().reaches)
    return reply(text, media_type=media_type)
