-- Decides the oldest writes of a plan's inbox. With a publication, also publishes their repaired schedule (ARGV[2]
-- and ARGV[3]). ARGV[4] may be a new checkpoint. Returns how many items it queued in three lanes.

local plan, keys = given.plan, of_plan(given.plan)
if not holds(REPLAN, plan) then
  return false
end

local last = given.writes[#given.writes].position
local decided, checkpoint = unpack(redis.call('HMGET', keys.head, 'decided', 'checkpoint'))
redis.call('HSET', keys.head, 'decided', last, 'suspects', given.suspects, 'weight', given.weight)
local added_bytes = 0
for _, write in ipairs(given.writes) do
  added_bytes = added_bytes + #write.entry
  redis.call('XADD', keys.log, write.position .. '-0', 'entry', write.entry)
  if write.is_upload then
    redis.call('HSET', keys.uploads, write.position, redis.call('HGET', JOB .. write.job, 'body'))
    if write.options then
      redis.call('HSET', keys.options, write.position, write.options)
    end
  end
  for _, revision in ipairs(write.withdraws) do
    redis.call('ZADD', keys.withdrawn, revision, revision .. ' ' .. write.revision)
    redis.call('ZREMRANGEBYSCORE', keys.withdrawn, '-inf', write.revision - 2 * given.kept_writes)
  end
  if write.is_upload or write.withdraws[1] then
    redis.call('HSET', keys.head, 'rebased', write.position)
  end
  close_job(write.job, write.outcome)
end
redis.call('XTRIM', keys.inbox, 'MINID', last + 1)

if ARGV[4] ~= '' then
  local earlier = redis.call('GET', keys.plan)
  if earlier then
    redis.call('HSET', keys.checkpoints, checkpoint or decided, earlier)
  end
  checkpoint = last
  redis.call('SET', keys.plan, ARGV[4])
  redis.call('HSET', keys.head, 'checkpoint', last)
  redis.call('HSETNX', keys.head, 'rebased', decided or 0)
  for _, position in ipairs(given.old_checkpoints) do
    redis.call('HDEL', keys.checkpoints, position)
  end
  for _, position in ipairs(given.old_uploads) do
    redis.call('HDEL', keys.uploads, position)
    redis.call('HDEL', keys.options, position)
  end
  redis.call('UNLINK', keys.previous)
  raise_format(given.format)
end
trim_log(keys, added_bytes, tonumber(checkpoint or last))

local webhooks = 0
if given.publication then
  redis.call('HSET', keys.head, 'search', given.search, 'searched_ms', 0)
  redis.call('UNLINK', keys.answers, keys.answer_order)
  webhooks = publish(plan, keys, given.publication, ARGV[2], ARGV[3])
  trim_revisions(keys, given.publication.revision)
end

local more = has_news(keys)
local unfinished = not more and redis.call('HEXISTS', keys.head, 'search') == 1
release(REPLAN, plan, more and now)
release(SEARCH, plan, unfinished and now)
if not more and redis.call('EXISTS', keys.plan) == 0 then
  erase(plan, keys) -- its first version was rejected
end
announce(plan)
return {more and 1 or 0, unfinished and 1 or 0, webhooks}
