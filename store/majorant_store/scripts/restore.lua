-- Puts the keys that a restore has staged in a plan's place, with its jobs and its pending work.
-- ARGV[2…] are the bodies of its queued uploads. The sweeper sends the tasks.

local plan, keys, staged = given.plan, of_plan(given.plan), of_plan(given.staged)
if redis.call('GET', STAGING) ~= given.staged or redis.call('EXISTS', unpack(given.written)) < #given.written then
  return 'overtaken'
end
if not given.replace and redis.call('SISMEMBER', PLANS, plan) == 1 then
  return 'present'
end

-- This write comes first because a full Redis allows it.
redis.call('DEL', STAGING)
reject_waiting(keys, given.outcome)
erase(plan, keys)
for kind, key in pairs(staged) do
  if redis.call('PERSIST', key) == 1 then
    redis.call('RENAME', key, keys[kind])
  end
end
redis.call('PEXPIRE', keys.retries, given.job_ms)
redis.call('PEXPIRE', keys.retry_ages, given.job_ms)
redis.call('SADD', PLANS, plan)
redis.call('SETNX', FORMAT, given.format)
if given.needs_format then
  raise_format(given.format)
end

for _, job in ipairs(given.jobs) do
  redis.call('DEL', JOB .. job.id)
  redis.call('HSET', JOB .. job.id, 'plan', plan, 'lane', 'replan')
  if job.outcome then
    redis.call('HSET', JOB .. job.id, 'outcome', job.outcome)
    redis.call('PEXPIREAT', JOB .. job.id, job.expires)
  else
    redis.call('ZADD', QUEUED, job.received, job.id)
  end
end
for index, job in ipairs(given.queued_plans) do
  redis.call('HSET', JOB .. job, 'body', ARGV[index + 1])
end

release(REPLAN, plan, has_news(keys) and now)
release(SEARCH, plan, redis.call('HEXISTS', keys.head, 'search') == 1 and now)
for _, webhook in ipairs(redis.call('HKEYS', keys.webhooks)) do
  release(WEBHOOK, webhook .. ':' .. plan, now)
end
if given.alarm_ms then
  redis.call('ZADD', ALARMS, given.alarm_ms, plan)
end
redis.call('SADD', given.progress, plan)
redis.call('PEXPIRE', given.progress, given.progress_ms)
announce(plan)
return 'restored'
