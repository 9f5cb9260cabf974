"""`majorant serve`: the whole service on one machine."""

from typing import Any

import click

from majorant_cli.hosting.supervisor import supervise
from majorant_cli.service_options import listening_options, search_options, store_options
from majorant_store.logs import configure_logging
from majorant_store.settings import Settings


@click.command("serve")
@listening_options
@store_options
@click.option("--backups", metavar="DIR", help="Make a backup in this folder every day, and keep the last seven.")
@click.option("--workers", type=click.IntRange(0), metavar="N", help=f"Workers to run.  [default: {Settings.workers}]")
@search_options
@click.option("--demo", is_flag=True, default=None, help='Load an example mine as the plan "demo".')
def command(**flags: Any) -> None:
    """Run everything: Redis, workers, API and dashboard."""
    settings = Settings.from_environment(**flags)
    configure_logging(settings)
    supervise(settings)
