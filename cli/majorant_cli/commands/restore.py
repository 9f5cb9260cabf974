"""`majorant restore`: the service's data, from a file."""

from pathlib import Path
from typing import Any

import click

from majorant_cli.service_options import store_options
from majorant_cli.store_access import opened_store
from majorant_cli.terminal import counted
from majorant_store.settings import Settings


@click.command("restore")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@store_options
@click.option("--replace", is_flag=True, help="Replace plans that have the same id as one in the backup.")
def command(file: Path, replace: bool, **flags: Any) -> None:
    """Load the plans of a backup FILE, and its tokens if the service has none.

    The whole file is checked first, and each plan is restored whole or not at all. Run it again to go on after an
    interruption. The service may be running or stopped.
    """
    with opened_store(Settings.from_environment(**flags)) as store:
        try:
            plans = store.backups.restore(file, replace)
        except KeyboardInterrupt:
            raise click.ClickException(
                "Interrupted. Each plan is either restored or as it was. Run the same command to go on with the rest."
            ) from None
    click.echo(f"Restored {counted(plans, 'plan')} from {file}.")
