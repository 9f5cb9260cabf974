"""The `majorant` command. A subcommand is imported only when it is run, so that none pays for the others."""

import gc
import io
import sys
from difflib import get_close_matches
from importlib import import_module
from typing import Any, NamedTuple

import click

from majorant.errors import InputError, MajorantError
from majorant_cli.terminal import printable


class Entry(NamedTuple):
    location: str  # module:attribute
    summary: str


SECTIONS = {
    "With a file": {
        "solve": Entry("majorant_cli.commands.solve:command", "Schedule a plan."),
        "check": Entry("majorant_cli.commands.check:command", "List everything that is wrong with a plan."),
        "explain": Entry("majorant_cli.commands.explain:command", "Show the table method, round by round."),
        "convert": Entry("majorant_cli.commands.convert:command", "Write a plan in another format."),
    },
    "For the shift and the week, with a file": {
        "sheet": Entry("majorant_cli.commands.week:sheet", "List each machine's jobs in a shift."),
        "handover": Entry("majorant_cli.commands.week:handover", "Show how a shift went, and what it leaves."),
        "review": Entry("majorant_cli.commands.week:review", "Compare a period with its baseline."),
        "load": Entry("majorant_cli.commands.week:load", "Show how busy each resource is."),
        "why": Entry("majorant_cli.commands.week:why", "Follow late work back to its first cause."),
        "remedies": Entry("majorant_cli.commands.week:remedies", "Rank what a manager could do about it."),
        "quote": Entry("majorant_cli.commands.week:quote", "Find when a new order could be done."),
    },
    "With a running service": {
        "submit": Entry("majorant_cli.commands.submit:command", "Send a plan to the service."),
        "report": Entry("majorant_cli.commands.report:command", "Report what happened on site."),
        "undo": Entry("majorant_cli.commands.undo:command", "Take back a report, an edit or an upload."),
        "watch": Entry("majorant_cli.commands.watch:command", "Follow a plan's schedule as it changes."),
    },
    "To run the service": {
        "serve": Entry("majorant_cli.commands.serve:command", "Run everything: Redis, workers, API and dashboard."),
        "api": Entry("majorant_cli.commands.api:command", "Run only the API and dashboard."),
        "worker": Entry("majorant_cli.commands.worker:command", "Run only a worker."),
        "token": Entry("majorant_cli.commands.token:command", "Make, list and revoke access tokens."),
        "backup": Entry("majorant_cli.commands.backup:command", "Save the service's data to a file."),
        "restore": Entry("majorant_cli.commands.restore:command", "Load the service's data from a backup."),
        "repair": Entry("majorant_cli.commands.repair:command", "Make a damaged data folder open again."),
    },
}
COMMANDS = {name: entry for section in SECTIONS.values() for name, entry in section.items()}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            if ctx.resilient_parsing:
                return None
            hint = "".join(f" Did you mean {name!r}?" for name in get_close_matches(cmd_name, COMMANDS, n=1))
            ctx.fail(f"No such command {cmd_name!r}.{hint}")
        module, attribute = COMMANDS[cmd_name].location.split(":")
        command: click.Command = getattr(import_module(module), attribute)
        _read_flags_from_the_environment(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for title, section in SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), entry.summary) for name, entry in section.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
            return result
        except BrokenPipeError:
            raise  # click ends quietly
        except InputError as error:
            messages = [problem.message for problem in error.problems]
        except MajorantError as error:
            messages = str(error).splitlines()
        except OSError as error:
            messages = [f"{error.filename}: {error.strerror}." if error.filename else str(error)]
        for message in messages:
            click.echo(f"Error: {printable(message)}", err=True)
        raise click.exceptions.Exit(1)


def _read_flags_from_the_environment(command: click.Command) -> None:
    """`--time-limit` is MAJORANT_TIME_LIMIT in every subcommand: click's own prefix would add the subcommand's name."""
    for parameter in command.params:
        if isinstance(parameter, click.Option) and parameter.envvar is None and not parameter.is_eager:
            flag = max(parameter.opts, key=len)
            parameter.envvar = "MAJORANT_" + flag.lstrip("-").replace("-", "_").upper()
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            _read_flags_from_the_environment(subcommand)


@click.group(
    "majorant",
    cls=LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Any flag can also be set in the environment: --time-limit is MAJORANT_TIME_LIMIT.",
)
@click.version_option(package_name="majorant", message="%(package)s %(version)s")
def main() -> None:
    """Live scheduling for mines, building sites and workshops."""
    # Plans are many small objects without cycles, which the collector's default would walk again and again.
    gc.set_threshold(100_000, 20, 100)
    # A name that the terminal's encoding lacks must not end the command.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
