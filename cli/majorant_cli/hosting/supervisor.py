"""`majorant serve`: starts Redis, the workers and the API, restarts any that dies, and stops them in order."""

import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from types import FrameType

import click

from majorant_cli.hosting import demo, preflight
from majorant_cli.hosting.children import Child
from majorant_cli.hosting.data_folder import DataFolder
from majorant_cli.hosting.embedded_redis import embedded_redis
from majorant_cli.hosting.rotation import Rotation
from majorant_store.errors import NotFound, StoreUnavailable
from majorant_store.settings import Settings
from majorant_store.store import Store

API = [sys.executable, "-P", "-m", "majorant_api"]
WORKER = [sys.executable, "-P", "-m", "majorant_cli", "worker"]
WATCH_SECONDS = 0.1
OLD_API_SECONDS = 3.0  # for the API of a killed `serve` to leave its port
ANY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class _Stop:
    """Noted, never raised, so that no signal can land between starting a child and remembering it."""

    def __init__(self) -> None:
        self.is_asked = False
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                signal.signal(number, self._note)

    def _note(self, number: int, frame: FrameType | None) -> None:
        self.is_asked = True


def supervise(settings: Settings) -> None:
    stop = _Stop()
    with ExitStack() as stack:
        servers, folder = [], None if settings.redis else DataFolder(settings.data)
        if folder:
            redis, url = stack.enter_context(embedded_redis(folder))
            run, servers = folder.run, [redis]
            settings = replace(settings, redis=url)
        else:
            run = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="majorant-")))
        store = stack.enter_context(closing(Store(settings)))
        preflight.check_redis(store)
        if folder:
            folder.remember_tokens(store.tokens)
            stack.callback(folder.remember_tokens, store.tokens)
        preflight.check_access(store)
        listener = stack.enter_context(preflight.listen(settings, 0 if servers else OLD_API_SECONDS))
        settings = replace(settings, port=listener.getsockname()[1])
        for warning in preflight.warnings_about(store):
            click.echo(f"Warning: {warning}", err=True)

        backups = stack.enter_context(closing(Rotation(settings, run))) if settings.backups else None
        roles = stack.enter_context(_roles(settings, run, listener.fileno()))
        if settings.demo:
            demo.load(store)

        greeting = None
        while not stop.is_asked:
            if greeting is None and (greeting := _greeting_once_ready(settings, store, roles)):
                click.echo(greeting)
            for child in servers + roles:
                child.restart_if_dead()
            if backups and greeting:
                backups.start_if_due()
            time.sleep(WATCH_SECONDS)


@contextmanager
def _roles(settings: Settings, run: Path, listener: int) -> Iterator[list[Child]]:
    roles: list[Child] = []
    environment = settings.to_environment()
    try:
        for number in range(1, settings.workers + 1):
            roles.append(Child(f"worker-{number}", WORKER, run, environment))
        roles.append(Child("api", [*API, str(listener)], run, environment, listener))
        yield roles
    finally:
        Child.stop(roles)


def _greeting_once_ready(settings: Settings, store: Store, roles: list[Child]) -> str | None:
    for child in roles:
        if child.has_failed:
            raise click.ClickException(f"The {child.name} process could not start. Its own message is above.")
    host = ANY_ADDRESS.get(settings.host, settings.host)
    url = f"http://[{host}]:{settings.port}" if ":" in host else f"http://{host}:{settings.port}"
    with suppress(StoreUnavailable, NotFound, OSError, HTTPException):
        if store.health.check().workers < settings.workers:
            return None
        with closing(HTTPConnection(host, settings.port, timeout=1)) as connection:
            connection.request("GET", "/healthz")
            connection.getresponse().read()
        lines = [f"Majorant is running at {url}", f"The API's reference is at {url}/docs"]
        if settings.demo and settings.workers and store.plans.exists(demo.PLAN_ID):
            lines += ["", "Report a delay in the demo mine, and get its new schedule back:"]
            lines += [f"  {demo.curl_line(store, url)}", ""]
        return "\n".join([*lines, "Ctrl-C stops it."])
    return None
