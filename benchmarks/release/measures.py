"""The measures. Each gives rows: a label, and a figure for each service."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median
from threading import Event

from benchmarks.service.latency import PAUSE_SECONDS
from benchmarks.service.site import Document, Site
from majorant.examples import mine, workshop
from tests.http_calls import WAIT, Api
from tests.service import Service

Services = Sequence[Service]
Rows = Iterator[list[str]]

OPEN_JOBS, FINISHED_JOBS = 120, 6_000
REPORTS_IN_A_TURN = 10
UPDATES_AT_ONCE = 1_000
LINKS_EACH_WAY = 1_000
FAR_OFF = "2099-01-01T00:00"


def usual(services: Services, samples: int) -> Rows:
    plans = {"every feature, 1,000 activities": mine(1_000), "contours and links, 10,000": mine(10_000, full=False)}
    for name, plan in plans.items():
        with _sites(services, plan) as sites:
            yield [f"The mine with {name}", *map(_ms, medians(sites, samples))]


def finished_work(services: Services, samples: int) -> Rows:
    plan = workshop(FINISHED_JOBS // 4)
    jobs = [{key: value for key, value in job.items() if key != "due"} for job in plan["activities"]]
    with (
        _sites(services, plan | {"activities": jobs[:OPEN_JOBS]}) as new,
        _sites(services, plan | {"activities": jobs[: FINISHED_JOBS + OPEN_JOBS]}) as old,
    ):
        for site in old:
            _finish_earliest(site, FINISHED_JOBS)
        first_day, later = medians(new, samples), medians(old, samples)
    yield [f"A workshop with {OPEN_JOBS} jobs to do, on its first day", *map(_ms, first_day)]
    yield [f"The same after {FINISHED_JOBS:,} finished jobs", *map(_beside, later, first_day)]


def large_neighbour(services: Services, samples: int) -> Rows:
    seconds = [_beside_a_large_plan(Api(service.url), samples) for service in services]
    yield ["100 activities, while a plan of 50,000 is replaced again and again", *map(_ms, map(median, seconds))]
    yield ["The slowest of those", *map(_ms, map(max, seconds))]


def far_dates(services: Services, samples: int) -> Rows:
    plan, samples = mine(1_000), samples // 2 + 1
    closure = {"id": "closure", "duration": 8, "uses": ["charger-1"], "not_before": FAR_OFF}
    updates: dict[str, Document] = {
        "`charger-1` down until 2099": {"type": "down", "resource": "charger-1", "until": FAR_OFF},
        "a pin in 2099": {"type": "pinned", "activity": plan["activities"][-1]["id"], "start": FAR_OFF},
        "`not_before` in 2099": {"type": "added", "activity": closure},
    }
    for name, update in updates.items():
        with _sites(services, plan) as sites:
            before = medians(sites, samples)
            for site in sites:
                site.report(update)
            medians(sites, 4)
            memory = [_resident_bytes(service.process.pid) for service in services]
            after = medians(sites, samples)
            growth = [_resident_bytes(each.process.pid) - then for each, then in zip(services, memory, strict=True)]
        yield [f"The mine with every feature, after {name}", *map(_beside, after, before)]
        yield ["Memory gained by each of those", *(f"{each / samples / 2**20:+.1f} MB" for each in growth)]


def removed_milestone(services: Services, samples: int) -> Rows:
    def phase(name: str, after: list[str]) -> list[Document]:
        return [
            {"id": f"{name}-{n}", "duration": 1 + n % 7, "uses": [f"crew-{n % 40}"], "after": after}
            for n in range(LINKS_EACH_WAY)
        ]

    first = phase("first", [])
    gate = {"id": "gate", "duration": 0, "after": [job["id"] for job in first]}
    with _sites(services, {"activities": [*first, gate, *phase("second", ["gate"])]}) as sites:
        before = medians(sites, samples // 2 + 1)
        for site in sites:
            site.report({"type": "removed", "activity": "gate"})
        after = medians(sites, samples // 2 + 1)
    yield [f"After removing a milestone with {LINKS_EACH_WAY:,} links in and out", *map(_beside, after, before)]


MEASURES: dict[str, Callable[[Services, int], Rows]] = {
    "usual": usual,
    "finished": finished_work,
    "neighbour": large_neighbour,
    "far": far_dates,
    "milestone": removed_milestone,
}


@contextmanager
def _sites(services: Services, plan: Document) -> Iterator[list[Site]]:
    with ExitStack() as stack:
        sites = []
        for service in services:
            sites.append(site := stack.enter_context(Site(Api(service.url), plan)))
            site.settle()
        yield sites


def _timed_report(site: Site) -> float:
    time.sleep(site.chance.uniform(*PAUSE_SECONDS))
    return site.report(site.overrun())


def medians(sites: Sequence[Site], samples: int) -> list[float]:
    """The sites take short turns, so that a change in the machine's speed reaches them all.

    Only the site whose turn it is has a search running: each turn waits for its last search to end.
    """
    seconds: list[list[float]] = [[] for _ in sites]
    while len(seconds[0]) < samples:
        for site, taken in zip(sites, seconds, strict=True):
            taken += [_timed_report(site) for _ in range(REPORTS_IN_A_TURN)]
            site.settle()
    return list(map(median, seconds))


def _finish_earliest(site: Site, count: int) -> None:
    done = sorted(site.schedule["activities"], key=lambda row: row["finish"])[:count]
    ends = ("started", "start"), ("finished", "finish")
    reports = [{"type": kind, "activity": row["id"], "at": row[end]} for row in done for kind, end in ends]
    for first in range(0, len(reports), UPDATES_AT_ONCE):
        site.api.report(site.path, reports[first : first + UPDATES_AT_ONCE])
    for row in done:
        del site.durations[row["id"]]
    site.settle()


def _beside_a_large_plan(api: Api, samples: int) -> list[float]:
    done = Event()
    with Site(api, mine(100, full=False)) as small, Site(api, mine(50_000, full=False)) as large:

        def replace_large() -> None:
            while not done.is_set():
                large.plan["activities"][0]["duration"] += 1
                api.put(f"{large.path}{WAIT}", large.plan, accept_encoding="gzip")

        with ThreadPoolExecutor(1) as pool:
            replacing = pool.submit(replace_large)
            try:
                seconds = [_timed_report(small) for _ in range(samples)]
            finally:
                done.set()
            replacing.result()
    return seconds


def _ms(seconds: float) -> str:
    return f"{1000 * seconds:,.0f} ms"


def _beside(seconds: float, usual_seconds: float) -> str:
    return f"{_ms(seconds)}: {seconds / usual_seconds:.1f} times"


def _resident_bytes(pid: int) -> int:
    """Of a process and all that it has started. Linux only."""
    folder = Path("/proc", str(pid))
    children = [child for task in folder.glob("task/*/children") for child in task.read_text().split()]
    own = int((folder / "statm").read_text().split()[1]) * 4096
    return own + sum(_resident_bytes(int(child)) for child in children)
