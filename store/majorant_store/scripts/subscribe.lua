-- Adds a webhook to a plan that exists and has room for it.

local keys = of_plan(given.plan)
if redis.call('EXISTS', keys.head) == 0 then
  return 'no_plan'
end
if redis.call('HLEN', keys.webhooks) >= given.limit then
  return 'full'
end
redis.call('HSET', keys.webhooks, given.id, given.subscription)
local schedule = given.compared_with and redis.call('HGET', keys.schedules, given.compared_with)
if schedule then
  redis.call('HSET', keys.delivered, given.id, schedule)
end
return 'added'
