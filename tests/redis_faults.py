"""Trouble for a Redis that a test has started."""

import socket
from contextlib import contextmanager

from majorant_store import keys

EVERY_TIME_AHEAD = """
for _, key in ipairs(KEYS) do
  for _, member in ipairs(redis.call('ZRANGE', key, 0, -1)) do redis.call('ZINCRBY', key, ARGV[1], member) end
end
redis.call('INCRBY', ARGV[2], ARGV[1])
return redis.call('ZCARD', ARGV[3]) - redis.call('HLEN', ARGV[4])
"""


def step_back(redis, seconds):
    """Leaves what Redis holds just after its clock has stepped back, without touching the machine's clock.

    Gives how many plans were waiting for a worker, and so are caught by it.
    """
    replan = keys.of_lane(keys.Lane.REPLAN)
    timed = [keys.QUEUED, keys.WORKERS, *(keys.of_lane(lane).waiting for lane in keys.Lane)]
    return redis.eval(
        EVERY_TIME_AHEAD, len(timed), *timed, seconds * 1000, keys.LAST_HEARTBEAT, replan.waiting, replan.holders
    )


@contextmanager
def demoted(redis):
    """To a replica of a primary that never answers."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        redis.replicaof(*reserved.getsockname())
        try:
            yield
        finally:
            redis.replicaof("NO", "ONE")
