-- What a search needs to know while it runs: whether it is still wanted, and how many others wait for a turn.

local wanted = holds(SEARCH, given.plan) and not has_news(of_plan(given.plan))
return {wanted and 1 or 0, redis.call('ZCOUNT', SEARCH.waiting, '-inf', now)}
