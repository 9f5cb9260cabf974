-- Decides the oldest writes of a plan's inbox. With an edition, also stores the plan that they give (ARGV[2])
-- and publishes its repaired schedule (ARGV[3]). Returns how many items it queued in three lanes.

local plan, keys = given.plan, of_plan(given.plan)
if not holds(REPLAN, plan) then
  return false
end

local last = given.writes[#given.writes].position
redis.call('HSET', keys.head, 'decided', last, 'suspects', given.suspects)
for _, write in ipairs(given.writes) do
  redis.call('XADD', keys.log, 'MAXLEN', given.kept_writes, write.position .. '-0', 'entry', write.entry)
  close_job(write.job, write.outcome)
end
redis.call('XTRIM', keys.inbox, 'MINID', last + 1)

local webhooks = 0
if given.edition then
  if redis.call('EXISTS', keys.plan) == 1 then
    redis.call('RENAME', keys.plan, keys.previous)
  end
  redis.call('SET', keys.plan, ARGV[2])
  redis.call('HSET', keys.head, 'search', given.search, 'searched_ms', 0)
  webhooks = publish(plan, keys, given.edition, ARGV[3])

  local kept = given.kept_revisions
  if redis.call('HLEN', keys.schedules) > kept then
    local oldest = tonumber(redis.call('ZREVRANGE', keys.history, kept - 1, kept - 1, 'WITHSCORES')[2]) or 0
    for _, revision in ipairs(redis.call('HKEYS', keys.schedules)) do
      if tonumber(revision) < oldest then
        redis.call('HDEL', keys.schedules, revision)
      end
    end
  end
  redis.call('ZREMRANGEBYRANK', keys.history, 0, -given.kept_points - 1)
end

local more = has_news(keys)
local unfinished = not more and redis.call('HEXISTS', keys.head, 'search') == 1
release(REPLAN, plan, more and now)
release(SEARCH, plan, unfinished and now)
if not more and redis.call('EXISTS', keys.plan) == 0 then
  erase(plan, keys) -- its first version was rejected
end
redis.call('PUBLISH', NEWS, plan)
return {more and 1 or 0, unfinished and 1 or 0, webhooks}
