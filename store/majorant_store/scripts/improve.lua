-- Publishes a better, or the final, schedule (ARGV[2] and ARGV[3]) of a plan's newest revision.
-- A write in the inbox freezes the schedule, because a worker may be repairing from it already.

local keys = of_plan(given.plan)
if not holds(SEARCH, given.plan) or has_news(keys) then
  return false
end
local webhooks = publish(given.plan, keys, given.publication, ARGV[2], ARGV[3])
announce(given.plan)
return webhooks
