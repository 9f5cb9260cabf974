-- A plan with its newest schedule. Returns nil without a plan, and an empty list before its first schedule.

local keys = of_plan(given.plan)
local incarnation, revision = unpack(redis.call('HMGET', keys.head, 'incarnation', 'revision'))
if not incarnation then
  return false
end
if not revision then
  return {}
end
return {redis.call('GET', keys.plan), incarnation, revision, redis.call('HGET', keys.schedules, revision)}
