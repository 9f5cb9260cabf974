"""APIs and workers as separate processes on one Redis, all on loopback, for tests and benchmarks."""

import os
import signal
import subprocess
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Self

from majorant_store import keys
from majorant_store.settings import Settings
from majorant_store.store import Store
from tests.http_calls import Api
from tests.service import MAJORANT, PATIENCE_SECONDS, RedisServer, environment_with, eventually, free_port

Process = subprocess.Popen[bytes]


class Cluster:
    """Starts as a Redis with a token and no role. Keywords are settings, as for `Service`."""

    def __init__(self, folder: Path, **settings: object) -> None:
        self.log = folder / "roles.log"
        self.apis: list[Api] = []
        self.workers: list[Process] = []  # oldest first
        self.api_processes: dict[Api, Process] = {}
        self.redis = RedisServer(folder / "redis")
        self._settings = settings | {"redis": self.redis.url}

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(self.redis)
            self.store = stack.enter_context(closing(Store(Settings(redis=self.redis.url))))
            self._token = self.store.tokens.create("planner", "plan")
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def add_api(self) -> Api:
        api = Api(f"http://127.0.0.1:{free_port()}", self._token)
        self._start_api(api)
        self.apis.append(api)
        return api

    def restart_api(self, api: Api) -> int:
        """On the same port. Gives the exit status of the old process."""
        status = _terminate(self.api_processes[api])
        self._start_api(api)
        return status

    def add_worker(self, **settings: object) -> None:
        process = self._launch("worker", **settings)

        def has_joined() -> bool:
            self._check_running(process)
            return any(self.store.redis.zscan_iter(keys.WORKERS, match=f"*-{process.pid}-*"))

        eventually(has_joined)
        self.workers.append(process)

    def stop_worker(self) -> int:
        """The oldest, by SIGTERM. Gives its exit status."""
        return _terminate(self.workers.pop(0))

    def kill_worker(self) -> None:
        """The oldest, with all its lanes at once, as when its machine fails."""
        _kill(self.workers.pop(0))

    def _start_api(self, api: Api) -> None:
        process = self.api_processes[api] = self._launch("api", port=api.url.rpartition(":")[2])

        def is_ready() -> bool:
            self._check_running(process)
            with suppress(OSError):
                return api.get("/readyz").status == 200
            return False

        eventually(is_ready)

    def _launch(self, role: str, **settings: object) -> Process:
        environment = environment_with(**self._settings | settings)
        with self.log.open("ab") as log:
            process = subprocess.Popen([*MAJORANT, role], env=environment, stderr=log, process_group=0)
        self._stack.callback(_kill, process)
        return process

    def _check_running(self, process: Process) -> None:
        assert process.poll() is None, self.log.read_text()[-3000:]


def _terminate(process: Process) -> int:
    process.terminate()
    return process.wait(PATIENCE_SECONDS)


def _kill(process: Process) -> None:
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
