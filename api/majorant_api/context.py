"""What one API process keeps between requests, and how a view reaches it."""

from contextlib import suppress

from flask import current_app, request

from majorant_api import limits
from majorant_api.quotas import Capacity, Rates
from majorant_api.recent import Recent
from majorant_api.sidecars import Sidecars
from majorant_store.errors import StoreUnavailable
from majorant_store.settings import Settings
from majorant_store.store import Store
from majorant_store.tokens import NEWS_TOPIC, Token

EXTENSION = "majorant"
REQUEST_ID = "majorant.request_id"  # its key in the WSGI environment
TOKEN_CHECK_SECONDS = 1.0


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = Store(settings)
        self.recent = Recent(self.store.news)
        self.sidecars = Sidecars()
        # Quotes and remedies have processes of their own, which yield to all others, so no report waits for them.
        self.searches = Sidecars(count=limits.SEARCHES, queue=limits.SEARCH_QUEUE, niceness=19)
        self.rates = Rates(settings.rate_limit)
        self.streams = Capacity(settings.stream_limit, "open event streams")
        self.waits = Capacity(settings.stream_limit, "replies held by ?wait")
        self.uploads = Capacity(limits.BODY_BYTES_HELD, "bytes of uploads under way")
        self.last_tokens: dict[str, Token] | None = None  # by digest, as last read from Redis

    def read_tokens(self) -> dict[str, Token]:
        self.last_tokens = {token.digest: token for token in self.store.tokens.all()}
        return self.last_tokens

    def keep_reading_tokens(self) -> None:
        """So that a Redis that loses its tokens between two requests cannot open the service."""
        with self.store.news.watch(NEWS_TOPIC) as changed:
            while not self.store.news.closed:
                changed.clear()
                with suppress(StoreUnavailable):
                    self.read_tokens()
                changed.wait(TOKEN_CHECK_SECONDS)

    def close(self) -> None:
        self.sidecars.close()
        self.searches.close()
        self.store.close()


def service() -> Service:
    found: Service = current_app.extensions[EXTENSION]
    return found


def request_id() -> str:
    return str(request.environ[REQUEST_ID])
