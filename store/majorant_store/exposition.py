"""The page that Prometheus scrapes."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate

from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.metrics_core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.metrics_core import Metric as Family
from prometheus_client.registry import Collector

from majorant_store import metrics
from majorant_store.errors import StoreUnavailable
from majorant_store.meter import SUM, Series
from majorant_store.records import PlanSummary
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
            families = [*self._service(), *(_family(metric, totals) for metric in metrics.ALL), *_site(plans)]
        except StoreUnavailable:
            families = []
        return [GaugeMetricFamily("majorant_redis_up", "Whether Redis answers.", bool(families)), *families]

    def _service(self) -> Iterator[Family]:
        health = self._store.health.check()
        yield GaugeMetricFamily("majorant_workers", "Live workers.", health.workers)
        yield GaugeMetricFamily("majorant_queue_depth", "Writes that no worker has decided yet.", health.queued)
        yield GaugeMetricFamily("majorant_oldest_job_age_seconds", "Age of the oldest of them.", health.oldest_seconds)
        yield GaugeMetricFamily(
            "majorant_redis_durable",
            "Whether Redis is known to keep every acknowledged write.",
            not self._store.health.durability_risks(),
        )
        backlog = GaugeMetricFamily("majorant_lane_backlog", "Items waiting or in hand, by lane.", labels=["lane"])
        for lane, items in self._store.lanes.backlog().items():
            backlog.add_metric([lane], items)
        yield backlog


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


def _site(plans: Sequence[PlanSummary]) -> Iterator[Family]:
    for name, (meaning, value_of) in PLAN_GAUGES.items():
        gauge = GaugeMetricFamily(f"majorant_plan_{name}", meaning, labels=["plan"])
        for plan in plans:
            gauge.add_metric([plan.id], value_of(plan))
        yield gauge
