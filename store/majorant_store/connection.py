"""A Redis client that fails quickly, and with one kind of error."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

import redis
from redis.backoff import NoBackoff
from redis.client import Pipeline
from redis.exceptions import AuthenticationError, NoPermissionError, OutOfMemoryError, ResponseError
from redis.retry import Retry

from majorant_store.errors import BadSetting, NotAllowed, StoreUnavailable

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
DENIALS = ("NOPERM", "ACL failure", "user executing the script")  # as each version words it
# In place of MULTI, in which a full Redis refuses even reads. Each command's words follow their count.
TOGETHER = """
local replies, at = {}, 1
while ARGV[at] do
  replies[#replies + 1] = redis.call(unpack(ARGV, at + 1, at + ARGV[at]))
  at = at + ARGV[at] + 1
end
return replies
"""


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
    except NoPermissionError as error:
        raise NotAllowed(str(error)) from error
    except OutOfMemoryError as error:
        raise StoreUnavailable(REFUSALS["OOM "]) from error
    except ResponseError as error:
        reply = f"{error.status_code} {error}"
        for word, sentence in REFUSALS.items():
            if word in reply:
                raise StoreUnavailable(sentence) from error
        if any(words in reply for words in DENIALS):
            raise NotAllowed(str(error).partition(" script: ")[0]) from error
        raise


class _Pipeline(Pipeline):
    def execute(self, raise_on_error: bool = True) -> list[Any]:
        with _as_store_errors():
            return super().execute(raise_on_error)


class _Together(Pipeline):
    """Commands that run as one step. As in any script, a full Redis can refuse only the first write among them."""

    def __init__(self, client: "Client") -> None:
        super().__init__(client.connection_pool, client.response_callbacks, False, None)
        self._client = client

    def execute(self, raise_on_error: bool = True) -> list[Any]:
        commands: list[Any] = self.command_stack
        self.command_stack = []
        words = [word for command, _ in commands for word in (len(command), *command)]
        replies = self._client.execute_command("EVAL", TOGETHER, 0, *words)
        return [
            self._parsed(reply, command[0], options)
            for reply, (command, options) in zip(replies, commands, strict=True)
        ]

    def _parsed(self, reply: Any, command: str, options: dict[str, Any]) -> Any:
        options.pop("keys", None)  # redis-py's note for its own cache
        return self.response_callbacks[command](reply, **options) if command in self.response_callbacks else reply


class Client(redis.Redis):
    def execute_command(self, *args: Any, **options: Any) -> Any:
        try:
            return self._execute_once(*args, **options)
        except StoreUnavailable as error:
            if str(error) != REFUSALS["READONLY"]:
                raise
        # After a failover the address leads to the new primary, but open connections still lead to the old one.
        # The command changed nothing, so it is safe to send again.
        self.connection_pool.disconnect(inuse_connections=False)
        return self._execute_once(*args, **options)

    def pipeline(self, transaction: bool = True, shard_hint: Any = None) -> Any:
        """Untyped, because redis-py annotates a pipeline's commands as if they returned their replies."""
        return _Together(self) if transaction else _Pipeline(self.connection_pool, self.response_callbacks, False, None)

    def _execute_once(self, *args: Any, **options: Any) -> Any:
        with _as_store_errors():
            return super().execute_command(*args, **options)  # type: ignore[no-untyped-call]

    def close(self) -> None:
        self.connection_pool.disconnect()
