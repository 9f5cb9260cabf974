-- Records how a delivery went, and when the webhook is next due. Returns 1 if that is at once.
-- ARGV[2] may be the schedule that its next payload is to be compared with.

local keys, item = of_plan(given.plan), given.id .. ':' .. given.plan
if not holds(WEBHOOK, item) then
  return 0
end
local delay = given.delay_ms
if redis.call('HEXISTS', keys.webhooks, given.id) == 0 then
  delay = nil
elseif given.subscription then
  redis.call('HSET', keys.webhooks, given.id, given.subscription)
  if ARGV[2] then
    redis.call('HSET', keys.delivered, given.id, ARGV[2])
  end
elseif given.newest and (redis.call('HGET', keys.head, 'tag') or '') ~= given.newest then
  delay = 0 -- there was nothing to send, but a schedule has come since
end
release(WEBHOOK, item, delay and now + delay)
return delay == 0 and 1 or 0
