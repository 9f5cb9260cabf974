"""`majorant explain`: the table method, so that a planner can follow it by hand."""

from collections.abc import Iterator
from typing import Any

import click

from majorant.errors import InputError, Problem, did_you_mean, shown
from majorant.model.validation import validate
from majorant.reporting.explanation import ContourRounds, TableRound, TableTrial, explain
from majorant_cli.readable import show_time
from majorant_cli.reading import plan_in, reading_options
from majorant_cli.terminal import echo_json, echo_lines, printable, table_lines

KEY = """\
The table method (S. Tsoy), in {unit} from now, with closed time left out.
L is an activity's head, t its duration, L* its tail, and p its place once it has one.
"min" marks the least head. A row above it is "+" if it could start before that one ends, else "-".
A "+" row goes first if the pair then ends sooner (3.3) and it is on the critical path (3.4).
Otherwise the "min" row does: that step, and raising the heads between rounds, are Majorant's own."""


@click.command("explain")
@click.argument("file")
@click.option("--contour", metavar="ID", help="Show only this contour.")
@click.option("--json", "as_json", is_flag=True, help="Print the tables as JSON and nothing else.")
@reading_options
def command(file: str, contour: str | None, as_json: bool, reading: dict[str, Any]) -> None:
    """Show how the table method orders each contour of the plan in FILE, round by round."""
    plan = plan_in(file, reading)
    validate(plan)
    contours = {each.contour: each for each in explain(plan)}
    if contour is not None and contour not in contours:
        message = f"The plan has no contour {shown(contour)} with work left to order.{did_you_mean(contour, contours)}"
        raise InputError(Problem("unknown_contour", message))
    chosen = [each for each in contours.values() if contour in (None, each.contour)]
    if as_json:
        echo_json({"contours": chosen})
    elif not chosen:
        click.echo("The plan has no contour with work left, so there is no order to choose.")
    else:
        click.echo(KEY.format(unit=plan.unit))
        for each in chosen:
            echo_lines(map(printable, _contour_lines(each)))


def _contour_lines(contour: ContourRounds) -> Iterator[str]:
    for number, table in enumerate(contour.rounds, 1):
        yield from ("", f"Contour {contour.contour}, round {number}")
        yield from (f"  {line}" for line in _round_lines(table))
    yield from ("", f"Order on {contour.contour}: {', '.join(contour.order)}", f"Finish: {show_time(contour.finish)}")


def _round_lines(table: TableRound) -> Iterator[str]:
    rows = [
        (line.activity, *map(show_time, (line.place, line.head, line.duration, line.tail)), line.mark)
        for line in table.lines
    ]
    yield from table_lines([("Activity", "p", "L", "t", "L*", "Mark"), *rows], right_aligned={1, 2, 3, 4})
    yield from map(_trial_line, table.trials)
    yield f"Place {table.placed}."


def _trial_line(trial: TableTrial) -> str:
    this_first = show_time(trial.this_first)
    sooner = f"(3.3) {show_time(trial.min_first)} > {this_first} {'holds' if trial.ends_sooner else 'fails'}"
    critical = f"(3.4) {show_time(trial.remaining)} < {this_first} {'holds' if trial.is_critical else 'fails'}"
    return f"Try {trial.activity}: {sooner}, {critical}."
