"""`majorant repair`: makes a damaged data folder open again."""

from contextlib import closing, suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import click

from majorant_cli.hosting import append_only
from majorant_cli.hosting.append_only import Damaged
from majorant_cli.hosting.data_folder import DataFolder
from majorant_cli.hosting.embedded_redis import embedded_redis, server_program
from majorant_cli.service_options import data_option
from majorant_cli.terminal import counted, echo_lines, table_lines
from majorant_store.settings import Settings
from majorant_store.store import Store


@click.command("repair")
@data_option
def command(**flags: Any) -> None:
    """Make the embedded Redis's damaged files open again, while the service is stopped.

    Writes after the damage are lost. A copy of the damaged files is kept.
    """
    settings = Settings.from_environment(**flags)
    folder = DataFolder(settings.data)
    folder.must_hold_data()
    with suppress(Damaged), embedded_redis(folder):
        click.echo(f"The data in {folder.path} opens as it is. Nothing was changed.")
        return
    with folder.claimed():
        _mend(folder)
    try:
        with embedded_redis(folder) as (_, url), closing(Store(replace(settings, redis=url))) as store:
            plans = store.plans.summaries()
    except Damaged:
        raise append_only.beyond_repair(folder, f"{folder.path / 'redis.log'} says why.") from None
    click.echo(f"The data opens again, with {counted(len(plans), 'plan')}. Send again whatever was reported since.")
    if rows := [(plan.id, str(plan.revision), f"{plan.updated:%Y-%m-%d %H:%M:%S} UTC") for plan in plans]:
        echo_lines(table_lines([("Plan", "Revision", "Last write"), *rows]))


def _mend(folder: DataFolder) -> None:
    copy = folder.path / f"damaged-{datetime.now(UTC):%Y%m%dT%H%M%S%fZ}"
    append_only.copy_files(folder, copy)
    click.echo(f"The damaged files are copied to {copy}.")
    if not append_only.has_sound_manifest(folder):
        append_only.rebuild_manifest(folder)
        click.echo("The manifest is rebuilt from the files that are there.")
    if dropped := append_only.cut_at_the_damage(folder, server_program()):
        click.echo(f"The last {dropped:,} bytes of writes are dropped. Revoke again any token that was revoked lately.")
