"""`majorant restore`: the service's data, from a file."""

from pathlib import Path
from typing import Any

import click

from majorant_cli.service_options import store_options
from majorant_cli.store_access import opened_store
from majorant_store.settings import Settings


@click.command("restore")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@store_options
@click.option("--replace", is_flag=True, help="Replace plans that have the same id as one in the backup.")
def command(file: Path, replace: bool, **flags: Any) -> None:
    """Load the plans of a backup FILE, and its tokens if the service has none.

    The whole file is checked first. The service may be running or stopped.
    """
    with opened_store(Settings.from_environment(**flags)) as store:
        plans = store.backups.restore(file, replace)
    click.echo(f"Restored {plans} plan{'' if plans == 1 else 's'} from {file}.")
