"""A child process that runs pickled calls from its standard input, until that closes."""

import gc
import os
import pickle
import resource
import signal
import sys
import traceback
from contextlib import suppress
from typing import Any

from majorant.errors import InputError, MajorantError, Problem
from majorant_api import limits

RETIRE_PAST_BYTES = 512 * 2**20  # Python seldom gives memory back


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the API ends its own children
    os.nice(int(sys.argv[1]))
    gc.set_threshold(100_000, 20, 100)  # a large plan is millions of objects, and none of them garbage
    with suppress(ValueError, OSError):  # not every system has this cap
        resource.setrlimit(resource.RLIMIT_DATA, (limits.SIDECAR_BYTES, limits.SIDECAR_BYTES))
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # a stray print must not reach the replies
        while True:
            reply = pickle.dumps((*_outcome(*pickle.load(sys.stdin.buffer)), _peak_bytes() > RETIRE_PAST_BYTES))
            replies.write(len(reply).to_bytes(8))
            replies.write(reply)
            replies.flush()


def _outcome(function: Any, arguments: tuple[object, ...]) -> tuple[object, Exception | None]:
    signal.alarm(2 * limits.SIDECAR_SECONDS)  # ends this process if the API, which keeps the time, was killed
    try:
        return function(*arguments), None
    except MajorantError as error:
        return None, error
    except MemoryError:
        message = (
            f"This needs more than {limits.SIDECAR_BYTES >> 30} GiB of memory, which is the limit. Split the plan."
        )
        return None, InputError(Problem("limit", message))
    except Exception:
        return None, RuntimeError(traceback.format_exc())
    finally:
        signal.alarm(0)


def _peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


if __name__ == "__main__":
    main()
