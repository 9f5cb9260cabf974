"""The commands of the shift and the week. Each schedules a file as `solve` does, and answers one question."""

from collections.abc import Callable, Iterator
from functools import wraps
from pathlib import Path
from typing import Any

import click

from majorant import answers
from majorant.advice.quote import Offer
from majorant.errors import listed
from majorant.formats import ReadOptions, read_update_file
from majorant.library import Options
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule
from majorant.model.validation import validate
from majorant.week.handover import Handover
from majorant.week.pages import Page, as_text, page_of
from majorant.week.printing import MEDIA_TYPES, printed
from majorant.week.review import Review
from majorant.week.sheet import ShiftSheet
from majorant_cli.commands.solve import SHARED_WITH_UPDATES
from majorant_cli.readable import show_time, warning_lines
from majorant_cli.reading import file_bytes, plan_in, reading_options
from majorant_cli.searching import scheduled, search_options
from majorant_cli.terminal import echo_json, echo_lines, printable, table_lines

Command = Callable[..., None]
Answered = tuple[object, list[str]]  # for --json, and for a person


def _file_to_print(ctx: click.Context, parameter: click.Parameter, path: str | None) -> Path | None:
    if path and Path(path).suffix[1:].lower() not in MEDIA_TYPES:
        raise click.BadParameter("name a file that ends in .html or .xlsx.")
    return Path(path) if path else None


output_option = click.option(
    "-o",
    "--output",
    metavar="FILE",
    callback=_file_to_print,
    help="Write a page to print (.html) or a workbook (.xlsx).",
)
at_option = click.option("--at", metavar="TIME", help="Picks the shift. By default, the plan's now.")
from_option = click.option("--from", "since", metavar="TIME", help="Where the period begins.")
to_option = click.option("--to", "until", metavar="TIME", help="Where it ends.")


def question(answer: Callable[..., Answered]) -> Command:
    """Adds FILE and the shared flags. `answer` is given the plan, its schedule and its own flags."""

    @click.argument("file")
    @click.option("--updates", "updates_file", metavar="FILE", help="First apply these updates, in order.")
    @click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
    @search_options
    @reading_options
    @wraps(answer)
    def command(
        file: str, updates_file: str | None, as_json: bool, search: Options, reading: dict[str, Any], **flags: Any
    ) -> None:
        output, inputs = flags.get("output"), [Path(each) for each in (file, updates_file) if each]
        if output and output.exists() and any(each.exists() and output.samefile(each) for each in inputs):
            raise click.UsageError(f"Writing {str(output)!r} would replace the input. Choose another name.")
        plan = plan_in(file, reading)
        validate(plan)
        if "add" in flags:
            flags["add"] = _updates_in(flags["add"], reading)
        _, schedule = scheduled(plan, _updates_in(updates_file, reading) if updates_file else [], search)
        result, lines = answer(plan, schedule, **flags)
        echo_json(result) if as_json else echo_lines(map(printable, lines))

    return command


@click.command("sheet")
@question
@at_option
@output_option
def sheet(plan: Plan, schedule: Schedule, at: str | None, output: Path | None) -> Answered:
    """List each machine's jobs in one shift of the plan in FILE."""
    return _as_page(answers.shift_sheet(plan, schedule, at), plan, output)


@click.command("handover")
@question
@at_option
@output_option
def handover(plan: Plan, schedule: Schedule, at: str | None, output: Path | None) -> Answered:
    """Show how a shift of the plan in FILE went, and what it leaves to the next."""
    return _as_page(answers.handover(plan, schedule, at), plan, output)


@click.command("review")
@question
@from_option
@to_option
@output_option
def review(plan: Plan, schedule: Schedule, since: str | None, until: str | None, output: Path | None) -> Answered:
    """Compare a period of the plan in FILE with its baseline: by default, from the newest commitment until now."""
    return _as_page(answers.review(plan, schedule, since, until), plan, output)


@click.command("load")
@question
@from_option
@to_option
@click.option("--step", metavar="DURATION", help="Give a figure for each period of this length.")
def load(plan: Plan, schedule: Schedule, since: str | None, until: str | None, step: str | None) -> Answered:
    """Show how much of each resource of the plan in FILE is held: by default, from now to the finish."""
    found = answers.resource_load(plan, schedule, since, until, step)
    rows = [
        (each.resource, *map(show_time, figures))
        for each in found.resources
        for figures in zip(found.times, each.held, each.offered, strict=False)
    ]
    return found, list(table_lines([("Resource", "From", f"Held, {plan.unit}", "Offered"), *rows], {2, 3}))


@click.command("why")
@question
@click.argument("activity")
def why(plan: Plan, schedule: Schedule, activity: str) -> Answered:
    """Follow ACTIVITY, or an order, of the plan in FILE back to the first cause of its wait."""
    found = answers.why(plan, schedule, activity)
    return found, [step.summary for step in found.chain]


@click.command("remedies")
@question
def remedies(plan: Plan, schedule: Schedule) -> Answered:
    """Try what a manager could do about the late work of the plan in FILE. --json gives the updates to send."""
    found = answers.remedies(plan, schedule)
    rows = [(x.summary, *map(show_time, (x.finish, x.lateness))) for x in found.remedies]
    unaided = ("Nothing.", *map(show_time, (found.finish, found.lateness)))
    lines = table_lines([("Remedy", "Finish", f"Late, {plan.unit}"), *rows, unaided], {2})
    return found, [*lines, f"Of {found.tried} that were tried, {len(rows)} gain."]


@click.command("quote")
@question
@click.option("--add", required=True, metavar="FILE", help='The new work, as "added" updates.')
def quote(plan: Plan, schedule: Schedule, add: list[dict[str, Any]]) -> Answered:
    """Find when new work could be done beside the plan in FILE."""
    found = answers.quote(plan, schedule, add)
    return found, [f"Without delay: {_offer(found.without_delay)}", f"Soonest: {_offer(found.soonest)}"]


def _updates_in(path: str, reading: dict[str, Any]) -> list[dict[str, Any]]:
    options = ReadOptions(**{name: reading[name] for name in SHARED_WITH_UPDATES if name in reading})
    updates, warnings = read_update_file(file_bytes(path), options)
    for line in warning_lines(warnings):
        click.echo(line, err=True)
    return updates


def _offer(offer: Offer | None) -> str:
    if offer is None:
        return "no way was found"
    return show_time(offer.finish) + (f", which delays {listed(offer.delayed)}" if offer.delayed else "")


def _as_page(answer: ShiftSheet | Handover | Review, plan: Plan, output: Path | None) -> Answered:
    page = page_of(answer, plan.unit)
    if output is None:
        return answer, list(_page_lines(page))
    output.write_bytes(printed(page, output.suffix[1:].lower()))
    return answer, [f"Wrote {output}."]


def _page_lines(page: Page) -> Iterator[str]:
    yield from filter(None, (page.title, page.summary))
    for table in page.tables:
        yield from ("", table.title)
        yield from table_lines([table.columns, *(list(map(as_text, row)) for row in table.rows)])
