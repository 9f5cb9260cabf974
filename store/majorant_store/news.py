"""Wakes whoever waits for news of a plan. A process has one subscription, however many are waiting."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Lock, Thread

from redis import Redis, RedisError
from redis.exceptions import NoPermissionError

from majorant_store import keys

RECONNECT_SECONDS = 0.25
QUIET_SECONDS = 5.0
POLLS = 240


class News:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._signals: dict[str, set[Event]] = {}
        self._lock = Lock()
        self._closed = Event()
        self._listener: Thread | None = None

    @contextmanager
    def watch(self, plan_id: str) -> Iterator[Event]:
        """An event that is set whenever the plan may have changed. Clear it, look, and then wait on it."""
        signal = Event()
        with self._lock:
            self._signals.setdefault(plan_id, set()).add(signal)
            if self._listener is None:
                self._listener = Thread(target=self._listen, name="news", daemon=True)
                self._listener.start()
        try:
            yield signal
        finally:
            with self._lock:
                self._signals[plan_id].discard(signal)
                if not self._signals[plan_id]:
                    del self._signals[plan_id]

    @property
    def closed(self) -> bool:
        return self._closed.is_set()

    def close(self) -> None:
        """Also wakes whoever is waiting, to find it closed."""
        self._closed.set()
        self._notify(None)

    def _listen(self) -> None:
        while not self._closed.is_set():
            try:
                self._relay()
            except NoPermissionError:
                self._poll()
            except (RedisError, OSError, ValueError):  # ValueError: the pool was closed under the read
                self._notify(None)
                self._closed.wait(RECONNECT_SECONDS)

    def _poll(self) -> None:
        """For a user without channels. It may be given them later, so this ends after a while."""
        for _ in range(POLLS):
            self._notify(None)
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
                    self._notify(None)  # whatever was published before now was missed
                elif message["type"] == "message":
                    self._notify(message["data"].decode())
                pinged = message is None

    def _notify(self, plan_id: str | None) -> None:
        with self._lock:
            groups = self._signals.values() if plan_id is None else [self._signals.get(plan_id, set())]
            signals = [signal for group in groups for signal in group]
        for signal in signals:
            signal.set()
