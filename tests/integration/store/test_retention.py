import pytest

from majorant.document import read_plan
from majorant.document.updates import apply_updates
from majorant.model.plan import HOUR
from majorant_store import keys
from majorant_store.errors import NotFound
from majorant_store.keys import Lane
from tests.service import eventually
from tests.shops import chain, lasts


def bytes_held(harness):
    redis = harness.store.redis
    redis.delete(*(keys.of_lane(lane).queue for lane in Lane))  # no Celery worker runs here to empty them
    return sum(len(redis.dump(key) or b"") for key in redis.scan_iter(count=10_000) if key != keys.METRICS.encode())


def test_memory_stays_flat_in_a_soak(open_harness):
    harness = open_harness(kept_revisions=3, kept_writes=20, kept_job_seconds=0.05)
    harness.put(chain(a=1, b=2, c=3))
    sizes = []
    for round in range(3):
        for number in range(80):
            harness.post(lasts("a" if number % 10 else "nobody", 10 + number % 7), key=f"{round}-{number}")
            if number % 2:
                harness.work()
        eventually(lambda: not harness.store.redis.keys(keys.JOB + "*"))
        sizes.append(bytes_held(harness))
    assert sizes[2] < 1.15 * sizes[0]


def test_a_busy_plan_forgets_its_expired_idempotency_keys(harness):
    harness.put(chain(a=1))
    old = [harness.post(lasts("a", 2), key=key) for key in "abc"]
    of_plan, redis = keys.of_plan("p"), harness.store.redis
    redis.zadd(of_plan.retry_ages, dict.fromkeys(redis.hkeys(of_plan.retries), 0))
    assert harness.post(lasts("a", 2), key="a").id != old[0].id
    assert (redis.hlen(of_plan.retries), redis.zcard(of_plan.retry_ages)) == (1, 1)


def test_only_the_last_revisions_can_be_read_back_and_more_keep_their_figures(open_harness):
    harness = open_harness(kept_revisions=3)
    harness.put(chain(a=1))
    for duration in range(2, 7):
        harness.work()
        harness.post(lasts("a", duration))
    harness.work()
    assert [(point.finish, point.retained) for point in harness.store.schedules.history("p")] == [
        (finish, finish > 3) for finish in range(1, 7)
    ]
    assert harness.store.schedules.at("p", 4).schedule().finish == 4
    with pytest.raises(NotFound, match="last 3 are kept"):
        harness.store.schedules.at("p", 3)


def test_ticks_of_the_clock_push_out_only_each_other_even_after_a_restore(open_harness, tmp_path):
    harness = open_harness(kept_revisions=3)
    harness.settle(harness.put(chain(a=1)))
    harness.settle(harness.post(lasts("a", 2)))
    for hour in range(1, 41):
        harness.settle(harness.post({"type": "clock", "at": hour}))
        if hour == 20:
            harness.store.backups.save(tmp_path / "backup")
            harness.store.backups.restore(tmp_path / "backup", replace=True)
    history = harness.store.schedules.history("p")
    assert [(point.revision, point.retained) for point in history] == [(n, True) for n in (1, 2, 40, 41, 42)]
    assert harness.store.schedules.at("p", 2).schedule().finish == 2


@pytest.mark.parametrize("activity", ["a", "nobody"])
def test_the_log_keeps_to_its_bytes_whether_large_writes_are_accepted_or_not(open_harness, activity):
    harness = open_harness(kept_log_megabytes=1.0)
    harness.settle(harness.put(chain(a=1)))
    harness.store.redis.hdel(keys.of_plan("p").head, "log_bytes")  # as in the last release's data
    for hours in range(2, 32):
        harness.settle(harness.post(lasts(activity, hours) | {"meta": {"photo": "x" * 100_000}}))
    assert [entry.position for entry in harness.store.writes.page("p")[0]] == list(range(22, 32))
    assert harness.store.plans.source("p")[0].plan().activities["a"].duration == (31 if activity == "a" else 1) * HOUR


def test_trimming_the_log_loses_no_fact(open_harness):
    harness = open_harness(kept_writes=2)
    document = chain(a=2, b=2, c=2, d=2) | {"resources": [{"id": "rig"}]}
    updates = [
        {"type": "started", "activity": "a", "at": 0},
        {"type": "finished", "activity": "a", "at": 2.5},
        {"type": "started", "activity": "b", "at": 3},
        {"type": "progress", "activity": "b", "at": 4, "remaining": 1.25},
        {"type": "down", "resource": "rig", "at": 4, "until": 9},
        {"type": "pinned", "activity": "d", "start": 20},
        {"type": "added", "activity": {"id": "e", "duration": 1, "uses": ["rig"]}},
        lasts("c", 0.1),
        {"type": "finished", "activity": "a", "at": 2.25},
    ]
    harness.put(document)
    for update in updates:
        harness.post(update)
        harness.work()
    assert [entry.revision for entry in harness.store.writes.page("p")[0]] == [9, 10]
    assert harness.store.plans.source("p")[0].plan() == apply_updates(read_plan(document), updates)


def test_deleting_a_plan_leaves_only_jobs_that_expire(harness):
    harness.put(chain(a=1), key="k")
    harness.work()
    harness.store.webhooks.add("p", "http://receiver.invalid/never-sent-to")
    harness.post(lasts("a", 2))
    harness.work(Lane.REPLAN)
    harness.post(lasts("a", 3))
    harness.store.plans.delete("p")
    redis = harness.store.redis
    lasting = {key.decode().split(":")[1] for key in redis.keys(keys.PREFIX + "*") if redis.ttl(key) < 0}
    assert lasting <= {"format", "metrics", "queue"}
