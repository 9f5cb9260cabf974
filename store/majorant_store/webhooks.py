"""Subscriptions to a plan's schedules, and how far each has been served."""

import base64
import secrets
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

import msgspec

from majorant.errors import InputError, Problem
from majorant.model.schedule import Schedule
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.errors import NotFound, no_plan
from majorant_store.lanes import Lease
from majorant_store.records import Payload, Published, Webhook
from majorant_store.webhook_targets import allowed_target

MOST_PER_PLAN = 20


class Subscription(msgspec.Struct, frozen=True):
    webhook: Webhook
    secret: str
    tag: str  # of the last schedule that needs no more sending
    in_doubt: tuple[str, ...] = ()  # activities in `changes` that failed, but may have been taken all the same

    @property
    def revision(self) -> int:
        return int(self.tag.split("-")[1])


class Due(NamedTuple):
    plan_id: str
    subscription: Subscription | None  # None once removed
    newest: str  # the tag of the plan's newest schedule


class Webhooks:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def add(self, plan_id: str, url: str, payload: Payload = "schedule") -> tuple[Webhook, str]:
        """The webhook, which will get every schedule from now on, and the secret that signs them."""
        allowed_target(url, self._backend.settings.webhook_allow)
        webhook = Webhook(id=secrets.token_hex(8), url=url, created=datetime.now(UTC), payload=payload)
        secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
        incarnation, tag = self._backend.redis.hmget(keys.of_plan(plan_id).head, ["incarnation", "tag"])
        if not isinstance(incarnation, bytes):
            raise no_plan(plan_id)
        seen = tag.decode() if isinstance(tag, bytes) else f"{incarnation.decode()}-0-"
        subscription = Subscription(webhook, secret, seen)
        result = self._backend.run(
            "subscribe",
            plan=plan_id,
            id=webhook.id,
            subscription=msgspec.json.encode(subscription).decode(),
            limit=MOST_PER_PLAN,
            compared_with=None if payload == "schedule" else str(subscription.revision),
        )
        if result == b"no_plan":
            raise no_plan(plan_id)
        if result == b"full":
            raise InputError(Problem("limit", f"A plan may have {MOST_PER_PLAN} webhooks. Remove one first."))
        return webhook, secret

    def of_plan(self, plan_id: str) -> list[Webhook]:
        of_plan = keys.of_plan(plan_id)
        exists, texts = self._backend.redis.pipeline().exists(of_plan.head).hvals(of_plan.webhooks).execute()
        if not exists:
            raise no_plan(plan_id)
        return sorted(map(_webhook_in, texts), key=lambda webhook: webhook.created)

    def failing(self, plan_ids: Sequence[str]) -> dict[str, int]:
        """For each plan, how many of its webhooks failed at their last attempt, and are still wanted."""
        pipeline = self._backend.redis.pipeline(transaction=False)
        for plan_id in plan_ids:
            pipeline.hvals(keys.of_plan(plan_id).webhooks)
        return {
            plan_id: sum(_webhook_in(text).state in ("retrying", "failed") for text in texts)
            for plan_id, texts in zip(plan_ids, pipeline.execute(), strict=True)
        }

    def get(self, plan_id: str, webhook_id: str) -> Webhook:
        for webhook in self.of_plan(plan_id):
            if webhook.id == webhook_id:
                return webhook
        raise NotFound("no_webhook", f'Plan "{plan_id}" has no webhook "{webhook_id}".')

    def remove(self, plan_id: str, webhook_id: str) -> None:
        self.get(plan_id, webhook_id)
        of_plan = keys.of_plan(plan_id)
        self._backend.redis.pipeline().hdel(of_plan.webhooks, webhook_id).hdel(of_plan.delivered, webhook_id).execute()

    def due(self, lease: Lease) -> Due:
        webhook_id, _, plan_id = lease.item.partition(":")
        of_plan = keys.of_plan(plan_id)
        text, tag = (
            self._backend.redis.pipeline().hget(of_plan.webhooks, webhook_id).hget(of_plan.head, "tag").execute()
        )
        return Due(plan_id, msgspec.json.decode(text, type=Subscription) if text else None, (tag or b"").decode())

    def last_delivered(self, plan_id: str, webhook_id: str) -> Schedule | None:
        """Or the one that stood when it subscribed. Only for a small payload, and a backup does not keep it."""
        gzipped = self._backend.redis.hget(keys.of_plan(plan_id).delivered, webhook_id)
        return Published("", 0, gzipped).schedule() if isinstance(gzipped, bytes) else None

    def record(
        self, lease: Lease, subscription: Subscription, again_in: float, delivered: Published | None = None
    ) -> None:
        """After an attempt, whether or not it worked."""
        kept = [delivered.gzipped] if delivered and subscription.webhook.payload != "schedule" else []
        text = msgspec.json.encode(subscription).decode()
        self._release(lease, *kept, subscription=text, delay_ms=milliseconds(again_in))

    def put_off(self, lease: Lease, seconds: float) -> None:
        self._release(lease, delay_ms=milliseconds(seconds))

    def rest(self, lease: Lease, newest: str) -> None:
        """There is nothing to send until a schedule newer than `newest` comes."""
        self._release(lease, newest=newest)

    def _release(self, lease: Lease, *blobs: bytes, **arguments: object) -> None:
        webhook_id, _, plan_id = lease.item.partition(":")
        ready = self._backend.run("delivered", *blobs, plan=plan_id, id=webhook_id, token=lease.token, **arguments)
        self._backend.tasks.send(keys.Lane.WEBHOOK, ready)


def _webhook_in(text: bytes) -> Webhook:
    return msgspec.json.decode(text, type=Subscription).webhook
