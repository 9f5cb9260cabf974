"""A Redis at its `maxmemory`, and restores that run out of room or are interrupted."""

import random
from contextlib import contextmanager

import pytest

from majorant_store import keys
from majorant_store.errors import BadBackup, StoreUnavailable
from majorant_store.keys import Lane
from majorant_store.scripts import Scripts
from tests.service import RedisServer
from tests.shops import chain, lasts

MEGABYTE = 2**20


@pytest.fixture
def redis_server(tmp_path):
    """One for each test, so that no memory left by another test is freed while the room is limited."""
    with RedisServer(tmp_path / "redis", "--appendfsync", "no") as server:
        yield server


@contextmanager
def room_for(harness, size):
    redis = harness.store.redis
    memory = redis.info("memory")
    used = memory["used_memory"] - memory["mem_not_counted_for_evict"]  # as Redis counts it against the limit
    redis.config_set("maxmemory", max(used + size, 1))
    try:
        yield
    finally:
        redis.config_set("maxmemory", 0)


@pytest.fixture
def backup(harness, tmp_path):
    """Of two small plans and one of 4 MB, each of which has had one more write since."""
    for plan in ("a", "large", "z"):
        harness.put(chain(a=1), plan=plan)
    for seed in range(100):
        harness.post(lasts("a", 1) | {"meta": {"scan": random.Random(seed).randbytes(20_000).hex()}}, plan="large")
    harness.work()
    harness.store.backups.save(tmp_path / "backup")
    for plan in ("a", "large", "z"):
        harness.settle(harness.post(lasts("a", 2), plan=plan))
    return tmp_path / "backup"


def finishes(harness):
    return {plan.id: plan.finish for plan in harness.store.plans.summaries()}


def leftovers(harness):
    return harness.store.redis.keys("*/staged/*") + harness.store.redis.keys(keys.RESTORED + "*")


def test_all_that_takes_no_memory_still_works_when_redis_is_full(harness, tmp_path):
    store = harness.store
    harness.settle(harness.put(chain(a=1)))
    webhook, _ = store.webhooks.add("p", "http://receiver.invalid/never-sent-to")
    store.tokens.create("leaked", "plan")
    with room_for(harness, -(2**40)):
        with pytest.raises(StoreUnavailable, match="out of memory"):
            harness.post(lasts("a", 2))
        assert len(store.writes.page("p")[0]) == len(store.writes.latest("p")[0]) == 1
        assert (store.writes.withdrawn("p"), store.schedules.open_published("p")) == ({}, None)
        assert store.schedules.at("p", 1).revision == store.schedules.history("p")[0].revision == 1
        assert store.backups.save(tmp_path / "backup") == 1
        store.tokens.revoke("leaked")
        assert (store.tokens.all(), store.tokens.are_required(0)) == ([], True)
        store.webhooks.remove("p", webhook.id)
        store.plans.delete("p")


def test_a_plan_that_does_not_fit_stays_as_it_was_and_the_same_restore_goes_on_in_little_more_than_its_size(
    harness, backup
):
    with room_for(harness, 2 * MEGABYTE), pytest.raises(BadBackup, match=r'"large", which needs at least 3\.\d MiB'):
        harness.store.backups.restore(backup, replace=True)
    assert finishes(harness) == {"a": 1, "large": 2, "z": 2}
    assert harness.store.redis.keys("*/staged/*") == []

    harness.settle(harness.post(lasts("a", 3), plan="a"))
    with room_for(harness, 6 * MEGABYTE):
        assert harness.store.backups.restore(backup, replace=True) == 2
    assert (finishes(harness), leftovers(harness)) == ({"a": 3, "large": 1, "z": 1}, [])
    assert harness.store.backups.restore(backup, replace=True) == 3


def test_a_restore_that_is_interrupted_goes_on_without_replace(backup, open_harness, monkeypatch):
    def interrupted(scripts, name, *blobs, **given):
        if given.get("plan") == "large":
            raise KeyboardInterrupt
        return run(scripts, name, *blobs, **given)

    run = Scripts.run
    with monkeypatch.context() as patch:
        patch.setattr(Scripts, "run", interrupted)
        first = open_harness()
    with pytest.raises(KeyboardInterrupt):
        first.store.backups.restore(backup)
    assert finishes(first) == {"a": 1}

    second = open_harness(redis=first.store.settings.redis, is_emptied=False)
    assert second.store.backups.restore(backup) == 2
    assert (finishes(second), leftovers(second)) == ({"a": 1, "large": 1, "z": 1}, [])
    assert second.store.redis.ttl(keys.of_plan("large").log) == -1


def test_a_write_that_waits_on_a_replaced_plan_is_rejected_and_its_worker_fenced_out(harness, backup):
    job = harness.post(lasts("a", 9), plan="a")
    lease = harness.take(Lane.REPLAN)
    harness.store.backups.restore(backup, replace=True)
    harness.do(lease)
    assert (harness.job(job).state, finishes(harness)["a"], harness.store.health.check().queued) == ("rejected", 1, 0)
