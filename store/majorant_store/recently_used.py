"""What a process keeps in memory of the plans that it worked on last."""

from collections import OrderedDict
from threading import Lock
from typing import Generic, TypeVar

T = TypeVar("T")

MOST_ACTIVITIES = 100_000
MOST_PLANS = 256
LEAST_PLANS = 2


class RecentlyUsed(Generic[T]):
    """A value for each plan id. The oldest go when the plans together have too many activities."""

    def __init__(self) -> None:
        self._values: OrderedDict[str, tuple[T, int]] = OrderedDict()
        self._activities = 0
        self._lock = Lock()

    def get(self, plan_id: str) -> T | None:
        kept = self._values.get(plan_id)
        return kept[0] if kept else None

    def put(self, plan_id: str, value: T, activities: int) -> None:
        with self._lock:
            self._activities += activities - self._values.pop(plan_id, (value, 0))[1]
            self._values[plan_id] = value, activities
            while len(self._values) > LEAST_PLANS and (
                len(self._values) > MOST_PLANS or self._activities > MOST_ACTIVITIES
            ):
                self._activities -= self._values.popitem(last=False)[1][1]
