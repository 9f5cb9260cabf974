"""Reusing work between one revision of a plan and the next."""

from collections.abc import Callable, Iterator, Mapping
from itertools import compress
from operator import is_not
from typing import TypeVar

Key = TypeVar("Key")
Result = TypeVar("Result")


class Memo(dict[Key, Result]):
    """A function's results by argument. Unlike `lru_cache`, a hit costs no more than a dictionary's."""

    def __init__(self, function: Callable[[Key], Result], activities: int) -> None:
        """It holds a few results for each of the plan's activities, and then starts again."""
        self._function, self._most = function, 4 * activities + 100

    def __missing__(self, key: Key) -> Result:
        if len(self) >= self._most:
            self.clear()
        result = self[key] = self._function(key)
        return result


def changed_keys(old: Mapping[Key, object], new: Mapping[Key, object]) -> Iterator[Key]:
    """The keys that were added, removed or given another value. Revisions share most values, so this is quick."""
    if old is new:
        return
    added = 0
    for key in compress(new, map(is_not, new.values(), map(old.get, new))):
        added += key not in old
        if old.get(key) != new[key]:
            yield key
    if len(old) + added > len(new):
        yield from (key for key in old if key not in new)
