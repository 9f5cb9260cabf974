"""Proxies on loopback: Debian's nginx, and a plain forwarder that stands in for a name that moves at a failover."""

import socket
import subprocess
from contextlib import contextmanager, suppress
from threading import Thread

from tests.service import eventually

TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@contextmanager
def nginx(folder, sites, port):
    """Runs `sites`, the text of an `http` block, until it listens on `port` and the block has ended."""
    paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in TEMPORARY)
    main = f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {paths}\n{sites}\n}}"
    (folder / "nginx.conf").write_text(main)
    process = subprocess.Popen(["nginx", "-p", folder, "-c", "nginx.conf", "-e", "nginx.log"])
    try:
        eventually(lambda: process.poll() is not None or _listens(port))
        assert process.poll() is None, (folder / "nginx.log").read_text()
        yield
    finally:
        process.kill()
        process.wait()


def _listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True


class Forwarder:
    """New connections go to the loopback port `target`. Old ones stay where they are."""

    def __init__(self, target):
        self.target = target
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]

    def __enter__(self):
        Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        with self._listener, suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                far = socket.create_connection(("127.0.0.1", self.target))
                for ends in ((near, far), (far, near)):
                    Thread(target=_copy, args=ends, daemon=True).start()


def _copy(source, sink):
    with source, suppress(OSError):
        while piece := source.recv(2**16):
            sink.sendall(piece)
        sink.shutdown(socket.SHUT_RDWR)
