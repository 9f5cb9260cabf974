"""How one process shares its threads among receivers, so that those that hang cannot hold them all."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

DELIVERIES_AT_ONCE = 512
RESERVED_FOR_EACH = 4


class DeliverySlots:
    """Half are open to any delivery. The rest are for receivers that have few under way, and did not fail last time."""

    def __init__(self) -> None:
        self._under_way: Counter[str] = Counter()
        self._lock = Lock()

    @contextmanager
    def taken(self, receiver: str, has_failed: bool) -> Iterator[bool]:
        """Gives whether there was one."""
        with self._lock:
            is_favoured = not has_failed and self._under_way[receiver] < RESERVED_FOR_EACH
            is_taken = is_favoured or self._under_way.total() < DELIVERIES_AT_ONCE // 2
            self._under_way += Counter({receiver: is_taken})
        try:
            yield is_taken
        finally:
            with self._lock:
                self._under_way -= Counter({receiver: is_taken})
