-- Appends a write to a plan's inbox, records its idempotency key, and marks the plan as having news.

local keys = of_plan(given.plan)

if given.retry then
  local first = redis.call('HGET', keys.retries, given.retry)
  if first and tonumber(redis.call('ZSCORE', keys.retry_ages, given.retry)) > now - given.job_ms then
    local fingerprint, job = string.match(first, '(%S+) (%S+)')
    return {fingerprint == given.fingerprint and 'repeated' or 'reused', job}
  end
end
if not ARGV[2] and redis.call('EXISTS', keys.head) == 0 then
  return {'no_plan', ''}
end
local unmet = unmet_condition(keys)
if unmet then
  return {'unmet', unmet}
end
local preview = given.preview and redis.call('HMGET', JOB .. given.preview, 'plan', 'preview', 'answer')
if preview and not (preview[1] == given.plan and preview[2]) then
  return {'no_preview', ''}
end
if redis.call('XLEN', keys.inbox) >= given.queue_limit then
  return {'full', ''}
end

redis.call('HSET', JOB .. given.job, 'plan', given.plan, 'lane', 'replan')
if ARGV[2] then
  redis.call('HSET', JOB .. given.job, 'body', ARGV[2])
  redis.call('HSETNX', keys.head, 'incarnation', string.sub(given.job, 1, 8))
  redis.call('SADD', PLANS, given.plan)
  redis.call('SETNX', FORMAT, given.format)
end
if preview then -- a copy, since the what-if may expire while the write waits
  redis.call('HSET', JOB .. given.job, 'previewed', preview[2], 'previewed_answer', preview[3])
end
if given.needs_format then -- a worker of an earlier release would misread it
  raise_format(given.format)
end
local position = redis.call('HINCRBY', keys.head, 'written', 1)
redis.call('XADD', keys.inbox, position .. '-0', 'entry', given.entry, 'job', given.job)
redis.call('ZADD', QUEUED, now, given.job)

if given.retry then
  -- Each new key clears away a few expired ones, and an idle plan's keys expire together.
  for _, old in ipairs(redis.call('ZRANGEBYSCORE', keys.retry_ages, '-inf', now - given.job_ms, 'LIMIT', 0, 8)) do
    redis.call('HDEL', keys.retries, old)
    redis.call('ZREM', keys.retry_ages, old)
  end
  redis.call('HSET', keys.retries, given.retry, given.fingerprint .. ' ' .. given.job)
  redis.call('ZADD', keys.retry_ages, now, given.retry)
  redis.call('PEXPIRE', keys.retries, given.job_ms)
  redis.call('PEXPIRE', keys.retry_ages, given.job_ms)
end

announce(WRITTEN .. given.plan)
local first_news = redis.call('ZADD', REPLAN.waiting, 'NX', now, given.plan) == 1
return {first_news and 'first_news' or 'more_news', given.job}
