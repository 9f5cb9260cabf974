"""Many updates at once, over many plans."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime

from benchmarks.markdown import print_table
from benchmarks.service.site import Site
from majorant.examples import mine
from tests.http_calls import Api
from tests.service import eventually

PLANS = 20
UPDATES = 1_000
CLIENTS = 8


def measure(api: Api, samples: int) -> None:
    with ExitStack() as stack:
        sites = [stack.enter_context(Site(api, mine(1_000, seed, full=False))) for seed in range(PLANS)]
        reports = [(site, site.overrun(critical=False)) for _ in range(UPDATES // PLANS) for site in sites]
        began = time.perf_counter()
        with ThreadPoolExecutor(CLIENTS) as pool:
            list(pool.map(lambda report: api.post(f"{report[0].path}/updates", report[1]), reports))
        acknowledged = time.perf_counter() - began
        eventually(lambda: not any(plan["queued"] for plan in api.get("/v1/plans").json["plans"]))
        reflected = time.perf_counter() - began
        delays = [delay for site in sites for delay in _delays(site)]
    print_table(
        f"A burst of {UPDATES:,} updates from {CLIENTS} clients, over {PLANS} plans of 1,000 activities",
        ["All acknowledged", "All reflected", "Lost", "The longest that any update waited"],
        [[f"{acknowledged:.1f} s", f"{reflected:.1f} s", UPDATES - len(delays), f"{max(delays):.1f} s"]],
    )


def _delays(site: Site) -> list[float]:
    """For each update in the plan's log, the seconds until a published schedule reflected it."""
    revisions = site.api.get(f"{site.path}/revisions").json["revisions"]
    delays = []
    for update in site.api.get(f"{site.path}/updates?limit={UPDATES}").json["updates"]:
        first = next(each for each in revisions if each["revision"] >= update["revision"])
        waited = datetime.fromisoformat(first["published"]) - datetime.fromisoformat(update["received"])
        delays.append(waited.total_seconds())
    return delays
