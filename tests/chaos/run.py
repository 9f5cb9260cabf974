"""One run: clients report without a break while faults come one after another."""

import random
import re
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import count
from typing import NamedTuple

from majorant_store import keys
from majorant_store.keys import Lane
from majorant_store.tasks import Tasks
from tests.chaos.clients import Clients
from tests.chaos.history import Ending, History, Violation, check
from tests.chaos.site import WORKERS
from tests.service import PATIENCE_SECONDS, eventually
from tests.shops import job_shop, lasts

CLIENTS = 4
BUSY_PLANS = 4
PAUSE_SECONDS = 0.08  # between a client's writes, on average


class Report(NamedTuple):
    faults: Counter
    updates: int
    history: History
    violations: list[Violation]


class Run:
    def __init__(self, site, seed):
        self.site = site
        self.chance = random.Random(seed)
        self.history = History()
        self.clients = Clients(site.service.port, self.history)
        self.tasks = Tasks(site.service.redis_url)
        self.busy_plans = {}
        self.watched = []
        self._deleted = []
        self._names = count()

    def go(self, faults, updates, on_fault=lambda fault, seconds: None, settling=PATIENCE_SECONDS):
        for number in range(BUSY_PLANS):
            plan = job_shop(4, 3 + number, self.chance.random())
            self.clients.write(f"busy-{number}", plan)
            self.busy_plans[f"busy-{number}"] = plan
        self.watched += self.busy_plans
        with closing(self.tasks), ThreadPoolExecutor(CLIENTS + 1) as pool:
            reporters = [
                pool.submit(self.clients.keep_reporting, self.busy_plans, self.chance.random(), PAUSE_SECONDS)
                for _ in range(CLIENTS)
            ]
            watcher = pool.submit(self.clients.keep_watching, self.watched)
            try:
                for done, fault in enumerate(faults, 1):
                    began = time.monotonic()
                    fault(self)
                    self._await_health()
                    on_fault(fault, time.monotonic() - began)
                    share = updates * done / len(faults)
                    eventually(lambda share=share: self.clients.updates_acknowledged >= share)
            finally:
                self.clients.stopped.set()
            for client in (*reporters, watcher):
                client.result()
        with suppress(AssertionError):  # the checker says what is unfinished
            eventually(lambda: not any(self.site.store.lanes.backlog().values()), settling)
        self._look_for_remains()
        endings = {plan.id: self._ending(plan.id) for plan in self.site.store.plans.summaries()}
        names = Counter(fault.__name__ for fault in faults)
        return Report(names, self.clients.updates_acknowledged, self.history, check(self.history, endings))

    def search_under_way(self, watched=True):
        """A new plan that no client reports to, and the worker that is searching on it."""
        while True:
            plan = f"quiet-{next(self._names)}"
            self.clients.write(plan, job_shop(15, 15, self.chance.random()), wait=30)
            worker = eventually(lambda plan=plan: self._searcher(plan) or self._is_final(plan))
            if worker is not True:  # else its search ended unseen
                self.watched += [plan] if watched else []
                return plan, worker

    def time_recovery(self, *plans):
        began = time.monotonic()
        for write in [self.clients.write(plan, [lasts("j0-0", 50)]) for plan in plans]:
            eventually(lambda write=write: self.clients.send(write, wait=5) or write.answer)
        self.history.recoveries.append(time.monotonic() - began)

    def await_final(self, plan):
        eventually(lambda: self._is_final(plan))

    def logged_by(self, plan, *events):
        """The processes that have logged any of these events about a plan's first revision."""
        line = rf'"pid": (\d+), "event": "(?:{"|".join(events)})", "plan": "{plan}", "revision": 1,'
        return set(re.findall(line.encode(), self.site.service.log.read_bytes()))

    def forget(self, plan):
        """It was deleted, so nothing is promised of its writes."""
        for write in [write for write in self.history.writes if write.plan == plan]:
            self.history.writes.remove(write)
        self._deleted.append(plan)

    def _searcher(self, plan):
        return self.logged_by(plan, "search started") and self.site.holder(Lane.SEARCH, plan)

    def _is_final(self, plan):
        return any(summary.id == plan and summary.final for summary in self.site.store.plans.summaries())

    def _await_health(self):
        self.clients.insist("GET", "/readyz")
        for role in ("api", *(f"worker-{number + 1}" for number in range(WORKERS))):
            self.site.pid(role)
        eventually(self.site.store.health.check)

    def _look_for_remains(self):
        for plan in set(self._deleted) - set(self.watched):
            if self.site.store.redis.exists(*keys.of_plan(plan)):
                self.history.surprises.append(f"{plan} was deleted, and has keys again")

    def _ending(self, plan):
        store = self.site.store
        log, after = [], 0
        while after is not None:
            entries, after = store.writes.page(plan, after, 1_000)
            log += entries
        source, published = store.plans.source(plan)
        return Ending(log, source.plan(), published.schedule())
