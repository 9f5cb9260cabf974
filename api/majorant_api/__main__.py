"""Serves the API with the settings in the environment, on the listening socket whose descriptor is its argument.

`majorant api` and `majorant serve` run this.
"""

import atexit
import sys
from collections.abc import Callable

import gevent

from majorant_api.server import Server
from majorant_store.logs import configure_logging
from majorant_store.settings import Settings


def main() -> None:
    settings = Settings.from_environment()
    configure_logging(settings)

    def start() -> tuple[object, Callable[[], None]]:
        # Imported only now: the Redis client and Celery must find sockets and locks already patched.
        from majorant_api.app import create_app
        from majorant_api.context import Service

        service = Service(settings)
        atexit.register(service.close)
        gevent.spawn(service.keep_reading_tokens)
        return create_app(service), service.store.news.close

    Server(settings, start, *sys.argv[1:]).run()


if __name__ == "__main__":
    main()
