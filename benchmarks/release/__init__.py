"""Repairs through a real `majorant serve` with its default settings, beside the last release's.

Both run on loopback, and take turns. The release comes from git history.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.markdown import print_table
from benchmarks.release.measures import MEASURES
from benchmarks.service.site import Site
from majorant.examples import mine
from tests.http_calls import Api
from tests.releases import LAST_RELEASE
from tests.service import Service


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks release", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=MEASURES, default=list(MEASURES), help="the measures to take")
    parser.add_argument("--samples", type=int, default=40, help="reports for each median (default: 40)")
    parser.add_argument("--commit", default=LAST_RELEASE, help=f"the release (default: {LAST_RELEASE})")
    options = parser.parse_args(argv)
    with (
        TemporaryDirectory() as folder,
        Service(Path(folder, "release"), release=options.commit, log_level="info") as released,
        Service(Path(folder, "today"), log_level="info") as today,
    ):
        for service in released, today:
            for full in False, True:
                with Site(Api(service.url), mine(200, full=full)) as site:
                    site.settle()  # by now the worker has compiled its kernels
        rows = (row for name in options.only for row in MEASURES[name]([released, today], options.samples))
        print_table("From a report to the repaired schedule: medians", ["Measure", options.commit, "Today"], rows)
