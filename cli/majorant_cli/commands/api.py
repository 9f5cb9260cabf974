"""`majorant api`: the HTTP role alone."""

import logging
import os
from dataclasses import replace
from typing import Any

import click

from majorant_cli.hosting import preflight
from majorant_cli.hosting.supervisor import API
from majorant_cli.service_options import listening_options, redis_option
from majorant_cli.store_access import opened_store
from majorant_store.logs import configure_logging
from majorant_store.settings import Settings

log = logging.getLogger(__name__)


@click.command("api")
@redis_option
@listening_options
def command(**flags: Any) -> None:
    """Run only the API and dashboard. Any number may share one Redis."""
    settings = Settings.from_environment(**flags)
    configure_logging(settings)
    with opened_store(settings) as store:
        preflight.check_access(store)
        for warning in preflight.warnings_about(store):
            log.warning(warning)
    listener = preflight.listen(settings)
    listener.set_inheritable(True)
    settings = replace(settings, port=listener.getsockname()[1])
    log.info("api starting", extra={"host": settings.host, "port": settings.port})
    # A new interpreter, because gevent must patch the socket module before anything has used it.
    os.execve(API[0], [*API, str(listener.fileno())], os.environ | settings.to_environment())
