"""How a command reaches the service's data, whether or not the service is running."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path

import click

from majorant_cli.hosting.append_only import check_manifest, copy_files
from majorant_cli.hosting.data_folder import DataFolder, FolderInUse
from majorant_cli.hosting.embedded_redis import embedded_redis
from majorant_cli.hosting.preflight import check_redis
from majorant_store.settings import Settings
from majorant_store.store import Store


@contextmanager
def opened_store(settings: Settings) -> Iterator[Store]:
    """On --redis; else on the running service's embedded server; else on one started for the moment."""
    with ExitStack() as stack:
        url = settings.redis
        if not url:
            folder = DataFolder(settings.data)
            try:
                _, url = stack.enter_context(embedded_redis(folder))
            except FolderInUse:
                if not folder.redis_url.exists():
                    raise
                url = folder.redis_url.read_text()
        store = stack.enter_context(closing(Store(replace(settings, redis=url))))
        check_redis(store)
        if not settings.redis:
            stack.callback(folder.remember_tokens, store.tokens)
        yield store


@contextmanager
def copied_store(settings: Settings, scratch: Path) -> Iterator[Store]:
    """On a copy of the data folder in `scratch`, since Redis cannot run in one that is full or read-only."""
    folder = DataFolder(settings.data)
    with ExitStack() as stack:
        check_manifest(folder)
        copy = DataFolder(_copied(folder, scratch, stack))
        _, url = stack.enter_context(embedded_redis(copy, copy_of=folder))
        yield stack.enter_context(opened_store(replace(settings, redis=url)))


def _copied(folder: DataFolder, scratch: Path, stack: ExitStack) -> Path:
    try:
        copy = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=".majorant-", dir=scratch)))
        copy_files(folder, DataFolder(copy).redis)
    except OSError as error:
        cause = error.strerror
        raise click.ClickException(
            f"The data cannot be copied into {scratch}: {cause}. Choose another place."
        ) from None
    return copy
