-- Says that a worker is alive for a while, and forgets those that are not.

redis.call('ZREMRANGEBYSCORE', WORKERS, '-inf', now)
redis.call('ZADD', WORKERS, now + given.alive_ms, given.worker)
