"""Sends a webhook the next schedule that it lacks. Each has one message in flight, so they arrive in order."""

import hashlib
import logging
import random
import time
from datetime import UTC, datetime, timedelta
from http import HTTPStatus

import msgspec
from msgspec.structs import replace

from majorant.errors import InputError
from majorant_store import metrics
from majorant_store.lanes import Lease
from majorant_store.records import HistoryPoint, Published, Webhook
from majorant_store.settings import Settings
from majorant_store.webhook_targets import allowed_target
from majorant_store.webhooks import Subscription
from majorant_worker.posting import Reply, post
from majorant_worker.runner import LaneRunner, until_stored
from majorant_worker.signing import signed_headers

log = logging.getLogger(__name__)

MOST_FAILURES = 36  # about a day, at the default backoff
LONGEST_BACKOFF_SECONDS = 3600.0


def deliver(runner: LaneRunner, lease: Lease) -> None:
    store = runner.store
    plan_id, subscription, newest = store.webhooks.due(lease)
    if subscription is None or subscription.webhook.state == "disabled":
        store.webhooks.rest(lease, newest)
        return
    schedule = store.schedules.following(plan_id, subscription.tag)
    point = schedule and store.schedules.point(plan_id, schedule.revision)
    is_midway = point and not point.final and point.revision == subscription.webhook.delivered_revision
    if not schedule or not point or is_midway:
        store.webhooks.rest(lease, newest)
        return

    reply = _send(store.settings, subscription, schedule, point)
    webhook, delay = after_attempt(subscription.webhook, reply, schedule.revision, store.settings.webhook_backoff)
    tag = {"delivered": schedule.tag, "failed": newest}.get(webhook.state, subscription.tag)
    until_stored(lambda: store.webhooks.record(lease, Subscription(webhook, subscription.secret, tag), delay))

    store.meter.count(metrics.WEBHOOK_DELIVERIES, "failed" if reply.error else "delivered")
    # The URL stays out of the log: receivers often keep a secret in its path.
    context = {"plan": plan_id, "webhook": webhook.id, "revision": point.revision, "request_ids": point.request_ids}
    if reply.error:
        log.warning("webhook failed", extra=context | {"error": reply.error, "state": webhook.state})
    else:
        log.info("webhook delivered", extra=context)


def after_attempt(webhook: Webhook, reply: Reply, revision: int, backoff: float) -> tuple[Webhook, float]:
    """The webhook's new state, and the seconds until it is looked at again."""
    now = datetime.now(UTC)
    failures = 1 if webhook.state == "failed" else webhook.attempts + 1
    webhook = replace(
        webhook,
        attempts=failures,
        last_attempt=now,
        last_status=reply.status,
        last_error=reply.error,
        next_attempt=None,
    )
    if reply.error is None:
        return replace(webhook, state="delivered", delivered_revision=revision, attempts=0), 0
    if reply.status == HTTPStatus.GONE:
        return replace(webhook, state="disabled"), 0
    if failures >= MOST_FAILURES:
        return replace(webhook, state="failed"), 0
    delay = min(backoff * 2 ** (failures - 1), LONGEST_BACKOFF_SECONDS) * random.uniform(1, 1.25)
    return replace(webhook, state="retrying", next_attempt=now + timedelta(seconds=delay)), delay


def _send(settings: Settings, subscription: Subscription, schedule: Published, point: HistoryPoint) -> Reply:
    try:
        target = allowed_target(subscription.webhook.url, settings.webhook_allow)  # the list may have changed
    except InputError as error:
        return Reply(None, str(error))
    message = {
        "type": "schedule.published",
        "timestamp": point.published,
        "request_ids": point.request_ids,
        "data": msgspec.Raw(schedule.body),
    }
    body = msgspec.json.encode(message)
    message_id = "msg_" + hashlib.sha256(f"{subscription.webhook.id} {schedule.tag}".encode()).hexdigest()[:32]
    headers = signed_headers(subscription.secret, message_id, int(time.time()), body)
    headers |= {"Content-Type": "application/json", "User-Agent": "Majorant"}
    return post(target, headers, body, settings.webhook_timeout)
