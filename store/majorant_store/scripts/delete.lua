-- Deletes a plan, rejects the writes that still wait on it, and fences out whoever is working on it.

local keys = of_plan(given.plan)
-- This write comes first because a full Redis allows it.
if redis.call('SREM', PLANS, given.plan) == 0 then
  return 0
end
for _, write in ipairs(redis.call('XRANGE', keys.inbox, '-', '+')) do
  close_job(write[2][4], given.outcome)
end
erase(given.plan, keys)
redis.call('PUBLISH', NEWS, given.plan)
return 1
