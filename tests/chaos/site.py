"""The service under test, with handles on its processes. It signals only those that this run started."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from majorant_store import keys
from tests.service import Service, eventually

WORKERS = 2


class Site:
    def __init__(self, folder, **settings):
        self.service = Service(folder, workers=WORKERS, threads=1, webhook_allow="127.0.0.1", **settings)
        self.planted = folder / "planted"
        self.service.environment["PYTHONPATH"] = os.pathsep.join([str(self.planted), *sys.path])

    @property
    def store(self):
        return self.service.store

    def pid(self, role):
        """Waits for the role to have a live process."""
        if role == "redis":
            return eventually(lambda: self.store.redis.info("server")["process_id"])
        return eventually(lambda: [pid for pid in self.service.pids(role)[-WORKERS:] if self.is_ours(pid)])[-1]

    def is_ours(self, pid):
        with suppress(OSError):
            return str(self.planted).encode() in Path(f"/proc/{pid}/environ").read_bytes()
        return False

    def signal(self, pid, number, group=False):
        if self.is_ours(pid):
            with suppress(ProcessLookupError):
                (os.killpg if group else os.kill)(pid, number)

    def holder(self, lane, item=None):
        """The process id of a worker that holds a lease in the lane now, or None."""
        holders = self.store.redis.hgetall(keys.of_lane(lane).holders)
        tokens = [token for held, token in holders.items() if item in (None, held.decode())]
        return next((pid for token in tokens if self.is_ours(pid := int(token.split(b"-")[-2]))), None)

    def revive_redis(self):
        """`serve` restarts its own. One given by --redis is the operator's to restart."""
        if self.service.redis:
            self.service.redis.stop()
            self.service.redis.start()

    def append_only_file(self):
        folder = Path(self.store.redis.config_get("dir")["dir"])
        parts = folder.glob("appendonlydir/*.incr.aof")
        return max(parts, key=lambda path: int(path.name.split(".")[-3]), default=folder / "appendonly.aof")

    def kill_serve(self):
        self.service.process.send_signal(signal.SIGKILL)
        self.service.process.wait()
