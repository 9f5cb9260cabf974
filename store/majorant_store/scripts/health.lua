-- The stored format, the live workers, the undecided writes, and the oldest one's age in milliseconds.

local oldest = redis.call('ZRANGE', QUEUED, 0, 0, 'WITHSCORES')[2]
return {
  redis.call('GET', FORMAT) or 0,
  redis.call('ZCOUNT', WORKERS, now, '+inf'),
  redis.call('ZCARD', QUEUED),
  oldest and now - oldest or 0,
}
