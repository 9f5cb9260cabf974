-- Extends a lease, unless another worker has taken the item.

local lane = of_lane(given.lane)
if holds(lane, given.item) then
  redis.call('ZADD', lane.waiting, now + given.lease_ms, given.item)
end
