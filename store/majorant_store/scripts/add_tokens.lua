-- Adds each token whose name is free and that was never revoked, and shuts the service for good. Returns how many.

local added = 0
if not (given.unless_any and redis.call('EXISTS', TOKENS) == 1) then
  for name, token in pairs(given.tokens) do
    if redis.call('SISMEMBER', REVOKED, cjson.decode(token).digest) == 0 then
      added = added + redis.call('HSETNX', TOKENS, name, token)
    end
  end
end
if redis.call('EXISTS', SHUT) == 0 then
  redis.call('SET', SHUT, 1)
end
announce(given.topic)
return added
