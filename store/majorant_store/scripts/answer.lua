-- Closes a what-if with its schedule (ARGV[2]), or puts it back for later when there is no outcome.

if not holds(WHAT_IF, given.job) then
  return
end
local plan = redis.call('HGET', JOB .. given.job, 'plan')
if plan and given.outcome then
  redis.call('HSET', JOB .. given.job, 'answer', ARGV[2])
  close_job(given.job, given.outcome)
  redis.call('PUBLISH', NEWS, plan)
end
release(WHAT_IF, given.job, plan and not given.outcome and now + given.delay_ms)
