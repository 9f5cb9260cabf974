-- What every script shares. The key names come from keys.py.
--
-- A full Redis refuses a script only at its first write, and only if that write can take memory.
-- So a script either runs to its end or changes nothing.

local given = cjson.decode(ARGV[1])

-- Redis's clock is the only one that leases use, so the machines' clocks need not agree.
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

-- A user without channels may not publish. Those who wait for news then poll instead.
local function announce(topic)
  redis.pcall('PUBLISH', NEWS, topic)
end

-- The fence: a worker may write only while nobody has taken its item since.
local function holds(lane, item)
  return redis.call('HGET', lane.holders, item) == given.token
end

-- Ends any lease. The item may be taken again from `again`, or without that is done.
local function release(lane, item, again)
  redis.call('HDEL', lane.holders, item)
  redis.call('HDEL', lane.attempts, item)
  if again then
    redis.call('ZADD', lane.waiting, again, item)
  else
    redis.call('ZREM', lane.waiting, item)
  end
end

local function raise_format(format)
  if tonumber(redis.call('GET', FORMAT) or 0) < format then
    redis.call('SET', FORMAT, format)
  end
end

local function has_news(keys)
  return redis.call('XLEN', keys.inbox) > 0
end

-- Why the caller's condition on a plan fails, or nil. A write that waits counts as a change, since it comes first.
local function unmet_condition(keys)
  if not given.one_of and not given.none_of then
    return nil
  end
  local incarnation, revision = unpack(redis.call('HMGET', keys.head, 'incarnation', 'revision'))
  local current = revision and not has_news(keys) and incarnation .. '-' .. revision
  local function matches(tags)
    for _, tag in ipairs(tags) do
      if incarnation and (tag == '*' or tag == current) then
        return true
      end
    end
  end
  if given.one_of and not matches(given.one_of) then
    return incarnation and 'changed' or 'absent'
  end
  return given.none_of and matches(given.none_of) and 'present' or nil
end

local function close_job(id, outcome)
  redis.call('HSET', JOB .. id, 'outcome', outcome)
  redis.call('HDEL', JOB .. id, 'body', 'upload', 'previewed', 'previewed_answer')
  redis.call('PEXPIRE', JOB .. id, given.job_ms)
  redis.call('ZREM', QUEUED, id)
end

local function reject_waiting(keys, outcome)
  for _, write in ipairs(redis.call('XRANGE', keys.inbox, '-', '+')) do
    close_job(write[2][4], outcome)
  end
end

local function erase(plan, keys)
  for _, webhook in ipairs(redis.call('HKEYS', keys.webhooks)) do
    release(WEBHOOK, webhook .. ':' .. plan)
  end
  for _, key in pairs(keys) do
    redis.call('UNLINK', key)
  end
  release(REPLAN, plan)
  release(SEARCH, plan)
  redis.call('ZREM', ALARMS, plan)
  redis.call('SREM', PLANS, plan)
end

-- Makes `schedule` the plan's newest. Returns how many webhooks it woke.
local function publish(plan, keys, publication, schedule, open_part)
  redis.call('HSET', keys.schedules, publication.revision, schedule)
  if open_part == '' then
    redis.call('UNLINK', keys.open)
  else
    redis.call('HSET', keys.open, 'tag', publication.tag, 'schedule', open_part)
  end
  redis.call('ZREMRANGEBYSCORE', keys.history, publication.revision, publication.revision)
  redis.call('ZADD', keys.history, publication.revision, publication.point)
  redis.call('HSET', keys.head, 'revision', publication.revision, 'tag', publication.tag, 'summary', publication.summary)
  if publication.alarm then
    redis.call('ZADD', ALARMS, publication.alarm, plan)
  else
    redis.call('ZREM', ALARMS, plan)
  end
  if publication.final then
    redis.call('HDEL', keys.head, 'search')
    release(SEARCH, plan)
  end
  local woken = 0
  if publication.announced then
    for _, webhook in ipairs(redis.call('HKEYS', keys.webhooks)) do
      woken = woken + redis.call('ZADD', WEBHOOK.waiting, 'NX', now, webhook .. ':' .. plan)
    end
  end
  return woken
end
