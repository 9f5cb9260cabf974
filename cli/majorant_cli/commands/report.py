"""`majorant report`: updates, to a running service."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from majorant.client import Client
from majorant.document.fields import UPDATES
from majorant.errors import did_you_mean, shown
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
from majorant_cli.terminal import printable

AMOUNTS = ("duration", "remaining", "start", "at", "until", "from", "resumes", "amount", "lag", "before")
# Of the types that have several forms, the one that a command line takes. A bare `retracted` would withdraw the clock.
USUAL_FIELDS = {
    **dict.fromkeys(("retracted", "removed"), ("activity",)),
    **dict.fromkeys(("down", "up"), ("resource",)),
    "progress": ("activity", "remaining"),
}
NUMBER = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,6})?")  # short enough for a float to keep every digit


@click.command("report")
@click.argument("plan")
@click.argument("words", nargs=-1, required=True, metavar="TYPE [VALUE]... | FILE")
@click.option("--at", metavar="TIME", help="When it happened. By default, the plan's now.")
@click.option("--until", metavar="TIME", help="For down: when it will be back.")
@click.option("--from", metavar="TIME", help="For down: when downtime that is announced ahead begins.")
@click.option("--amount", metavar="COUNT", help="For down and up: only so much of a pool.")
@click.option("--remaining", metavar="DURATION", help="For paused: the work that is left.")
@click.option("--resumes", metavar="TIME", help="For paused and progress: the rest waits until then.")
@click.option("--resource", metavar="RESOURCE", help="For next: the resource whose next job it is.")
@click.option("--reason", metavar="CODE", help="A short code for why.")
@click.option("--note", metavar="TEXT", help="Free text, kept in the log.")
@click.option("--name", metavar="TEXT", help="For committed: what to call it.")
@click.option("--uses", multiple=True, metavar="RESOURCE", help="For started: a resource that it runs on.")
@click.option("--link", metavar="FS|SS|FF|SF", help="For linked and unlinked: the type of link.")
@click.option("--lag", metavar="DURATION", help="For linked: the lag.")
@what_if_option
@preview_option
@json_option
@wait_option
@key_option
@client_options
@reading_options
def command(
    plan: str,
    words: tuple[str, ...],
    what_if: bool,
    preview: str | None,
    as_json: bool,
    wait: float,
    key: str | None,
    client: Client,
    reading: dict[str, Any],
    **fields: Any,
) -> None:
    """Report one update on PLAN, or all those in FILE (JSON or a table; "-" is standard input).

    \b
      majorant report mine started drill-a --at 2027-01-04T06:20
      majorant report mine progress drill-a 90m
      majorant report mine duration drill-b 5h --what-if
      majorant report mine down jumbo --until 2027-01-04T14:00
      majorant report mine paused drill-a --resumes 2027-01-04T18:00
      majorant report mine linked drill-a drill-b --link SS
      majorant report mine retracted drill-a
      majorant report mine shift.csv
    """
    updates = _updates(words, {name: value for name, value in fields.items() if value})
    if what_if:
        echo_preview(client.preview(plan, updates, wait=wait, **reading), as_json)
    else:
        echo_receipt(client.report(plan, updates, wait=wait, key=key, preview=preview, **reading), as_json)


def _updates(words: Sequence[str], fields: dict[str, Any]) -> dict[str, Any] | bytes:
    first, *values = words
    if (kind := first.lower()) in UPDATES:
        if kind in ("added", "changed"):
            raise click.UsageError(f'"{kind}" has too many fields for a command line. Give the update in a file.')
        names = USUAL_FIELDS.get(kind) or UPDATES[kind].record.required
        if len(values) != len(names):
            raise click.UsageError(" ".join(["Write it as: majorant report PLAN", kind, *map(str.upper, names)]))
        update = dict(zip(names, values, strict=True)) | fields
        return {"type": kind} | {name: _number(value) if name in AMOUNTS else value for name, value in update.items()}
    if values or not (first == "-" or Path(first).suffix or Path(first).exists()):
        hint = did_you_mean(first, UPDATES) or f" The types are: {', '.join(UPDATES)}."
        raise click.UsageError(printable(f"{shown(first)} is neither a type of update nor one file.{hint}"))
    if fields:
        raise click.UsageError(f"--{next(iter(fields))} is for a single update. Put it in the file.")
    return file_bytes(first)


def _number(text: str) -> int | float | str:
    if not (number := NUMBER.fullmatch(text)):
        return text
    return float(text) if number[1] else int(text)
