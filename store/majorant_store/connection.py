"""A Redis client that fails quickly, and with one kind of error."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

import redis
from redis.backoff import NoBackoff
from redis.client import Pipeline
from redis.exceptions import AuthenticationError, OutOfMemoryError, ResponseError
from redis.retry import Retry

from majorant_store.errors import BadSetting, StoreUnavailable

CONNECT_SECONDS = 2.0
REPLY_SECONDS = 5.0
CONNECTIONS = 64
# Redis 6.2 wraps these in a script's error, so that redis-py cannot tell them apart by class.
REFUSALS = {
    "OOM ": "Redis is out of memory.",
    "MISCONF": "Redis cannot write to its disk.",
    "READONLY": "Redis is a read-only replica.",
    "NOREPLICAS": "Redis has too few replicas to take a write.",
    "BUSY ": "Redis is busy with a script.",
}
CREDENTIALS = "Redis refused the user name or password."


def connect(url: str) -> "Client":
    try:
        pool = redis.BlockingConnectionPool.from_url(
            url,
            max_connections=CONNECTIONS,
            timeout=REPLY_SECONDS,
            socket_connect_timeout=CONNECT_SECONDS,
            socket_timeout=REPLY_SECONDS,
            # A retry after a lost reply would run a script twice.
            retry=Retry(NoBackoff(), 0),
            protocol=2,
        )
    except ValueError:
        raise BadSetting("The Redis URL must look like redis://host:6379/0, rediss://… or unix:///path.") from None
    return Client(connection_pool=pool)


def address_of(url: str) -> str:
    """The URL without its secrets."""
    parts = urlsplit(url)
    return parts.path if parts.scheme == "unix" else parts.netloc.rpartition("@")[2]


@contextmanager
def _as_store_errors() -> Iterator[None]:
    try:
        yield
    except AuthenticationError:
        raise StoreUnavailable(CREDENTIALS) from None
    except (redis.ConnectionError, redis.TimeoutError, OSError) as error:
        raise StoreUnavailable("Redis does not answer.") from error
    except OutOfMemoryError as error:
        raise StoreUnavailable(REFUSALS["OOM "]) from error
    except ResponseError as error:
        reply = f"{error.status_code} {error}"
        for word, sentence in REFUSALS.items():
            if word in reply:
                raise StoreUnavailable(sentence) from error
        raise


class _Pipeline(Pipeline):
    def execute(self, raise_on_error: bool = True) -> list[Any]:
        with _as_store_errors():
            return super().execute(raise_on_error)


class Client(redis.Redis):
    def execute_command(self, *args: Any, **options: Any) -> Any:
        with _as_store_errors():
            return super().execute_command(*args, **options)  # type: ignore[no-untyped-call]

    def pipeline(self, transaction: bool = True, shard_hint: Any = None) -> Any:
        """Untyped, because redis-py annotates a pipeline's commands as if they returned their replies."""
        return _Pipeline(self.connection_pool, self.response_callbacks, transaction, shard_hint)

    def close(self) -> None:
        self.connection_pool.disconnect()
