"""The flags that the service's commands share. A flag left out is None, and Settings supplies its default."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from majorant_store.settings import Settings

Function = TypeVar("Function", bound=Callable[..., Any])

redis_option = click.option("--redis", metavar="URL", required=True, help="The Redis that the service runs on.")
data_option = click.option(
    "--data",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help=f"Where the embedded Redis keeps its data.  [default: {Settings.data}]",
)


def store_options(function: Function) -> Function:
    redis = click.option("--redis", metavar="URL", help="Use this Redis instead of the embedded one.")
    return data_option(redis(function))


def listening_options(function: Function) -> Function:
    host = click.option(
        "--host", help=f"The address to listen on. Off loopback it needs tokens.  [default: {Settings.host}]"
    )
    port = click.option(
        "--port",
        type=click.IntRange(0, 65_535),
        metavar="N",
        help=f"The port to listen on.  [default: {Settings.port}]",
    )
    return host(port(function))


def search_options(function: Function) -> Function:
    time_limit = click.option(
        "--time-limit",
        type=click.FloatRange(0),
        metavar="S",
        help=f"Seconds of search for each revision.  [default: {Settings.time_limit:g}]",
    )
    threads = click.option(
        "--threads", type=click.IntRange(0), metavar="N", help="Threads of each search.  [default: every CPU]"
    )
    return time_limit(threads(function))
