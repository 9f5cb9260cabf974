"""A webhook receiver on loopback, for a test to point the service at."""

import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from typing import NamedTuple


class Delivery(NamedTuple):
    headers: dict
    body: bytes

    @property
    def message(self):
        return json.loads(self.body)


class Receiver:
    """Answers with each of `statuses` in turn, and then with 204. One that `trickles` never finishes its reply."""

    def __init__(self, *statuses, location=None, retry_after=None, trickles=False):
        self.deliveries = deliveries = []
        self._closed = closed = Event()
        answers = iter(statuses)

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"]))
                deliveries.append(Delivery(dict(self.headers), body))
                self.send_response(next(answers, 204))
                while trickles and not closed.wait(0.1):
                    self.send_header("Patience", "please")
                    self.flush_headers()
                if location:
                    self.send_header("Location", location)
                if retry_after:
                    self.send_header("Retry-After", retry_after)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.handle_error = lambda *_: None  # the service hangs up on a trickle
        self.url = f"http://127.0.0.1:{self._server.server_port}/hook"

    def __enter__(self):
        Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closed.set()
        self._server.shutdown()
        self._server.server_close()
