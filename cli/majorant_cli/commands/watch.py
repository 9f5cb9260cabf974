"""`majorant watch`: a plan's schedules as they come."""

from contextlib import suppress

import click

from majorant.client import Client
from majorant.model.schedule import Schedule
from majorant_cli.readable import summary_lines
from majorant_cli.remote import client_options, heading, json_option
from majorant_cli.terminal import echo_json, echo_lines


@click.command("watch")
@click.argument("plan")
@click.option("--until-final", is_flag=True, help="Stop at the first schedule whose search has ended.")
@json_option
@client_options
def command(plan: str, until_final: bool, as_json: bool, client: Client) -> None:
    """Print PLAN's schedule, and then each new one, until Ctrl-C or the plan's deletion.

    With --json, each schedule is one line.
    """
    with suppress(KeyboardInterrupt):
        said: set[str] = set()
        for schedule in client.watch(plan):
            if as_json:
                echo_json(schedule)
            else:
                said = _echo_news(schedule, said)
            if until_final and schedule.final:
                return
        click.echo("The plan was deleted.", err=True)


def _echo_news(schedule: Schedule, said: set[str]) -> set[str]:
    """A warning that still stands is not printed again."""
    *notes, finish = summary_lines(schedule)
    echo_lines([heading(schedule), *(f"  {line}" for line in notes if line not in said), f"  {finish}"])
    return set(notes)
