"""How a command reaches the service's data, whether or not the service is running."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace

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
