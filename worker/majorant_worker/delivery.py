"""Sends a webhook the next schedule that it lacks. Each has one message in flight, so they arrive in order."""

import hashlib
import logging
import random
import time
from datetime import UTC, datetime, timedelta
from http import HTTPStatus
from typing import Any
from urllib.parse import urlsplit

import msgspec
from msgspec.structs import replace

from majorant.errors import InputError
from majorant_store import metrics
from majorant_store.lanes import Lease
from majorant_store.records import HistoryPoint, Published, Webhook
from majorant_store.settings import Settings
from majorant_store.store import Store
from majorant_store.stored_form import encode
from majorant_store.webhook_targets import allowed_target
from majorant_store.webhooks import Subscription
from majorant_worker.delivery_slots import DeliverySlots
from majorant_worker.payloads import activities_in, changes_payload, next_payload
from majorant_worker.posting import Reply, post
from majorant_worker.runner import LaneRunner, until_stored
from majorant_worker.signing import signed_headers

log = logging.getLogger(__name__)

MOST_FAILURES = 36  # about a day, at the default backoff
LONGEST_BACKOFF_SECONDS = 3600.0
LONGEST_ASKED_SECONDS = 86_400.0  # by Retry-After
TYPES = {"schedule": "schedule.published", "changes": "schedule.changes", "next": "schedule.next"}
SLOTS = DeliverySlots()


def deliver(runner: LaneRunner, lease: Lease) -> None:
    store = runner.store
    due = store.webhooks.due(lease)
    if due.subscription is None or due.subscription.webhook.state == "disabled":
        store.webhooks.rest(lease, due.newest)
        return
    webhook = due.subscription.webhook
    with SLOTS.taken(urlsplit(webhook.url).netloc, has_failed=webhook.attempts > 0) as has_slot:
        if has_slot:
            _deliver_next(store, lease, due.plan_id, due.subscription, due.newest)
        else:
            store.webhooks.put_off(lease, store.settings.webhook_timeout * random.uniform(0.25, 0.75))


def _deliver_next(store: Store, lease: Lease, plan_id: str, subscription: Subscription, newest: str) -> None:
    webhook = subscription.webhook
    # A crew has no use for the next jobs of an earlier revision.
    skips_ahead = webhook.payload == "next" and subscription.tag != newest
    schedule = store.schedules.following(plan_id, None if skips_ahead else subscription.tag)
    point = schedule and store.schedules.point(plan_id, schedule.revision)
    is_midway = point and not point.final and point.revision == webhook.delivered_revision
    if not schedule or not point or is_midway:
        store.webhooks.rest(lease, newest)
        return
    if (data := _payload(store, plan_id, subscription, schedule)) is None:
        store.webhooks.record(lease, replace(subscription, tag=schedule.tag), 0)
        return

    reply = _send(store.settings, subscription, schedule.tag, point, data)
    webhook, delay = after_attempt(webhook, reply, schedule.revision, store.settings.webhook_backoff)
    tag = {"delivered": schedule.tag, "failed": newest}.get(webhook.state, subscription.tag)
    in_doubt = activities_in(data) if reply.error and webhook.payload == "changes" else ()
    after, delivered = Subscription(webhook, subscription.secret, tag, in_doubt), None if reply.error else schedule
    until_stored(lambda: store.webhooks.record(lease, after, delay, delivered))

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
    asked = min(reply.retry_after, LONGEST_ASKED_SECONDS)
    if failures >= MOST_FAILURES:
        return replace(webhook, state="failed"), asked
    delay = max(min(backoff * 2 ** (failures - 1), LONGEST_BACKOFF_SECONDS) * random.uniform(1, 1.25), asked)
    return replace(webhook, state="retrying", next_attempt=now + timedelta(seconds=delay)), delay


def _payload(store: Store, plan_id: str, subscription: Subscription, schedule: Published) -> Any:
    """None if there is nothing to tell."""
    webhook = subscription.webhook
    if webhook.payload == "schedule":
        return msgspec.Raw(schedule.body)
    plan, _ = store.plans.current(plan_id, with_schedule=False)
    last = store.webhooks.last_delivered(plan_id, webhook.id)
    if webhook.payload == "next":
        # A failed attempt may have reached the receiver all the same, so what it holds is then unknown.
        return next_payload(schedule.schedule(), None if webhook.attempts else last, plan, subscription.revision)
    return changes_payload(schedule.schedule(), last, plan, subscription.in_doubt)


def _send(settings: Settings, subscription: Subscription, tag: str, point: HistoryPoint, data: object) -> Reply:
    try:
        target = allowed_target(subscription.webhook.url, settings.webhook_allow)  # the list may have changed
    except InputError as error:
        return Reply(None, str(error))
    message = {
        "type": TYPES[subscription.webhook.payload],
        "timestamp": point.published,
        "request_ids": point.request_ids,
        "data": data,
    }
    body = encode(message)
    message_id = "msg_" + hashlib.sha256(f"{subscription.webhook.id} {tag}".encode()).hexdigest()[:32]
    headers = signed_headers(subscription.secret, message_id, int(time.time()), body)
    headers |= {"Content-Type": "application/json", "User-Agent": "Majorant"}
    return post(target, headers, body, settings.webhook_timeout)
