"""`majorant backup`: the service's data, to a file."""

from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

import click

from majorant_cli.hosting.data_folder import DataFolder, FolderInUse
from majorant_cli.hosting.preflight import RedisAway
from majorant_cli.service_options import store_options
from majorant_cli.store_access import copied_store, opened_store
from majorant_cli.terminal import counted
from majorant_store.errors import StoreUnavailable
from majorant_store.settings import Settings
from majorant_store.store import Store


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
    plans = _save(opened_store(settings), file) if settings.redis else _save_the_folder(settings, file)
    click.echo(f"Saved {counted(plans, 'plan')} to {file}.")


def _save_the_folder(settings: Settings, file: Path) -> int:
    folder = DataFolder(settings.data)
    folder.must_hold_data()
    with suppress(FolderInUse), folder.held_still():
        return _save(copied_store(settings, file.parent), file)
    try:
        return _save(opened_store(settings), file)
    except (RedisAway, StoreUnavailable):  # as on a full disk, where the service's Redis keeps ending
        return _save(copied_store(settings, file.parent), file)


def _save(opening: AbstractContextManager[Store], file: Path) -> int:
    with opening as store:
        try:
            return store.backups.save(file)
        except OSError as error:
            raise click.ClickException(f"{file} cannot be written: {error.strerror}. Choose another place.") from None
