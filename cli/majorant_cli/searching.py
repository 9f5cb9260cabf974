"""The flags that steer the search, and a search run from the command line."""

from collections.abc import Callable, Sequence
from functools import wraps
from math import isfinite
from time import monotonic
from typing import Any

import click

from majorant.continuing import Derivation
from majorant.engines.effort import DEFAULT_TIME_LIMIT
from majorant.library import Document, Options, plan_behind, replan, solve
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule
from majorant_cli.progress import watched

MOST_THREADS = 1024


def _finite(ctx: click.Context, parameter: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not isfinite(seconds):
        raise click.BadParameter("give a number of seconds.")
    return seconds


FLAGS: dict[str, dict[str, Any]] = {
    "time_limit": {
        "type": click.FloatRange(min=0),
        "callback": _finite,
        "metavar": "SECONDS",
        "help": f"How long to search: {DEFAULT_TIME_LIMIT:g}, unless --iterations is given.",
    },
    "iterations": {
        "type": click.IntRange(min=0),
        "metavar": "N",
        "help": "How many steps to search. Without --time-limit, the same seed gives the same schedule.",
    },
    "threads": {
        "type": click.IntRange(1, MOST_THREADS),
        "metavar": "N",
        "help": "By default, one for each usable CPU.",
    },
    "seed": {"type": int, "default": 0, "metavar": "N", "help": "Of the search's random choices."},
    "method": {
        "type": click.Choice(["auto", "table"]),
        "default": "auto",
        "help": "The strongest search for the plan, or the book's table method.",
    },
    "ignore_resources": {"is_flag": True, "help": "Plain critical-path dates, as if nothing were shared."},
}


def search_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags, and passes them as `search`: keywords for `majorant.solve`."""

    @wraps(command)
    def with_search(**flags: Any) -> None:
        search = {name: flags.pop(name) for name in FLAGS}
        command(**flags, search=search)

    for name, settings in reversed(FLAGS.items()):
        click.option(f"--{name.replace('_', '-')}", name, **settings)(with_search)
    return with_search


def scheduled(plan: Plan, updates: Sequence[Document], search: Options) -> tuple[Plan, Schedule]:
    """The plan as the updates leave it, and its schedule."""
    with watched() as progress:
        options: Options = {**search, "interrupted": lambda: progress.interrupted, "on_progress": progress.improved}
        schedule = _replanned(plan, updates, options) if updates else solve(plan, **options)
    if progress.interrupted:
        click.echo("Interrupted: this is the best schedule so far.", err=True)
    return plan_behind(plan, schedule), schedule


def _replanned(plan: Plan, updates: Sequence[Document], options: Options) -> Schedule:
    """Updates are read against the schedule that the site was following, so two searches share the time limit."""
    Derivation.of(plan).updated(updates, None)  # a mistake in them is better told before the first search than after it
    limit = options.get("time_limit")
    if limit is None and options.get("iterations") is None:
        limit = DEFAULT_TIME_LIMIT
    began = monotonic()
    options["time_limit"] = limit and limit / 2
    before = solve(plan, **options)
    options["time_limit"] = limit and max(limit / 2, limit - (monotonic() - began))
    return replan(plan, before, updates, **options)
