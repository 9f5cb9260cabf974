-- Notes that a backup has been made.

-- This write comes first because a full Redis allows it.
redis.call('DEL', LAST_BACKUP)
redis.call('SET', LAST_BACKUP, now)
