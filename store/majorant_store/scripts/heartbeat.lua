-- Says that a worker is alive for a while, and forgets those that are not.
-- If Redis's clock has stepped back, the times that it had given are moved back with it, or all work would wait.

local function move_back(times, step)
  local ahead = redis.call('ZRANGEBYSCORE', times, '(' .. string.format('%d', now), '+inf')
  for _, member in ipairs(ahead) do
    redis.call('ZINCRBY', times, -step, member)
  end
end

-- This write comes first because a full Redis allows it.
redis.call('ZREM', WORKERS, given.worker)
local step = (redis.call('GETSET', LAST_HEARTBEAT, now) or now) - now
if step > 0 then
  for _, name in ipairs(given.lanes) do
    move_back(of_lane(name).waiting, step)
  end
  move_back(QUEUED, step)
  move_back(WORKERS, step)
end
redis.call('ZREMRANGEBYSCORE', WORKERS, '-inf', now)
redis.call('ZADD', WORKERS, now + given.alive_ms, given.worker)
redis.call('SETNX', LAST_BACKUP, now)
