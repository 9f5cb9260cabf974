"""What is checked before a part of the service starts, so that a mistake gets a sentence and not a traceback."""

import errno
import socket
import time
from collections.abc import Iterator

import click

from majorant_store.connection import CREDENTIALS, address_of
from majorant_store.errors import NotAllowed, StoreUnavailable
from majorant_store.settings import Settings
from majorant_store.store import Store

REDIS_PATIENCE_SECONDS = 5.0


class RedisAway(click.ClickException):
    pass


def check_redis(store: Store) -> None:
    """Waits a little, since Redis may be starting beside us."""
    deadline = time.monotonic() + REDIS_PATIENCE_SECONDS
    while True:
        try:
            store.health.check_server()
            store.health.check()
            return
        except NotAllowed:
            raise
        except StoreUnavailable as error:
            if str(error) == CREDENTIALS or time.monotonic() > deadline:
                address = address_of(store.settings.redis)
                raise RedisAway(f"{error} Check that it runs at {address}, and the --redis URL.") from None
            time.sleep(0.2)


def check_access(store: Store) -> None:
    if not store.tokens.all() and not store.settings.loopback and not _is_shut(store):
        raise click.ClickException(
            f"Listening on {store.settings.host} would let anyone on the network in, because there are no tokens. "
            "Make one first with `majorant token`, or leave --host out."
        )


def warnings_about(store: Store) -> Iterator[str]:
    """What does not stop the service, but its operator should know."""
    if risks := store.health.durability_risks():
        yield f"This Redis could lose acknowledged writes: {'; '.join(risks)}."
    if not store.health.may_announce():
        yield "Redis's user may not use channels, so answers come up to a quarter of a second late. Allow &majorant:*."
    if not store.tokens.all() and store.tokens.are_required(0):
        yield "There are no tokens, so nobody is admitted. Make one with `majorant token create`."


def _is_shut(store: Store) -> bool:
    return store.settings.auth == "required" or store.tokens.have_existed


def listen(settings: Settings, patience: float = 0) -> socket.socket:
    """The API is handed this very socket, so that nothing can take the port before it starts or while it restarts."""
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    is_dual = settings.host == "::" and socket.has_dualstack_ipv6()
    deadline = time.monotonic() + patience
    while True:
        try:
            return socket.create_server((settings.host, settings.port), family=family, dualstack_ipv6=is_dual)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                cause = (error.strerror or str(error)).partition(" (while")[0]
                message = f"Cannot listen on {settings.host}, port {settings.port}: {cause}. Check --host and --port."
                raise click.ClickException(message) from None
            if time.monotonic() >= deadline:
                message = (
                    f"Port {settings.port} is already in use. Stop what is using it, or choose another with --port."
                )
                raise click.ClickException(message) from None
            time.sleep(0.1)
