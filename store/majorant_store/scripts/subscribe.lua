-- Adds a webhook to a plan that exists and has room for it.

local keys = of_plan(given.plan)
if redis.call('EXISTS', keys.head) == 0 then
  return 'no_plan'
end
if redis.call('HLEN', keys.webhooks) >= given.limit then
  return 'full'
end
redis.call('HSET', keys.webhooks, given.id, given.subscription)
return 'added'
