-- Queues a what-if (ARGV[2]), perhaps of an upload (ARGV[3]).
-- It notes how many writes came before it, so that its answer can reflect them.

local written = redis.call('HGET', of_plan(given.plan).head, 'written')
if not written then
  return 'no_plan'
end
if redis.call('ZCARD', WHAT_IF.waiting) >= given.queue_limit then
  return 'full'
end
redis.call('HSET', JOB .. given.job, 'plan', given.plan, 'lane', 'what_if', 'body', ARGV[2], 'written', written)
if ARGV[3] then
  redis.call('HSET', JOB .. given.job, 'upload', ARGV[3])
end
redis.call('PEXPIRE', JOB .. given.job, given.job_ms)
redis.call('ZADD', WHAT_IF.waiting, now, given.job)
return 'queued'
