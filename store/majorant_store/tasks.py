"""The Celery application, and the names of its tasks.

A task says only "this lane has work". What the work is, and who holds it, is in the store, so a message
that is lost or doubled does no harm, and Celery's own acknowledgements have nothing to protect.
"""

import logging
import os
from functools import cached_property
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError
from redis.connection import parse_url

from majorant_store import keys
from majorant_store.connection import CONNECT_SECONDS, REPLY_SECONDS, address_of
from majorant_store.keys import Lane

log = logging.getLogger(__name__)


def task_name(lane: Lane) -> str:
    return f"majorant.{lane}"


def celery_app(redis_url: str) -> Celery:
    # These are meant for some other program on this machine, and Celery would put them before any setting.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        os.environ.pop(name, None)
    app = Celery("majorant", set_as_current=False, fixups=[])
    app.conf.update(
        broker_url=_broker_url(redis_url),
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        task_publish_retry=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # Errors such as "out of memory" are channel errors to kombu, and would otherwise end the worker.
        broker_channel_error_retry=True,
        broker_transport_options={
            "ack_emulation": False,  # two synced writes a task, to redeliver after an hour
            "priority_steps": [0],
            "max_retries": 0,  # a sender would otherwise wait for Redis to come back
            "socket_timeout": REPLY_SECONDS,
            "socket_connect_timeout": CONNECT_SECONDS,
            "health_check_interval": 5,  # notices a connection that died without a word
        },
        # A solo pool fetches only between tasks, so no limit is needed, and none can stall it.
        worker_prefetch_multiplier=0,
        worker_cancel_long_running_tasks_on_connection_loss=True,  # only acks_late tasks, so none; False warns
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
    )
    return app


def _broker_url(url: str) -> str:
    """The URL as redis-py reads it, in kombu's spelling."""
    given = parse_url(url)  # type: ignore[no-untyped-call]
    name, password = (quote(given.get(part, ""), safe="") for part in ("username", "password"))
    user, database = f"{name}:{password}@" if name or password else "", given.get("db", 0)
    if "path" in given:
        return f"redis+socket://{user}{quote(given['path'])}?virtual_host={database}"
    parts = urlsplit(url)
    # Unlike redis-py, kombu checks no certificate unless told to.
    tls = {"ssl_cert_reqs": "required"} if parts.scheme == "rediss" else {}
    tls |= {name: value for name, value in parse_qsl(parts.query) if name.startswith("ssl_")}
    return f"{parts.scheme}://{user}{address_of(url)}/{database}?{urlencode(tls)}".removesuffix("?")


class Tasks:
    def __init__(self, redis_url: str) -> None:
        self._redis_url = redis_url

    @cached_property
    def _app(self) -> Celery:
        return celery_app(self._redis_url)

    def send(self, lane: Lane, count: int = 1) -> None:
        """Never fails: the work is already stored, and the sweeper sends whatever is missing."""
        try:
            for _ in range(count):
                self._send_one(lane)
        except (KombuError, RedisError, OSError) as error:
            log.warning("task not sent", extra={"lane": lane, "error": type(error).__name__})

    def _send_one(self, lane: Lane) -> None:
        with self._app.producer_or_acquire() as producer:
            try:
                self._app.send_task(task_name(lane), queue=keys.of_lane(lane).queue, producer=producer)
            except (KombuError, RedisError):
                producer.connection.collect()  # after a failover, it would lead to a replica for ever
                raise

    def close(self) -> None:
        if "_app" in vars(self):
            self._app.close()
