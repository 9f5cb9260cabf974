"""Runs long computations in child processes.

One process serves every request by turns, and a thread would hold its interpreter lock: a second of parsing there
would be a second in which no poll, report or stream is answered.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, TypeVarTuple, cast

import gevent
from gevent.lock import BoundedSemaphore
from gevent.subprocess import PIPE, Popen

from majorant_api import limits
from majorant_api.refusal import Refusal

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


class Sidecars:
    def __init__(
        self,
        seconds: float = limits.SIDECAR_SECONDS,
        count: int = limits.SIDECARS,
        queue: int = limits.SIDECAR_QUEUE,
        niceness: int = 0,
    ) -> None:
        self._seconds, self._most_calls, self._niceness = seconds, count + queue, niceness
        self._free = BoundedSemaphore(count)
        self._idle: list[Any] = []
        self._calls = 0

    def run(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """`function` is a module's own, and raises here what it raises there."""
        if self._calls >= self._most_calls:
            raise Refusal(429, "busy", "Too many files or questions are waiting. Try again shortly.")
        self._calls += 1
        try:
            with self._free:
                result, error = self._call(pickle.dumps((function, arguments)))
        finally:
            self._calls -= 1
        if error:
            raise error
        return cast(T, result)

    def close(self) -> None:
        while self._idle:
            _end(self._idle.pop())

    def _call(self, call: bytes) -> tuple[object, Exception | None]:
        child, spent = self._take(), True
        too_long = f"This took more than {self._seconds:g} s, which is the limit. Split the plan."
        try:
            with gevent.Timeout(self._seconds, Refusal(422, "limit", too_long)):
                child.stdin.write(call)
                child.stdin.flush()
                result, error, spent = pickle.loads(child.stdout.read(int.from_bytes(child.stdout.read(8))))
        except (OSError, EOFError, pickle.UnpicklingError):
            raise Refusal(503, "interrupted", "The process that worked on this request died. Try again.") from None
        finally:
            if spent:
                _end(child)
            else:
                self._idle.append(child)
        return result, error

    def _take(self) -> Any:
        while self._idle:
            if (child := self._idle.pop()).poll() is None:
                return child
            _end(child)
        # -P: a `majorant` folder or a `csv.py` in the working directory must not be imported in place of the real one.
        return Popen([sys.executable, "-P", "-m", "majorant_api.sidecar", str(self._niceness)], stdin=PIPE, stdout=PIPE)


def _end(child: Any) -> None:
    child.kill()
    child.wait()
    for pipe in (child.stdin, child.stdout):
        with suppress(OSError):
            pipe.close()
