"""A reverse proxy that serves a service under a path prefix, and nothing outside it."""

from contextlib import closing, contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread


@contextmanager
def proxied(port, prefix):
    """Gives the proxy's address for the service on this loopback port."""

    class Forwarder(BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith(f"{prefix}/"):
                return self.send_error(404)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            with closing(HTTPConnection("127.0.0.1", port)) as service:
                service.request(self.command, self.path.removeprefix(prefix), body or None, dict(self.headers))
                reply = service.getresponse()
                self.send_response_only(reply.status)
                for name, value in reply.getheaders():
                    self.send_header(name, "close" if name == "Connection" else value)
                self.end_headers()
                return self.wfile.write(reply.read())

        do_GET = do_HEAD = do_PUT = do_POST = forward

    class Server(ThreadingHTTPServer):
        request_queue_size = 64

    with Server(("127.0.0.1", 0), Forwarder) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{prefix}/"
        finally:
            server.shutdown()
