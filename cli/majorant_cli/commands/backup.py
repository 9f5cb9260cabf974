"""`majorant backup`: the service's data, to a file."""

from pathlib import Path
from typing import Any

import click

from majorant_cli.service_options import store_options
from majorant_cli.store_access import store_to_read
from majorant_cli.terminal import counted
from majorant_store.settings import Settings


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@store_options
def command(file: Path, **flags: Any) -> None:
    """Save every plan, with its log, schedules and webhooks, and the tokens, to FILE.

    The service may be running or stopped.
    """
    settings = Settings.from_environment(**flags)
    if not file.parent.is_dir():
        raise click.ClickException(f"There is no folder {file.parent} to write the backup in.")
    with store_to_read(settings, file.parent) as store:
        try:
            plans = store.backups.save(file)
        except OSError as error:
            raise click.ClickException(f"{file} cannot be written: {error.strerror}. Choose another place.") from None
    click.echo(f"Saved {counted(plans, 'plan')} to {file}.")
