"""Two APIs and several workers, as separate processes on one durable Redis, and how many sites that Redis carries.

Everything is started here, on loopback, and shares the machine with the clients, so a second worker adds only
what CPU the first left over. Plans are the example mine.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import redis_cost
from benchmarks.markdown import print_table
from benchmarks.service.site import Site
from majorant.engines import calm, search
from majorant.examples import mine
from majorant_store.settings import Settings
from tests.cluster import Cluster
from tests.service import eventually
from tests.traffic import Traffic

CLIENTS = 8
PAUSE_SECONDS = 0.25  # between one client's reports while workers come and go


def main(argv: list[str]) -> None:
    parts = {"churn": measure_churn, "throughput": measure_throughput, "redis": measure_redis}
    parser = argparse.ArgumentParser(prog="python -m benchmarks scaleout", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=parts, default=list(parts), help="the parts to run")
    add("--plans", type=int, default=200, help="plans served at once (default: 200)")
    add("--activities", type=int, default=100, help="in each of them (default: 100)")
    add("--seconds", type=float, default=6, help="of load for each throughput (default: 6)")
    add("--sizes", type=int, nargs="+", default=[100, 1000, 5000], help="of plans, for Redis (default: 100 1000 5000)")
    add("--samples", type=int, default=3, help="updates on each size (default: 3)")
    add("--updates-per-minute", type=float, default=1, help="of a site, for the estimate (default: 1)")
    add("--memory", type=float, default=8, metavar="GIB", help="Redis's maxmemory, for the estimate (default: 8)")
    arguments = parser.parse_args(argv)
    # On disk from here on, so that no worker compiles while it is measured.
    search.warm_up()
    calm.warm_up()
    for name in arguments.only:
        parts[name](arguments)


def measure_churn(arguments: argparse.Namespace) -> None:
    with _serving(arguments) as (cluster, plans, overrun):
        steps: dict[str, Callable[[], object]] = {
            "A second worker joins": cluster.add_worker,
            "A third joins": cluster.add_worker,
            "One is stopped": cluster.stop_worker,
            "One is killed": cluster.kill_worker,
            "Another joins": cluster.add_worker,
            "An API restarts": lambda: cluster.restart_api(cluster.apis[0]),
        }

        def rows() -> Iterator[list[object]]:
            for name, step in steps.items():
                step()
                traffic.await_more(len(plans) // 2)
                health = cluster.store.health.check()
                yield [
                    name,
                    len(cluster.workers),
                    traffic.acknowledged,
                    health.queued,
                    f"{health.oldest_seconds:.1f} s",
                ]

        with Traffic(cluster.apis, plans, overrun, CLIENTS, PAUSE_SECONDS) as traffic:
            title = f"Workers joining and leaving: two APIs, {len(plans)} plans of {arguments.activities} activities"
            print_table(title, ["Step", "Workers", "Reports so far", "Queued", "Oldest"], rows())
        if damaged := traffic.damaged_plans(cluster.store):
            raise SystemExit(f"Reports were lost, doubled or reordered on {', '.join(damaged)}.")
        print(f"Each of the {traffic.acknowledged:,} acknowledged reports was applied once, in order.\n")


def measure_throughput(arguments: argparse.Namespace) -> None:
    with _serving(arguments, time_limit=0, warm_up=False) as (cluster, plans, overrun):

        def jobs_a_second() -> float:
            with Traffic(cluster.apis, plans, overrun, CLIENTS) as traffic:
                traffic.await_more(2 * CLIENTS)
                before, began = traffic.acknowledged, time.perf_counter()
                time.sleep(arguments.seconds)
                return (traffic.acknowledged - before) / (time.perf_counter() - began)

        def rows() -> Iterator[list[str]]:
            for time_limit in (0, Settings.time_limit):
                while cluster.workers:
                    cluster.stop_worker()
                _add_warm_worker(cluster, time_limit=time_limit)
                one = jobs_a_second()
                _add_warm_worker(cluster, time_limit=time_limit)
                two = jobs_a_second()
                yield [f"{time_limit:g} s", f"{one:.1f}", f"{two:.1f}", f"{two / one:.2f}"]

        title = f"Jobs a second, each with its own schedule: {len(plans)} plans of {arguments.activities} activities"
        print_table(title, ["Time limit of the search", "One worker", "Two workers", "Ratio"], rows())


def measure_redis(arguments: argparse.Namespace) -> None:
    with TemporaryDirectory() as folder, Cluster(Path(folder)) as cluster:
        cluster.add_api()
        _add_warm_worker(cluster)
        costs = redis_cost.measure(cluster, arguments.sizes, arguments.samples)
    redis_cost.print_estimate(costs, arguments.updates_per_minute, arguments.memory)


def _add_warm_worker(cluster: Cluster, **settings: object) -> None:
    """Loading its kernels takes a worker's CPU for its first seconds."""
    earlier = cluster.log.stat().st_size
    cluster.add_worker(**settings)
    eventually(lambda: b"kernels ready" in cluster.log.read_bytes()[earlier:])


@contextmanager
def _serving(
    arguments: argparse.Namespace, **first_worker: object
) -> Iterator[tuple[Cluster, list[str], Callable[[], object]]]:
    """Two APIs and one worker, with every plan scheduled."""
    with TemporaryDirectory() as folder, Cluster(Path(folder), threads=1) as cluster:
        cluster.add_api()
        cluster.add_api()
        cluster.add_worker(**first_worker)
        plan = mine(arguments.activities)
        plans = [f"site-{number}" for number in range(arguments.plans)]
        for number, name in enumerate(plans):
            cluster.apis[number % 2].submit(f"/v1/plans/{name}", plan)
        yield cluster, plans, partial(Site(cluster.apis[0], plan).overrun, critical=False)
