-- Extends leases, except those whose items another worker has taken.

for _, lease in ipairs(given.leases) do
  local lane, item, token = of_lane(lease[1]), lease[2], lease[3]
  if redis.call('HGET', lane.holders, item) == token then
    redis.call('ZADD', lane.waiting, now + given.lease_ms, item)
  end
end
