-- Leases the item that has waited longest in a lane. Returns it, with the count of attempts at it.

local lane = of_lane(given.lane)
local item = redis.call('ZRANGEBYSCORE', lane.waiting, '-inf', now, 'LIMIT', 0, 1)[1]
if not item then
  return false
end
redis.call('ZADD', lane.waiting, now + given.lease_ms, item)
redis.call('HSET', lane.holders, item, given.token)
return {item, redis.call('HINCRBY', lane.attempts, item, 1)}
