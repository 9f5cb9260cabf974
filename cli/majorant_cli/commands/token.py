"""`majorant token`: who may use the service."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from majorant.errors import shown
from majorant_cli.hosting.data_folder import DataFolder
from majorant_cli.service_options import store_options
from majorant_cli.store_access import opened_store
from majorant_cli.terminal import echo_lines, table_lines
from majorant_store.plan_ids import checked_plan_id
from majorant_store.settings import Settings
from majorant_store.tokens import ROLES, Role, Tokens


@click.group("token")
def command() -> None:
    """Make, list and revoke access tokens. The service may be running or stopped.

    Once a token has been made, every request needs one, on loopback too.
    """


@command.command("create")
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(ROLES),
    required=True,
    help="read: only look. report: also report from the site. plan: also change plans and webhooks.",
)
@click.option("--plan", "plans", multiple=True, metavar="ID", help="Limit it to this plan. May be repeated.")
@store_options
def create(name: str, role: Role, plans: tuple[str, ...], **flags: Any) -> None:
    """Print a new token. NAME is how the log will show its holder."""
    settings, plan_ids = Settings.from_environment(**flags), [checked_plan_id(plan) for plan in plans]
    with opened_store(settings) as store:
        click.echo(store.tokens.create(name, role, plan_ids))
    place = "that Redis" if settings.redis else settings.data.resolve()
    click.echo(f"This token is for the service on {place}. Copy it now: it cannot be shown again.", err=True)


@command.command("list")
@store_options
def list_tokens(**flags: Any) -> None:
    """Show each token's name, role and plans."""
    with _existing_tokens(Settings.from_environment(**flags)) as tokens:
        rows = [
            (t.name, t.role, ", ".join(t.plans or ["all"]), f"{t.created:%Y-%m-%d %H:%M} UTC") for t in tokens.all()
        ]
    echo_lines(table_lines([("Name", "Role", "Plans", "Created"), *rows]) if rows else ["There are no tokens."])


@command.command("revoke")
@click.argument("name")
@store_options
def revoke(name: str, **flags: Any) -> None:
    """End the access of the token called NAME, at once."""
    with _existing_tokens(Settings.from_environment(**flags)) as tokens:
        tokens.revoke(name)
        click.echo(f"Revoked {shown(name)}.")
        if not tokens.all():
            click.echo("No token is left, so the service admits nobody, unless it runs with MAJORANT_AUTH=optional.")


@contextmanager
def _existing_tokens(settings: Settings) -> Iterator[Tokens]:
    if not settings.redis:
        DataFolder(settings.data).must_hold_data()
    with opened_store(settings) as store:
        yield store.tokens
