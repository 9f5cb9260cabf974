"""Wakes whoever waits on a plan. A process has one subscription, however many are waiting."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Lock, Thread

from redis import Redis, RedisError

from majorant_store import keys

RECONNECT_SECONDS = 0.25
QUIET_SECONDS = 5.0


class News:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._bells: dict[str, set[Event]] = {}
        self._lock = Lock()
        self._closed = Event()
        self._listener: Thread | None = None

    @contextmanager
    def watch(self, plan_id: str) -> Iterator[Event]:
        """An event that is set whenever the plan may have changed. Clear it, look, and then wait on it."""
        bell = Event()
        with self._lock:
            self._bells.setdefault(plan_id, set()).add(bell)
            if self._listener is None:
                self._listener = Thread(target=self._listen, name="news", daemon=True)
                self._listener.start()
        try:
            yield bell
        finally:
            with self._lock:
                self._bells[plan_id].discard(bell)
                if not self._bells[plan_id]:
                    del self._bells[plan_id]

    @property
    def closed(self) -> bool:
        return self._closed.is_set()

    def close(self) -> None:
        """Also wakes whoever is waiting, to find it closed."""
        self._closed.set()
        self._ring(None)

    def _listen(self) -> None:
        while not self._closed.is_set():
            try:
                self._relay()
            except (RedisError, OSError, ValueError):  # ValueError: the pool was closed under the read
                self._ring(None)
                self._closed.wait(RECONNECT_SECONDS)

    def _relay(self) -> None:
        with self._redis.pubsub() as subscription:
            subscription.subscribe(keys.NEWS)
            pinged = False
            while not self._closed.is_set():
                message = subscription.get_message(timeout=QUIET_SECONDS)
                if message is None:
                    if pinged:
                        return
                    subscription.ping()
                elif message["type"] == "subscribe":
                    self._ring(None)  # whatever was published before now was missed
                elif message["type"] == "message":
                    self._ring(message["data"].decode())
                pinged = message is None

    def _ring(self, plan_id: str | None) -> None:
        with self._lock:
            groups = self._bells.values() if plan_id is None else [self._bells.get(plan_id, set())]
            bells = [bell for group in groups for bell in group]
        for bell in bells:
            bell.set()
