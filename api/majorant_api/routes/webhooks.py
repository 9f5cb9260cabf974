"""Subscriptions to a plan's schedules. A URL may hold a secret, so even reading them needs the role `plan`."""

from urllib.parse import quote

import msgspec
from flask import Blueprint, Response
from msgspec.structs import asdict

from majorant.formats import read_json
from majorant_api import limits
from majorant_api.access import needs
from majorant_api.bodies import body
from majorant_api.context import service
from majorant_api.proxies import public_path
from majorant_api.refusal import Refusal
from majorant_api.replies import empty_reply, json_reply
from majorant_store.records import Payload

routes = Blueprint("webhooks", __name__)


class _Subscribing(msgspec.Struct, forbid_unknown_fields=True):
    url: str
    payload: Payload = "schedule"


@routes.post("/v1/plans/<plan_id>/webhooks")
@needs("plan")
def add_webhook(plan_id: str) -> Response:
    with body(limits.WEBHOOK_BYTES) as content:
        try:
            asked = msgspec.convert(read_json(content), _Subscribing)
        except msgspec.ValidationError:
            message = 'A webhook is {"url": "https://…"}, and may add the "payload" schedule, changes or next.'
            raise Refusal(422, "value", message) from None
    webhook, secret = service().store.webhooks.add(plan_id, asked.url, asked.payload)
    location = public_path(f"/v1/plans/{quote(plan_id, safe='')}/webhooks/{webhook.id}")
    headers = {"Location": location, "Cache-Control": "no-store"}
    return json_reply(asdict(webhook) | {"secret": secret}, 201, headers)


@routes.get("/v1/plans/<plan_id>/webhooks")
@needs("plan")
def list_webhooks(plan_id: str) -> Response:
    return json_reply({"webhooks": service().store.webhooks.of_plan(plan_id)})


@routes.get("/v1/plans/<plan_id>/webhooks/<webhook_id>")
@needs("plan")
def read_webhook(plan_id: str, webhook_id: str) -> Response:
    return json_reply(service().store.webhooks.get(plan_id, webhook_id))


@routes.delete("/v1/plans/<plan_id>/webhooks/<webhook_id>")
@needs("plan")
def remove_webhook(plan_id: str, webhook_id: str) -> Response:
    service().store.webhooks.remove(plan_id, webhook_id)
    return empty_reply(204)
