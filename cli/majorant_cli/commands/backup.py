"""`majorant backup`: the service's data, to a file."""

from pathlib import Path
from typing import Any

import click

from majorant_cli.hosting.data_folder import DataFolder
from majorant_cli.service_options import store_options
from majorant_cli.store_access import opened_store
from majorant_store.settings import Settings


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@store_options
def command(file: Path, **flags: Any) -> None:
    """Save every plan, with its log, schedules and webhooks, and the tokens, to FILE.

    The service may be running or stopped.
    """
    settings = Settings.from_environment(**flags)
    if not settings.redis and not DataFolder(settings.data).redis.is_dir():
        raise click.ClickException(f"{settings.data} holds no Majorant data. Name the service's --data or --redis.")
    if not file.parent.is_dir():
        raise click.ClickException(f"There is no folder {file.parent} to write the backup in.")
    with opened_store(settings) as store:
        plans = store.backups.save(file)
    click.echo(f"Saved {plans} plan{'' if plans == 1 else 's'} to {file}.")
