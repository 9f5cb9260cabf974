-- The schedule to send to a reader who last saw `given.tag`: the next retained revision, or else the newest.
-- Returns nil without a plan, and an empty list when the reader is up to date.

local keys = of_plan(given.plan)
local incarnation, tag, revision = unpack(redis.call('HMGET', keys.head, 'incarnation', 'tag', 'revision'))
if not incarnation then
  return false
end
if not tag or tag == given.tag then
  return {}
end
local seen_incarnation, seen = string.match(given.tag or '', '^(%x+)%-(%d+)%-')
if seen_incarnation == incarnation then
  for _, retained in ipairs(redis.call('HKEYS', keys.schedules)) do
    if tonumber(retained) > tonumber(seen) and tonumber(retained) < tonumber(revision) then
      revision = retained
    end
  end
end
return {incarnation, revision, redis.call('HGET', keys.schedules, revision)}
