"""A real Redis, with the workers' jobs run step by step in the test, so that every interleaving can be chosen."""

import json
from contextlib import ExitStack, closing
from itertools import count

import pytest

from majorant_store import keys
from majorant_store.keys import Lane
from majorant_store.records import Origin
from majorant_store.settings import Settings
from majorant_store.store import Store
from majorant_worker.lane import JOBS
from majorant_worker.runner import LaneRunner
from tests.service import RedisServer


class Harness:
    """A store, and a worker that works only when told to."""

    def __init__(self, store):
        self.store = store
        self._requests = count(1)

    def put(self, document, plan="p", key=None):
        return self.store.writes.put_plan(plan, json.dumps(document).encode(), self._origin(key))

    def post(self, *updates, plan="p", key=None, reporter=None):
        return self.store.writes.post_updates(plan, list(updates), self._origin(key, reporter))

    def undo(self, revision=None, plan="p", key=None):
        return self.store.writes.undo(plan, revision, self._origin(key))

    def settle(self, job):
        """The job, once every lane has done its work."""
        self.work()
        return self.job(job)

    def take(self, lane):
        return self.store.lanes.take(lane, "tester")

    def do(self, lease):
        JOBS[lease.lane](LaneRunner(self.store, lease.lane, "tester"), lease)

    def work(self, *lanes):
        """Until those lanes, or all, have nothing ready."""
        while leases := [lease for lane in lanes or Lane if (lease := self.take(lane))]:
            for lease in leases:
                self.do(lease)

    def let_lapse(self, lease):
        self.store.redis.zadd(keys.of_lane(lease.lane).waiting, {lease.item: 0}, xx=True)

    def job(self, job):
        return self.store.jobs.get(job.id)

    def schedule(self, plan="p"):
        return self.store.schedules.latest(plan).schedule()

    def summary(self, plan="p"):
        return next(summary for summary in self.store.plans.summaries() if summary.id == plan)

    def _origin(self, key, reporter=None):
        return Origin(f"request-{next(self._requests)}", reporter, key)


@pytest.fixture(scope="session")
def redis_server(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis"), "--appendfsync", "no") as server:
        yield server


@pytest.fixture
def open_harness(redis_server):
    """Each harness has an empty database of its own, and the given settings."""
    databases = count()
    with ExitStack() as stack:

        def open_one(is_emptied=True, **settings):
            url = f"redis://127.0.0.1:{redis_server.port}/{next(databases)}"
            defaults = {"redis": url, "time_limit": 0.2, "threads": 1, "lease_seconds": 600.0}
            store = stack.enter_context(closing(Store(Settings(**defaults | settings))))
            if is_emptied:
                store.redis.flushdb()
            return Harness(store)

        yield open_one


@pytest.fixture
def harness(open_harness):
    return open_harness(webhook_allow=("receiver.invalid",))
