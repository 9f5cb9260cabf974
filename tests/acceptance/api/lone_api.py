"""`majorant api` on a Redis of its own, with no worker: every write stays queued."""

import subprocess
from contextlib import suppress

from majorant_store.settings import Settings
from majorant_store.store import Store
from tests.http_calls import Api
from tests.service import MAJORANT, PATIENCE_SECONDS, RedisServer, environment_with, eventually, free_port


class LoneApi(Api):
    def __init__(self, folder, **settings):
        port = free_port()
        super().__init__(f"http://127.0.0.1:{port}")
        self.redis = RedisServer(folder / "redis")
        self.store = Store(Settings(redis=self.redis.url))
        self.log = folder / "api.log"
        self.environment = environment_with(redis=self.redis.url, port=port, log_level="debug", **settings)

    def start(self):
        self.redis.start()
        with self.log.open("wb") as log:
            self.process = subprocess.Popen([*MAJORANT, "api"], env=self.environment, stderr=log)
        eventually(self._answers)
        return self

    def stop(self):
        self.store.close()
        self.process.terminate()
        self.process.wait(PATIENCE_SECONDS)
        self.redis.stop()

    def _answers(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(OSError):
            return self.get("/readyz").status == 200
