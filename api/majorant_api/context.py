"""What one API process keeps between requests, and how a view reaches it."""

from flask import current_app, request

from majorant_api import limits
from majorant_api.quotas import Capacity, Rates
from majorant_api.recent import Recent
from majorant_api.sidecars import Sidecars
from majorant_store.settings import Settings
from majorant_store.store import Store
from majorant_store.tokens import Token

EXTENSION = "majorant"
REQUEST_ID = "majorant.request_id"  # its key in the WSGI environment


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.is_loopback = settings.loopback
        self.store = Store(settings)
        self.recent = Recent(self.store.news)
        self.sidecars = Sidecars()
        self.rates = Rates(settings.rate_limit)
        self.streams = Capacity(settings.stream_limit, "open event streams")
        self.waits = Capacity(settings.stream_limit, "replies held by ?wait")
        self.uploads = Capacity(limits.BODY_BYTES_HELD, "bytes of uploads under way")
        self.last_tokens: dict[str, Token] | None = None  # by digest, as last read from Redis

    def close(self) -> None:
        self.sidecars.close()
        self.store.close()


def service() -> Service:
    found: Service = current_app.extensions[EXTENSION]
    return found


def request_id() -> str:
    return str(request.environ[REQUEST_ID])
