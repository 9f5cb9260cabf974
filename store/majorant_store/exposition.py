"""The page that Prometheus scrapes."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate
from typing import get_args

from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.metrics_core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.metrics_core import Metric as Family
from prometheus_client.registry import Collector

from majorant_store import metrics
from majorant_store.errors import StoreUnavailable
from majorant_store.meter import SUM, Series
from majorant_store.records import PlanSummary, ResourceState
from majorant_store.store import Store

PLAN_GAUGES: dict[str, tuple[str, Callable[[PlanSummary], float]]] = {
    "revision": ("Accepted writes that the schedule reflects.", lambda plan: plan.revision),
    "finish_seconds": (
        "The finish: since 1970, or since 0 in a plan without dates.",
        lambda plan: plan.seconds.finish,
    ),
    "slip_seconds": (
        "How much later the finish is than in the first schedule.",
        lambda plan: plan.seconds.finish - plan.seconds.first_finish,
    ),
    "gap_seconds": (
        "How far the finish is from its lower bound.",
        lambda plan: plan.seconds.finish - plan.seconds.lower_bound,
    ),
    "late_activities": ("Activities that finish after their due date.", lambda plan: plan.late),
    "overrunning_activities": ("Running activities that have used up their time.", lambda plan: plan.overrunning),
    "saved_seconds": (
        "Time saved by resequencing, over all revisions.",
        lambda plan: plan.seconds.saved_before + plan.seconds.saved,
    ),
    "report_age_seconds": (
        "Time since the last accepted write from outside the service.",
        lambda plan: time.time() - plan.updated.timestamp(),
    ),
}


def exposition(store: Store, visible: Callable[[str], bool] = lambda plan_id: True) -> tuple[bytes, str]:
    return generate_latest(_StoreCollector(store, visible)), CONTENT_TYPE_PLAIN_0_0_4


class _StoreCollector(Collector):
    """Reads everything from Redis at each scrape, so that a deleted plan's series go with it."""

    def __init__(self, store: Store, visible: Callable[[str], bool]) -> None:
        self._store = store
        self._visible = visible

    def collect(self) -> list[Family]:
        try:
            plans = [plan for plan in self._store.plans.summaries() if self._visible(plan.id)]
            totals = self._store.meter.totals()
            failing = self._store.webhooks.failing([plan.id for plan in plans])
            counted = (_family(metric, totals) for metric in metrics.ALL)
            families = [*self._redis(), *self._service(), *counted, *_site(plans, failing), *_resources(plans)]
        except StoreUnavailable:
            families = []
        return [GaugeMetricFamily("majorant_redis_up", "Whether Redis answers.", bool(families)), *families]

    def _redis(self) -> Iterator[Family]:
        health, is_writable = self._store.health, False
        with suppress(StoreUnavailable):
            health.check_writable()
            is_writable = True
        yield GaugeMetricFamily("majorant_redis_writable", "Whether Redis takes writes.", is_writable)
        is_durable = not health.durability_risks()
        yield GaugeMetricFamily("majorant_redis_durable", "Whether it is known to keep every write.", is_durable)
        if memory := health.memory():
            yield GaugeMetricFamily("majorant_redis_memory_bytes", "The memory that Redis uses.", memory[0])
            yield GaugeMetricFamily("majorant_redis_memory_limit_bytes", "Its maxmemory, or its machine's.", memory[1])
        yield GaugeMetricFamily("majorant_backup_age_seconds", "Time since the last backup.", health.backup_age())

    def _service(self) -> Iterator[Family]:
        health, lanes = self._store.health.check(), self._store.lanes
        yield GaugeMetricFamily("majorant_workers", "Live workers.", health.workers)
        yield GaugeMetricFamily("majorant_queue_depth", "Writes that no worker has decided yet.", health.queued)
        yield GaugeMetricFamily("majorant_oldest_job_age_seconds", "Age of the oldest of them.", health.oldest_seconds)
        yield _gauge("lane_backlog", "Items waiting or in hand.", "lane", lanes.backlog().items())
        yield _gauge("lane_wait_seconds", "The longest wait for a worker.", "lane", lanes.longest_waits().items())


def _gauge(name: str, meaning: str, label: str, values: Iterable[tuple[str, float]]) -> Family:
    gauge = GaugeMetricFamily(f"majorant_{name}", meaning, labels=[label])
    for key, value in values:
        gauge.add_metric([key], value)
    return gauge


def _family(metric: metrics.Metric, totals: Mapping[Series, float]) -> Family:
    seen = {labels for name, labels, _ in totals if name == metric.name}
    from_zero = {(value,) for value in metric.known} if metric.labels else {()}
    series = sorted(seen | from_zero)
    if not metric.buckets:
        counter = CounterMetricFamily(metric.name, metric.help, labels=metric.labels)
        for labels in series:
            counter.add_metric(labels, totals.get((metric.name, labels, SUM), 0))
        return counter
    histogram = HistogramMetricFamily(metric.name, metric.help, labels=metric.labels)
    bounds = [*map(str, metric.buckets), "+Inf"]
    for labels in series:
        counts = accumulate(totals.get((metric.name, labels, bucket), 0) for bucket in range(len(bounds)))
        histogram.add_metric(labels, list(zip(bounds, counts, strict=True)), totals.get((metric.name, labels, SUM), 0))
    return histogram


def _site(plans: Sequence[PlanSummary], failing: Mapping[str, int]) -> Iterator[Family]:
    for name, (meaning, value_of) in PLAN_GAUGES.items():
        yield _gauge(f"plan_{name}", meaning, "plan", ((plan.id, value_of(plan)) for plan in plans))
    yield _gauge("plan_failing_webhooks", "Webhooks whose last attempt failed.", "plan", failing.items())


def _resources(plans: Sequence[PlanSummary]) -> Iterator[Family]:
    labels = ["plan", "resource"]
    states = GaugeMetricFamily("majorant_resource_state", "1 for the state that it is in.", labels=[*labels, "state"])
    loads = GaugeMetricFamily("majorant_resource_load_ratio", "The share of its next day that is taken.", labels=labels)
    for plan in plans:
        for resource, use in plan.resources.items():
            loads.add_metric([plan.id, resource], use.load)
            for state in get_args(ResourceState):
                states.add_metric([plan.id, resource, state], state == use.state)
    yield from (states, loads)
