-- What a plan in force is derived from: its newest checkpoint and the log from there, and if asked its schedule.
-- A caller that has the plan as of `given.position`, where the log has `given.job`, may get just the log from there.
-- Returns nil without a plan, and an empty list before its first schedule.

local keys = of_plan(given.plan)
local head = redis.call('HMGET', keys.head, 'incarnation', 'revision', 'decided', 'checkpoint', 'rebased')
local incarnation, revision, decided, checkpoint, rebased = unpack(head)
if not incarnation then
  return false
end
if not revision then
  return {}
end

local schedule = given.with_schedule and redis.call('HGET', keys.schedules, revision) or ''
local known = given.position
if known and known >= tonumber(rebased or decided) and decided - known <= given.most_behind then
  local log = redis.call('XRANGE', keys.log, known, '+')
  if log[1] and log[1][1] == known .. '-0' and string.find(log[1][2][2], given.job, 1, true) then
    return {'', log, incarnation, revision, schedule}
  end
end
local log = redis.call('XRANGE', keys.log, checkpoint or decided, '+')
return {redis.call('GET', keys.plan), log, incarnation, revision, schedule}
