-- Sends an unfinished search to the back of its lane. If the plan has news, the next commit does that instead.

local keys = of_plan(given.plan)
if not holds(SEARCH, given.plan) then
  return 0
end
local again = not has_news(keys) and redis.call('HEXISTS', keys.head, 'search') == 1
redis.call('HINCRBY', keys.head, 'searched_ms', given.searched_ms)
release(SEARCH, given.plan, again and now)
return again and 1 or 0
