-- Closes a what-if with its schedule (ARGV[2]), or puts it back for later when there is no outcome.
-- The first answer to a question on a revision is kept, and is given in place of any later one.

if not holds(WHAT_IF, given.job) then
  return
end
local plan = redis.call('HGET', JOB .. given.job, 'plan')
if plan and given.outcome then
  if given.preview then
    local keys, key = of_plan(plan), given.key
    local preview, answer = unpack(redis.call('HMGET', keys.answers, key .. ' preview', key))
    if not preview or preview == given.replaces then
      preview, answer = given.preview, ARGV[2]
      if redis.call('EXISTS', keys.head) == 1 then
        if redis.call('HSET', keys.answers, key .. ' preview', preview, key, answer) > 0 then
          redis.call('LPUSH', keys.answer_order, key)
        end
        if redis.call('LLEN', keys.answer_order) > given.most_kept then
          local oldest = redis.call('RPOP', keys.answer_order)
          redis.call('HDEL', keys.answers, oldest .. ' preview', oldest)
        end
      end
    end
    redis.call('HSET', JOB .. given.job, 'answer', answer, 'preview', preview)
  end
  close_job(given.job, given.outcome)
  announce(plan)
end
release(WHAT_IF, given.job, plan and not given.outcome and now + given.delay_ms)
