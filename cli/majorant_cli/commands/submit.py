"""`majorant submit`: a plan's file, to a running service."""

from pathlib import Path
from typing import Any

import click

from majorant.client import Client
from majorant_cli.reading import file_bytes, reading_options
from majorant_cli.remote import (
    client_options,
    echo_preview,
    echo_receipt,
    json_option,
    key_option,
    preview_option,
    wait_option,
    what_if_option,
)


@click.command("submit")
@click.argument("file")
@click.argument("plan", required=False)
@click.option("--merge", is_flag=True, help="Apply only what differs from the last upload, so that edits since stay.")
@click.option("--if-new", is_flag=True, help="Refuse to replace a plan that exists.")
@click.option("--if-match", metavar="ETAG", help="Refuse if the plan has changed since it had this ETag.")
@what_if_option
@preview_option
@json_option
@wait_option
@key_option
@client_options
@reading_options
def command(
    file: str,
    plan: str | None,
    merge: bool,
    if_new: bool,
    if_match: str | None,
    what_if: bool,
    preview: str | None,
    as_json: bool,
    wait: float,
    key: str | None,
    client: Client,
    reading: dict[str, Any],
) -> None:
    """Create or replace PLAN from FILE, in any format that Majorant reads.

    PLAN is by default the file's name without its ending. Progress that was reported on it is kept.
    """
    if not plan and file == "-":
        raise click.UsageError("Standard input has no name. Give the plan one: majorant submit - PLAN")
    plan, content = plan or Path(file).stem, file_bytes(file)
    if what_if:
        echo_preview(client.preview_upload(plan, content, wait=wait, merge=merge, **reading), as_json)
        return
    receipt = client.submit(
        plan, content, wait=wait, key=key, merge=merge, preview=preview, if_match=if_match, if_new=if_new, **reading
    )
    echo_receipt(receipt, as_json)
