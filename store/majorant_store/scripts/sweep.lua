-- Returns, for each lane, how many items are ready and have no Celery message; then the plans whose alarm has rung.
-- An alarm that rings is put off, so that it rings again should the caller die before acting on it.
-- Alarms are set by the workers' clocks, so they ring by the caller's.

local missing = {}
for index, name in ipairs(given.lanes) do
  local lane = of_lane(name)
  missing[index] = redis.call('ZCOUNT', lane.waiting, '-inf', now) - redis.call('LLEN', lane.queue)
end
local rung = redis.call('ZRANGEBYSCORE', ALARMS, '-inf', given.wall_ms, 'LIMIT', 0, 100)
for _, plan in ipairs(rung) do
  redis.call('ZADD', ALARMS, given.wall_ms + given.snooze_ms, plan)
end
return {missing, rung}
