-- Everything stored about one plan, at one instant, for a backup.

local keys = of_plan(given.plan)
local inbox, bodies = redis.call('XRANGE', keys.inbox, '-', '+'), {}
for index, write in ipairs(inbox) do
  bodies[index] = redis.call('HGET', JOB .. write[2][4], 'body')
end
return {
  redis.call('HGETALL', keys.head),
  redis.call('GET', keys.plan),
  redis.call('HGETALL', keys.checkpoints),
  redis.call('HGETALL', keys.uploads),
  redis.call('HGETALL', keys.schedules),
  redis.call('ZRANGE', keys.history, 0, -1),
  redis.call('XRANGE', keys.log, '-', '+'),
  inbox,
  bodies,
  redis.call('HGETALL', keys.retries),
  redis.call('ZRANGE', keys.retry_ages, 0, -1, 'WITHSCORES'),
  redis.call('HVALS', keys.webhooks),
  redis.call('HGETALL', keys.options),
  redis.call('ZRANGE', keys.ticks, 0, -1),
  redis.call('ZSCORE', ALARMS, given.plan),
}
