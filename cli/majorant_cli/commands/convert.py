"""`majorant convert`: a plan in another format."""

from typing import Any

import click

from majorant.formats import EXPORTS
from majorant.library import Options
from majorant.model.validation import validate
from majorant_cli.output import STANDARD_OUTPUT, format_option, output_for, resource_option
from majorant_cli.readable import warning_lines
from majorant_cli.reading import plan_in, reading_options
from majorant_cli.searching import scheduled, search_options


@click.command("convert")
@click.argument("file")
@click.argument("target", metavar="[OUTPUT]", required=False)
@click.option("-o", "--output", "path", metavar="FILE", help="The same as OUTPUT, as in `solve`.")
@format_option
@resource_option
@search_options
@reading_options
def command(
    file: str,
    target: str | None,
    path: str | None,
    format_name: str | None,
    resource: str | None,
    search: Options,
    reading: dict[str, Any],
) -> None:
    """Write the plan in FILE to OUTPUT, in the format of its ending. With no OUTPUT, print it as JSON.

    JSON, CSV, XLSX and DOT hold the plan itself. MS Project XML, XER, iCalendar and SVG need dates, so for
    those it is scheduled first.
    """
    path = target or path or STANDARD_OUTPUT
    output = output_for(path, format_name or ("json" if path == STANDARD_OUTPUT else None), resource, file)
    plan, schedule = plan_in(file, reading), None
    # A plan with a cycle may still be converted: that is how it gets drawn, or mended in a spreadsheet.
    if EXPORTS[output.format].needs_schedule:
        validate(plan)
        plan, schedule = scheduled(plan, [], search)
    output.write(plan, schedule)
    for line in warning_lines((schedule or plan).warnings):
        click.echo(line, err=True)
