-- Makes the items that a dead process held ready again, keeping their count of attempts. Returns how many.

local lane = of_lane(given.lane)
local holders, ended = redis.call('HGETALL', lane.holders), 0
for index = 1, #holders, 2 do
  if string.sub(holders[index + 1], 1, #given.prefix) == given.prefix then
    redis.call('ZADD', lane.waiting, now, holders[index])
    ended = ended + 1
  end
end
return ended
