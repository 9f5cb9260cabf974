"""Latency and throughput through a real `majorant serve`, which this starts on loopback with its default settings.

Clients, API, Redis and the worker share the machine. Plans are the example mine.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.service import burst, crowding, latency, peer, polling
from benchmarks.service.site import Site
from majorant.examples import mine
from tests.http_calls import Api
from tests.service import Service

PARTS = {
    "latency": latency.measure,
    "peer": peer.measure,
    "log": latency.measure_with_a_long_log,
    "burst": burst.measure,
    "polling": polling.measure,
    "crowding": crowding.measure,
}


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks service", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to run")
    parser.add_argument("--samples", type=int, default=100, help="updates for each percentile (default: 100)")
    arguments = parser.parse_args(argv)
    with TemporaryDirectory() as folder, Service(Path(folder), log_level="info") as service:
        api = Api(service.url)
        with Site(api, mine(200)) as site:
            site.settle()  # by now the worker has compiled its kernels
        for name in arguments.only:
            PARTS[name](api, arguments.samples)
