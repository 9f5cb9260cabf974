"""Where an export goes, settled before any time is spent on the search."""

import sys
from pathlib import Path
from typing import NamedTuple

import click

from majorant.errors import InputError
from majorant.formats import EXPORTS, export_named, write
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule
from majorant_cli.terminal import echo_lines, printable

STANDARD_OUTPUT = "-"

format_option = click.option(
    "--format",
    "format_name",
    metavar=f"[{'|'.join(EXPORTS)}]",
    help="The format to write, where the output's ending does not say.",
)
resource_option = click.option("--resource", metavar="ID", help="For iCalendar: only this resource's activities.")


class Output(NamedTuple):
    path: str
    format: str
    resource: str | None

    def write(self, plan: Plan, schedule: Schedule | None) -> None:
        data = write(plan, schedule, self.format, self.resource)
        if self.path == STANDARD_OUTPUT and sys.stdout.isatty():
            echo_lines(map(printable, data.decode("utf-8-sig").splitlines()))
            return
        with click.open_file(self.path, "wb") as file:
            file.write(data)


def output_for(path: str, format_name: str | None, resource: str | None, *inputs: str | None) -> Output:
    target = Path(path)
    if not (format_name or target.suffix):
        raise click.UsageError(f"Say what to write, with the output's ending or --format: {', '.join(EXPORTS)}.")
    try:
        name = export_named(format_name or target.suffix)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    if resource is not None and name != "ics":
        raise click.UsageError("--resource narrows only an iCalendar (.ics).")
    if path == STANDARD_OUTPUT and name == "xlsx" and sys.stdout.isatty():
        raise click.UsageError("A workbook cannot be shown on a terminal. Name a file with -o.")
    if path != STANDARD_OUTPUT:
        if not target.parent.is_dir():
            raise click.ClickException(f"There is no folder {str(target.parent)!r} to write in.")
        if target.exists() and any(each and Path(each).exists() and target.samefile(each) for each in inputs):
            raise click.UsageError(f"Writing {path!r} would replace the input. Choose another name.")
    return Output(path, name, resource)
