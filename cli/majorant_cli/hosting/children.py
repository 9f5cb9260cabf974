"""Child processes that can always be found again, and so never stay behind.

Each child leads a process group, and inherits a lock on a file that holds its id. While the lock is held, some
of that group is alive, so its id cannot have gone to a stranger and is safe to signal.
"""

import ctypes
import fcntl
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

log = logging.getLogger(__name__)

SUFFIX = ".child"
STOP_SECONDS = 8.0
LEFTOVER_SECONDS = 2.0
SHORTEST_PAUSE, LONGEST_PAUSE = 0.1, 2.0
STEADY_SECONDS = 3.0
PR_SET_PDEATHSIG = 1


class Child:
    def __init__(
        self, name: str, command: Sequence[str], folder: Path, environment: Mapping[str, str], *descriptors: int
    ) -> None:
        self.name = name
        self._descriptors = descriptors  # that it inherits
        self._command = command
        self._environment = environment
        self._record = folder / f"{name}{SUFFIX}"
        self._pause = SHORTEST_PAUSE
        self._restart_at: float | None = None
        self._start()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    @property
    def has_failed(self) -> bool:
        """It ended with an error of its own, and not by a signal."""
        return (self._process.poll() or 0) > 0

    def restart_if_dead(self) -> None:
        """Call it often. A child that keeps dying is restarted less eagerly."""
        now = time.monotonic()
        if self._restart_at is None and not self.is_running:
            log.error("child died", extra={"child": self.name, "status": self._process.returncode})
            was_steady = now - self._started > STEADY_SECONDS
            self._pause = SHORTEST_PAUSE if was_steady else min(self._pause * 2, LONGEST_PAUSE)
            self._restart_at = now + self._pause
            _end_groups([self._record], LEFTOVER_SECONDS)
        elif self._restart_at is not None and now >= self._restart_at:
            self._restart_at = None
            try:
                self._start()
            except (OSError, subprocess.SubprocessError) as error:  # as on a full disk, where its id cannot be noted
                log.error("child not started", extra={"child": self.name, "cause": str(error)})

    @staticmethod
    def stop(children: "Sequence[Child]") -> None:
        deadline = time.monotonic() + STOP_SECONDS
        for child in children:
            child._process.terminate()
        for child in children:
            with suppress(subprocess.TimeoutExpired):
                child._process.wait(max(deadline - time.monotonic(), 0))
            child._process.kill()
            child._process.wait()
            _end_groups([child._record], 0)

    def _start(self) -> None:
        self._record.unlink(missing_ok=True)
        with self._record.open("w") as record:
            fcntl.flock(record, fcntl.LOCK_EX)
            prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None

            def before_exec() -> None:
                os.write(record.fileno(), str(os.getpid()).encode())
                if prctl:
                    prctl(PR_SET_PDEATHSIG, signal.SIGTERM)

            self._process = subprocess.Popen(
                self._command,
                env={**os.environ, **self._environment},
                stdin=subprocess.DEVNULL,
                pass_fds=[record.fileno(), *self._descriptors],
                # Ctrl-C goes to the supervisor alone, which stops its children in order. Not a new session:
                # Linux shares the CPU equally between sessions, which would undo the search's low priority.
                process_group=0,
                preexec_fn=before_exec,
            )
        self._started = time.monotonic()
        log.debug("process started", extra={"role": self.name, "process_id": self._process.pid})


def end_leftovers(folder: Path) -> None:
    """Stops whatever a killed supervisor left running."""
    _end_groups(list(folder.glob(f"*{SUFFIX}")), LEFTOVER_SECONDS)


def _end_groups(records: Sequence[Path], patience: float) -> None:
    for number, seconds in ((signal.SIGTERM, patience), (signal.SIGKILL, STOP_SECONDS)):
        for record in filter(_is_held, records):
            with suppress(ProcessLookupError, PermissionError, ValueError):
                os.killpg(int(record.read_text()), number)
        deadline = time.monotonic() + seconds
        while any(map(_is_held, records)) and time.monotonic() < deadline:
            time.sleep(0.02)
    for record in records:
        record.unlink(missing_ok=True)


def _is_held(record: Path) -> bool:
    try:
        with record.open() as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except FileNotFoundError:
        pass
    return False
