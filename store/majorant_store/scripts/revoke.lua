-- Revokes a token. Returns 1, or 0 without one of that name.

local token = redis.call('HGET', TOKENS, given.name)
if not token then
  return 0
end
-- This write comes first because a full Redis allows it.
redis.call('HDEL', TOKENS, given.name)
redis.call('SADD', REVOKED, cjson.decode(token).digest)
redis.call('SET', SHUT, 1)
announce(given.topic)
return 1
