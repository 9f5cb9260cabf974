"""A route that does nothing, on the product's own server: the most that polling could reach."""

from collections.abc import Callable

from majorant_api.server import Server
from majorant_store.settings import Settings


def start() -> tuple[object, Callable[[], None]]:
    from flask import Flask

    app = Flask(__name__)
    app.add_url_rule("/", "bare", lambda: ("", 304))
    return app, lambda: None


if __name__ == "__main__":
    Server(Settings.from_environment(), start).run()
