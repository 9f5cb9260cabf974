"""From posting an update to holding the repaired schedule."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from benchmarks.markdown import print_table
from benchmarks.service.site import Site, percentiles
from majorant.examples import mine
from tests.http_calls import Api

PAUSE_SECONDS = (0.1, 0.5)  # long enough for the search to be in full swing, and far short of its end
LOGGED_UPDATES = 20_000
CLIENTS = 8


def measure(api: Api, samples: int) -> None:
    header = ["Plan", "The worker", "Updates", "Met a running search", "Median", "p95"]
    print_table("From an update to the repaired schedule", header, _rows(api, samples))


def measure_with_a_long_log(api: Api, samples: int) -> None:
    header = ["Updates in the log", "Updates", "Met a running search", "Median", "p95"]
    print_table("The same at 1,000 activities, as the log grows", header, _log_rows(api, samples))


def timed_reports(site: Site, samples: int, idle: bool = False) -> list[object]:
    seconds, searching = [], 0
    for _ in range(samples):
        if idle:
            site.settle()
        else:
            time.sleep(site.chance.uniform(*PAUSE_SECONDS))
        searching += not site.is_final()
        seconds.append(site.report(site.overrun()))
    return [samples, searching, *percentiles(seconds)]


def _rows(api: Api, samples: int) -> Iterator[list[object]]:
    for activities, full in ((1_000, False), (1_000, True), (10_000, False)):
        name = f"{activities:,} activities, {'every feature' if full else 'contours and links'}"
        with Site(api, mine(activities, full=full)) as site:
            site.settle()
            if activities == 1_000 and not full:  # each of these waits out a whole search
                yield [name, "idle", *timed_reports(site, max(samples // 5, 1), idle=True)]
            yield [name, "searching", *timed_reports(site, samples)]


def _log_rows(api: Api, samples: int) -> Iterator[list[object]]:
    with Site(api, mine(1_000, full=False)) as site:
        site.settle()
        yield [0, *timed_reports(site, samples)]
        updates = [site.overrun(critical=False) for _ in range(LOGGED_UPDATES - samples)]
        with ThreadPoolExecutor(CLIENTS) as pool:
            list(pool.map(lambda update: api.post(f"{site.path}/updates", update), updates))
        site.settle()
        yield [f"{site.schedule['revision'] - 1:,}", *timed_reports(site, samples)]
