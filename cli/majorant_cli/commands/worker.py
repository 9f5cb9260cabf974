"""`majorant worker`: the worker role alone."""

from typing import Any

import click

from majorant_cli.service_options import redis_option, search_options
from majorant_cli.store_access import opened_store
from majorant_store.logs import configure_logging
from majorant_store.settings import Settings
from majorant_worker.process import run_worker


@click.command("worker")
@redis_option
@search_options
def command(**flags: Any) -> None:
    """Run only a worker. Any number may share one Redis, and may join and leave at any time."""
    settings = Settings.from_environment(**flags)
    configure_logging(settings)
    with opened_store(settings):
        pass  # opening it checks the address, the version and the stored format
    run_worker(settings)
