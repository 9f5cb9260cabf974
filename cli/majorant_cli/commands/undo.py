"""`majorant undo`: take back a write to a running service."""

import click

from majorant.client import Client
from majorant_cli.remote import client_options, echo_receipt, json_option, key_option, wait_option


@click.command("undo")
@click.argument("plan")
@click.argument("revision", required=False, type=click.IntRange(min=1))
@json_option
@wait_option
@key_option
@client_options
def command(plan: str, revision: int | None, as_json: bool, wait: float, key: str | None, client: Client) -> None:
    """Withdraw the write that made REVISION of PLAN, or else the last write that stands."""
    echo_receipt(client.undo(plan, revision, wait=wait, key=key), as_json)
