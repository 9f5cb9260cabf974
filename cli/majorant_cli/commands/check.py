"""`majorant check`: validation alone."""

from typing import Any

import click

from majorant.errors import InputError
from majorant.model.junctions import spelled_out
from majorant.model.plan import Plan
from majorant.model.validation import validate
from majorant_cli.readable import warning_lines
from majorant_cli.reading import plan_in, reading_options
from majorant_cli.terminal import counted, echo_json, echo_lines


@click.command("check")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print {valid, problems, warnings} and nothing else.")
@reading_options
def command(file: str, as_json: bool, reading: dict[str, Any]) -> None:
    """List everything that is wrong with the plan in FILE, without scheduling it."""
    try:
        plan = plan_in(file, reading)
        validate(plan)
    except InputError as error:
        if not as_json:
            raise
        echo_json({"valid": False, "problems": error.problems, "warnings": []})
        raise click.exceptions.Exit(1) from None
    if as_json:
        echo_json({"valid": True, "problems": [], "warnings": plan.warnings})
    else:
        echo_lines([*warning_lines(plan.warnings), f"The plan is valid: {_contents(plan)}."])


def _contents(plan: Plan) -> str:
    links = sum(len(spelled_out(activity.after, plan.junctions)) for activity in plan.activities.values())
    contours = sum(resource.is_contour for resource in plan.resources.values())
    others = {
        "link": links,
        "contour": contours,
        "resource": len(plan.resources) - contours,
        "calendar": len(plan.calendars),
    }
    counts = [counted(count, name) for name, count in others.items() if count]
    return ", ".join([counted(len(plan.activities), "activity", "activities"), *counts])
