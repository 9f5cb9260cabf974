"""What is checked before a part of the service starts, so that a mistake gets a sentence and not a traceback."""

import errno
import socket
import time

import click

from majorant_store.connection import CREDENTIALS, address_of
from majorant_store.errors import StoreUnavailable
from majorant_store.settings import Settings
from majorant_store.store import Store

REDIS_PATIENCE_SECONDS = 5.0


def check_redis(store: Store) -> None:
    """Waits a little, since Redis may be starting beside us."""
    deadline = time.monotonic() + REDIS_PATIENCE_SECONDS
    while True:
        try:
            store.health.check_server()
            store.health.check()
            return
        except StoreUnavailable as error:
            if str(error) == CREDENTIALS or time.monotonic() > deadline:
                address = address_of(store.settings.redis)
                raise click.ClickException(f"{error} Check that it runs at {address}, and the --redis URL.") from None
            time.sleep(0.2)


def durability_warning(store: Store) -> str | None:
    risks = store.health.durability_risks()
    return f"This Redis could lose acknowledged writes: {'; '.join(risks)}." if risks else None


def check_access(store: Store) -> None:
    if not store.settings.loopback and not store.health.has_tokens():
        raise click.ClickException(
            f"Listening on {store.settings.host} would let anyone on the network in, because there are no tokens. "
            "Make one first with `majorant token`, or leave --host out."
        )


def free_port(settings: Settings, patience: float = 0) -> int:
    """The port to listen on. For port 0, one that the system picks."""
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    deadline = time.monotonic() + patience
    while True:
        try:
            with socket.create_server((settings.host, settings.port), family=family) as listener:
                return int(listener.getsockname()[1])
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
