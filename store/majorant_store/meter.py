"""Counts in memory, and adds to the totals in Redis once a second, so that every process reports the same."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from threading import Event, Lock, Thread

import msgspec
from redis import Redis

from majorant.errors import Problem
from majorant_store import keys, metrics
from majorant_store.errors import StoreUnavailable
from majorant_store.metrics import Metric

FLUSH_SECONDS = 1.0
METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS"})
SUM = -1

Series = tuple[str, tuple[str, ...], int]  # a metric's name, its labels, and a bucket's index or SUM


class Meter:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._unflushed: defaultdict[Series, float] = defaultdict(float)
        self._lock = Lock()
        self._closed = Event()
        self._flusher: Thread | None = None

    def request(self, route: str, method: str, status: int, seconds: float) -> None:
        method = method if method in METHODS else "other"
        self.count(metrics.REQUESTS, route, method, str(status))
        self.observe(metrics.REQUEST_SECONDS, seconds, route, method)
        if status in (429, 503) and method in ("POST", "PUT", "DELETE"):
            self.count(metrics.REFUSED_WRITES, str(status))
        if status >= 500:
            self.count(metrics.SERVER_ERRORS, str(status))

    def refused(self, problems: Iterable[Problem]) -> None:
        for code in {problem.code for problem in problems}:
            self.count(metrics.VALIDATION_FAILURES, code)

    def count(self, metric: Metric, *labels: str) -> None:
        self._add({(metric.name, labels, SUM): 1})

    def observe(self, metric: Metric, value: float, *labels: str) -> None:
        bucket = bisect_left(metric.buckets, value)
        self._add({(metric.name, labels, bucket): 1, (metric.name, labels, SUM): max(value, 0)})

    def totals(self) -> dict[Series, float]:
        self.flush()
        stored = self._redis.hgetall(keys.METRICS)
        return {msgspec.json.decode(series, type=Series): float(total) for series, total in stored.items()}

    def flush(self) -> None:
        with self._lock:
            amounts, self._unflushed = self._unflushed, defaultdict(float)
        if not amounts:
            return
        # A full Redis allows this first write, and then the rest. The totals take no more room as they grow.
        pipeline = self._redis.pipeline()
        pipeline.hdel(keys.METRICS, "")
        for series, amount in amounts.items():
            pipeline.hincrbyfloat(keys.METRICS, msgspec.json.encode(series).decode(), amount)
        try:
            pipeline.execute()
        except StoreUnavailable:
            self._add(amounts)

    def close(self) -> None:
        self._closed.set()
        self.flush()

    def _add(self, amounts: dict[Series, float]) -> None:
        with self._lock:
            for series, amount in amounts.items():
                self._unflushed[series] += amount
            if self._flusher is None:
                self._flusher = Thread(target=self._keep_flushing, name="meter", daemon=True)
                self._flusher.start()

    def _keep_flushing(self) -> None:
        while not self._closed.wait(FLUSH_SECONDS):
            self.flush()
