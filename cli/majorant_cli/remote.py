"""What the commands that talk to a running service share."""

import math
import shlex
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from majorant.client import Client, Preview, Receipt
from majorant.client.service import DEFAULT_URL, DEFAULT_WAIT
from majorant.model.schedule import Schedule
from majorant_cli.readable import summary_lines
from majorant_cli.terminal import echo_json, echo_lines, printable

Command = Callable[..., None]

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
key_option = click.option(
    "--idempotency-key", "key", metavar="KEY", help="Makes it harmless to run the same command again."
)
what_if_option = click.option("--what-if", is_flag=True, help="Show what would follow, and change nothing.")
preview_option = click.option("--preview", metavar="JOB", help="Keep the schedule that this --what-if showed.")


def client_options(command: Command) -> Command:
    """Adds the flags that find the service, and passes `client`."""

    @click.option("--url", default=DEFAULT_URL, show_default=True, help="The service's address.")
    @click.option("--token", help="Better set as MAJORANT_TOKEN, which other users cannot see.")
    @click.option(
        "--patience",
        default=10.0,
        show_default=True,
        metavar="SECONDS",
        callback=_seconds,
        help="How long to keep trying while the service is away or busy.",
    )
    @wraps(command)
    def with_client(url: str, token: str | None, patience: float, **flags: Any) -> None:
        command(client=Client(url, token, patience=patience), **flags)

    return with_client


def wait_option(command: Command) -> Command:
    explanation = "How long to wait for the schedule. With 0, only until the write is on disk."
    return click.option(
        "--wait", default=DEFAULT_WAIT, show_default=True, metavar="SECONDS", callback=_seconds, help=explanation
    )(command)


def echo_receipt(receipt: Receipt, as_json: bool) -> None:
    schedule = receipt.schedule
    if as_json:
        echo_json(schedule or {"job": receipt.job})
    elif schedule:
        echo_lines([heading(schedule), *summary_lines(schedule)])
        if not schedule.final:
            click.echo(printable(f"To follow the search: majorant watch {shlex.quote(schedule.plan or '')}"))
    else:
        click.echo(f"Stored as job {receipt.job}. No worker has decided it yet.")


def echo_preview(preview: Preview, as_json: bool) -> None:
    if as_json:
        echo_json(preview.schedule)
    else:
        way_on = f"To apply it as shown, give --preview {preview.job} in place of --what-if."
        echo_lines([*summary_lines(preview.schedule), way_on, "The plan is unchanged."])


def heading(schedule: Schedule) -> str:
    return printable(f"{schedule.plan}, revision {schedule.revision}{'' if schedule.final else ' (still searching)'}")


def _seconds(context: click.Context, parameter: click.Parameter, value: float) -> float:
    if not 0 <= value < math.inf:
        raise click.BadParameter("give a number of seconds, 0 or more.")
    return value
