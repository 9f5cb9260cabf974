"""The flags that settle how a file is read, shared by every command that takes one."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

import click

from majorant.errors import InputError
from majorant.formats import READ_OPTIONS, ReadOptions, as_one_text, read
from majorant.limits import FILE_BYTES
from majorant.model.plan import Plan


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags, and passes those that were given as `reading`: keywords for `ReadOptions`."""

    @wraps(command)
    def with_reading(**flags: Any) -> None:
        given = {name: value for name in READ_OPTIONS if (value := flags.pop(name)) not in (None, ())}
        reading = {name: as_one_text(value) if READ_OPTIONS[name].repeats else value for name, value in given.items()}
        try:
            ReadOptions(**reading)
        except InputError as error:
            raise click.UsageError(str(error)) from None
        command(**flags, reading=reading)

    for name, (explanation, choices, repeats) in reversed(READ_OPTIONS.items()):
        kind = click.Choice(choices, case_sensitive=False) if choices else None
        click.option(f"--{name.replace('_', '-')}", name, type=kind, multiple=repeats, help=explanation)(with_reading)
    return with_reading


def file_bytes(path: str) -> bytes:
    """`-` is standard input. Of a file past the limit, just enough is read for the reader to refuse it."""
    with click.open_file(path, "rb") as file:
        data: bytes = file.read(FILE_BYTES + 1)
    return data


def plan_in(path: str, reading: Mapping[str, Any]) -> Plan:
    return read(file_bytes(path), ReadOptions(**reading))
