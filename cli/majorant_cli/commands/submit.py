"""`majorant submit`: a plan's file, to a running service."""

from pathlib import Path
from typing import Any

import click

from majorant.client import Client
from majorant_cli.reading import file_bytes, reading_options
from majorant_cli.remote import client_options, echo_receipt, json_option, key_option, wait_option


@click.command("submit")
@click.argument("file")
@click.argument("plan", required=False)
@json_option
@wait_option
@key_option
@client_options
@reading_options
def command(
    file: str, plan: str | None, as_json: bool, wait: float, key: str | None, client: Client, reading: dict[str, Any]
) -> None:
    """Create or replace PLAN from FILE, in any format that Majorant reads.

    PLAN is by default the file's name without its ending. Progress that was reported on it is kept.
    """
    if not plan and file == "-":
        raise click.UsageError("Standard input has no name. Give the plan one: majorant submit - PLAN")
    echo_receipt(client.submit(plan or Path(file).stem, file_bytes(file), wait=wait, key=key, **reading), as_json)
