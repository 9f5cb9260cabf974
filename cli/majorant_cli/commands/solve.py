"""`majorant solve`: from a plan to its schedule, with no server."""

from pathlib import Path
from typing import Any

import click
from msgspec.structs import replace

from majorant.formats import ReadOptions, read_update_file
from majorant.formats.imports import UpdateFile
from majorant.library import Options
from majorant.model.validation import validate
from majorant_cli.output import STANDARD_OUTPUT, format_option, output_for, resource_option
from majorant_cli.readable import schedule_lines, summary_lines
from majorant_cli.reading import file_bytes, plan_in, reading_options
from majorant_cli.searching import scheduled, search_options
from majorant_cli.terminal import echo_json, echo_lines, printable

# The rest describe the plan's own file.
SHARED_WITH_UPDATES = ("encoding", "date_order", "decimal")


@click.command("solve")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print the schedule as JSON and nothing else.")
@click.option("-o", "--output", "path", metavar="FILE", help="Write the schedule here, in the format of its ending.")
@format_option
@resource_option
@click.option("--updates", "updates_file", metavar="FILE", help="Then apply these updates, in order, and replan.")
@search_options
@reading_options
def command(
    file: str,
    as_json: bool,
    path: str | None,
    format_name: str | None,
    resource: str | None,
    updates_file: str | None,
    search: Options,
    reading: dict[str, Any],
) -> None:
    """Schedule the plan in FILE: JSON, CSV, XLSX, P6 XER or XML, or MS Project XML. "-" is standard input."""
    output = None
    if path or format_name or resource:
        format_name = format_name or ("json" if as_json and not Path(path or "").suffix else None)
        output = output_for(path or STANDARD_OUTPUT, format_name, resource, file, updates_file)
    plan = plan_in(file, reading)
    validate(plan)
    news = UpdateFile([], [])
    if updates_file:
        options = ReadOptions(**{name: reading[name] for name in SHARED_WITH_UPDATES if name in reading})
        news = read_update_file(file_bytes(updates_file), options)
        plan = replace(plan, warnings=(*plan.warnings, *news.warnings))

    with news.naming_rows():
        plan, schedule = scheduled(plan, news.updates, search)

    if output:
        output.write(plan, schedule)
        if output.path == STANDARD_OUTPUT:
            return
    if as_json:
        echo_json(schedule)
    elif output:
        echo_lines([*summary_lines(schedule, plan), printable(f"Wrote {output.path}.")])
    else:
        echo_lines(schedule_lines(schedule, plan))
