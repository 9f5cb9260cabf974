-- What a commit trims from a plan's past.

local function measured_log(keys)
  local bytes, from = 0, '-'
  repeat
    local writes = redis.call('XRANGE', keys.log, from, '+', 'COUNT', 100)
    for _, write in ipairs(writes) do
      bytes, from = bytes + #write[2][2], '(' .. write[1]
    end
  until #writes == 0
  return bytes
end

-- To its limits on writes and on bytes, but never past the checkpoint. A restored or older log has no size noted.
local function trim_log(keys, added_bytes, checkpoint)
  local noted = redis.call('HGET', keys.head, 'log_bytes')
  local bytes = noted and noted + added_bytes or measured_log(keys)
  while bytes > given.kept_log_bytes or redis.call('XLEN', keys.log) > given.kept_writes do
    local oldest = redis.call('XRANGE', keys.log, '-', '+', 'COUNT', 1)[1]
    local position = tonumber(string.match(oldest[1], '%d+'))
    if position >= checkpoint then
      break
    end
    redis.call('XTRIM', keys.log, 'MINID', position + 1)
    bytes = bytes - #oldest[2][2]
  end
  redis.call('HSET', keys.head, 'log_bytes', bytes)
end

-- Ticks of the clock are counted apart, or a quiet night would push out every revision that a person made.
local function trim_revisions(keys, revision)
  if given.is_tick then
    redis.call('ZADD', keys.ticks, revision, revision)
  end
  for _, tick in ipairs(redis.call('ZRANGE', keys.ticks, 0, -given.kept_revisions - 1)) do
    redis.call('ZREM', keys.ticks, tick)
    redis.call('HDEL', keys.schedules, tick)
    redis.call('ZREMRANGEBYSCORE', keys.history, tick, tick)
  end
  local ticks, others = {}, {}
  for _, tick in ipairs(redis.call('ZRANGE', keys.ticks, 0, -1)) do
    ticks[tick] = true
  end
  for _, kept in ipairs(redis.call('HKEYS', keys.schedules)) do
    if not ticks[kept] then
      others[#others + 1] = tonumber(kept)
    end
  end
  table.sort(others)
  for index = 1, #others - given.kept_revisions do
    redis.call('HDEL', keys.schedules, others[index])
  end
  redis.call('ZREMRANGEBYRANK', keys.history, 0, -given.kept_points - redis.call('ZCARD', keys.ticks) - 1)
end
