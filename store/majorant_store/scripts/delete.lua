-- Deletes a plan, rejects the writes that still wait on it, and fences out whoever is working on it.
-- Returns 1, or 0 without a plan, or why the caller's condition fails.

local keys = of_plan(given.plan)
local unmet = redis.call('SISMEMBER', PLANS, given.plan) == 1 and unmet_condition(keys)
if unmet then
  return unmet
end
-- This write comes first because a full Redis allows it.
if redis.call('SREM', PLANS, given.plan) == 0 then
  return 0
end
reject_waiting(keys, given.outcome)
erase(given.plan, keys)
announce(given.plan)
return 1
