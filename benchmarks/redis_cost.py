"""What an update costs Redis in time and memory, and how many sites one Redis therefore carries."""

import time
from collections.abc import Sequence
from typing import NamedTuple
from uuid import uuid4

from benchmarks.markdown import print_table
from benchmarks.service.site import Site
from majorant.examples import mine
from majorant_store import keys
from majorant_store.keys import Lane
from majorant_store.settings import Settings
from majorant_store.store import Store
from tests.cluster import Cluster
from tests.http_calls import WAIT

IDLE_SECONDS = 2
LOOK_SECONDS = 0.25
SMALL_WRITES = 300
HISTORY_PER_SCHEDULE = 10
BUSY_SHARE = 0.5  # of Redis's one thread; the rest is for bursts and readers
KIB, MIB, GIB = 2**10, 2**20, 2**30


class Seconds(NamedTuple):
    cpu: float
    busy: float  # of its one thread, waits for the disk included


class Trace(NamedTuple):
    """Bytes that a write leaves whatever the plan's size."""

    log: float
    job: float  # with its idempotency key


class Cost(NamedTuple):
    activities: int
    seconds: Seconds
    plan: float  # bytes, as are the rest
    schedule: float
    history: float
    trace: Trace


def measure(cluster: Cluster, sizes: Sequence[int], samples: int) -> list[Cost]:
    trace = _trace_of_a_write(cluster)
    costs = [_cost_of_an_update(cluster, size, samples, trace) for size in sizes]
    print_table(
        f"Redis for each update, until its final schedule after up to {Settings.time_limit:g} s of search",
        ["Activities", "CPU", "Busy, with the disk", "Schedule", "Log and history", "Job and key", "The plan, once"],
        (
            [
                f"{cost.activities:,}",
                *(f"{1000 * seconds:.1f} ms" for seconds in cost.seconds),
                *(f"{size / KIB:,.1f} KiB" for size in (cost.schedule, trace.log + cost.history, trace.job, cost.plan)),
            ]
            for cost in costs
        ),
    )
    return costs


def print_estimate(costs: Sequence[Cost], per_minute: float, gibibytes: float) -> None:
    kept, per_second = Settings(), per_minute / 60
    jobs = per_second * kept.kept_job_seconds
    points = HISTORY_PER_SCHEDULE * kept.kept_revisions

    def row(cost: Cost) -> list[str]:
        memory = 2 * cost.plan + kept.kept_revisions * cost.schedule + points * cost.history
        memory += kept.kept_writes * cost.trace.log + jobs * cost.trace.job
        by_time, by_memory = BUSY_SHARE / (per_second * cost.seconds.busy), gibibytes * GIB / memory
        sites = (f"{int(count):,}" for count in (by_time, by_memory, min(by_time, by_memory)))
        return [f"{cost.activities:,}", f"{memory / MIB:.1f} MiB", *sites]

    print_table(
        f"Sites on one Redis of {gibibytes:g} GiB, at {per_minute * 60:g} updates an hour from each",
        ["Activities", "A site, at full retention", "Sites by time", "Sites by memory", "Sites"],
        map(row, costs),
    )
    print(f"- By time: {BUSY_SHARE:g} / ({per_minute:g} / 60 s × busy).")
    print(
        f"- By memory: {gibibytes:g} GiB / (2 plans + {kept.kept_revisions} schedules + {points:,} points of history"
        f" + {kept.kept_writes:,} log entries + {jobs:,.0f} jobs and keys)."
    )


def _cost_of_an_update(cluster: Cluster, activities: int, samples: int, trace: Trace) -> Cost:
    store = cluster.store
    with Site(cluster.apis[0], mine(activities)) as site:
        _await_searches(store)
        idle = _idle_shares(store)
        before, began = _spent(store), time.perf_counter()
        for _ in range(samples):
            site.report(site.overrun())
            _await_searches(store)
        after, elapsed = _spent(store), time.perf_counter() - began
        cpu, busy = (
            (end - start - share * elapsed) / samples for start, end, share in zip(before, after, idle, strict=True)
        )
        of_plan, revisions = keys.of_plan(site.id), samples + 1
        plan, schedules, history = (_bytes(store, key) for key in (of_plan.plan, of_plan.schedules, of_plan.history))
    return Cost(activities, Seconds(cpu, busy), plan, schedules / revisions, history / revisions, trace)


def _trace_of_a_write(cluster: Cluster) -> Trace:
    """Over many writes, because Redis allocates a log in blocks."""
    api, store, of_plan = cluster.apis[0], cluster.store, keys.of_plan("small")
    api.submit("/v1/plans/small", {"activities": [{"id": "level-1040-drill", "duration": 1}]})
    for number in range(SMALL_WRITES):
        update = {"type": "duration", "activity": "level-1040-drill", "duration": 1 + number / 4}
        answer = api.post(f"/v1/plans/small/updates{WAIT}", update, idempotency_key=str(uuid4()))
    job = _bytes(store, keys.JOB + answer.headers["Location"].rpartition("/")[2])
    key = (_bytes(store, of_plan.retries) + _bytes(store, of_plan.retry_ages)) / SMALL_WRITES
    return Trace(_bytes(store, of_plan.log) / SMALL_WRITES, job + key)


def _await_searches(store: Store) -> None:
    """Looks seldom and cheaply, since Redis's time for looking is counted too."""
    while store.redis.exists(*(keys.of_lane(lane).waiting for lane in (Lane.REPLAN, Lane.SEARCH))):
        time.sleep(LOOK_SECONDS)


def _idle_shares(store: Store) -> list[float]:
    """Of each second, what Redis spends on heartbeats and sweeps."""
    before, began = _spent(store), time.perf_counter()
    time.sleep(IDLE_SECONDS)
    after, elapsed = _spent(store), time.perf_counter() - began
    return [(end - start) / elapsed for start, end in zip(before, after, strict=True)]


def _spent(store: Store) -> Seconds:
    info = store.redis.info()
    if "eventloop_duration_sum" not in info:
        raise SystemExit("This Redis does not tell how busy it is. Use Valkey, or Redis 7.2 or later.")
    return Seconds(info["used_cpu_user"] + info["used_cpu_sys"], info["eventloop_duration_sum"] / 1e6)


def _bytes(store: Store, key: str) -> int:
    size = store.redis.memory_usage(key, samples=0)
    assert isinstance(size, int), f"Redis has no key {key}"
    return size
