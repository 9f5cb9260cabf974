import pytest

from majorant_store import keys
from majorant_store.keys import Lane
from majorant_store.lanes import MOST_ATTEMPTS
from majorant_worker import replanning
from tests.redis_faults import step_back
from tests.service import eventually
from tests.shops import chain, lasts


def meanwhile(monkeypatch, step):
    """Runs `step` once, at the moment when a worker has read a plan and not yet published."""
    real = replanning.repair

    def repair(*arguments, **options):
        monkeypatch.setattr(replanning, "repair", real)
        step()
        return real(*arguments, **options)

    monkeypatch.setattr(replanning, "repair", repair)


def test_a_plan_has_one_worker_at_a_time(harness):
    harness.put(chain(a=1))
    assert harness.take(Lane.REPLAN)
    harness.post(lasts("a", 2))
    assert harness.take(Lane.REPLAN) is None


def test_a_worker_that_wakes_after_its_lease_has_gone_to_another_publishes_nothing(harness, monkeypatch):
    harness.put(chain(a=1))
    slow = harness.take(Lane.REPLAN)

    def overtake():
        harness.let_lapse(slow)
        harness.post(lasts("a", 2))
        harness.work()

    meanwhile(monkeypatch, overtake)
    harness.do(slow)
    assert (harness.schedule().revision, harness.schedule().finish) == (2, 2)
    assert [entry.revision for entry in harness.store.writes.page("p")[0]] == [1, 2]


def test_a_late_worker_still_publishes_if_nobody_took_its_place(harness):
    harness.put(chain(a=1))
    lease = harness.take(Lane.REPLAN)
    harness.let_lapse(lease)
    harness.do(lease)
    assert harness.schedule().revision == 1


@pytest.mark.parametrize("is_made_again", [False, True])
def test_a_worker_cannot_bring_back_a_deleted_plan(harness, monkeypatch, is_made_again):
    job = harness.put(chain(old=1))

    def delete():
        harness.store.plans.delete("p")
        if is_made_again:
            harness.put(chain(new=2))

    meanwhile(monkeypatch, delete)
    harness.work()
    assert [problem.code for problem in harness.job(job).problems] == ["deleted"]
    assert [plan.finish for plan in harness.store.plans.summaries()] == [2] * is_made_again
    assert harness.store.health.check().queued == 0


def test_the_sweeper_sends_a_task_only_for_work_that_is_ready_and_has_none(harness):
    queue, redis = keys.of_lane(Lane.REPLAN).queue, harness.store.redis
    harness.put(chain(a=1))
    harness.store.lanes.sweep()
    assert redis.llen(queue) == 1
    redis.delete(queue)
    lease = harness.take(Lane.REPLAN)
    harness.store.lanes.sweep()
    assert redis.llen(queue) == 0
    harness.let_lapse(lease)
    harness.store.lanes.sweep()
    assert redis.llen(queue) == 1


def test_a_restarted_process_frees_its_own_leases_and_no_others(harness):
    for plan in "pq":
        harness.put(chain(a=1), plan=plan)
    mine = harness.store.lanes.take(Lane.REPLAN, "worker-1")
    harness.store.lanes.take(Lane.REPLAN, "worker-10")
    harness.store.lanes.end_leases(Lane.REPLAN, "worker-1")
    assert (harness.take(Lane.REPLAN)[1::2], harness.take(Lane.REPLAN)) == ((mine.item, 2), None)


def test_only_the_write_that_keeps_killing_its_worker_is_set_aside(harness, monkeypatch):
    real = replanning.applied

    def apply_or_die(plan, write, *upload):
        if write.updates == [lasts("a", 13)]:
            raise SystemExit
        return real(plan, write, *upload)

    monkeypatch.setattr(replanning, "applied", apply_or_die)
    harness.put(chain(a=1, b=1))
    jobs = [harness.post(update) for update in (lasts("a", 2), lasts("a", 13), lasts("b", 3))]
    deaths = 0
    while lease := harness.take(Lane.REPLAN):
        try:
            harness.do(lease)
        except SystemExit:
            deaths += 1
            harness.let_lapse(lease)
    assert [harness.job(job).revision for job in jobs] == [2, None, 3]
    assert (harness.job(jobs[1]).problems[0].code, harness.schedule().finish) == ("set_aside", 5)
    assert deaths < 2 * MOST_ATTEMPTS


def test_a_write_that_meets_a_bug_is_set_aside_at_once_and_logged(harness, monkeypatch, caplog):
    harness.put(chain(a=1))
    harness.work()
    job = harness.post(lasts("a", 2))
    meanwhile(monkeypatch, lambda: 1 / 0)
    harness.work()
    assert harness.job(job).problems[0].code == "set_aside"
    assert [record.job for record in caplog.records if record.exc_info] == [job.id]


def test_when_the_clock_of_redis_steps_back_waiting_work_goes_on_and_a_lease_still_holds(harness):
    health = harness.store.health
    harness.put(chain(a=1), plan="held")
    harness.take(Lane.REPLAN)
    harness.put(chain(a=1), plan="waiting")
    health.worker_is_alive("dead", 0)
    step_back(harness.store.redis, 3_600)
    assert harness.take(Lane.REPLAN) is None

    health.worker_is_alive("live", 600)
    assert eventually(lambda: harness.take(Lane.REPLAN)).item == "waiting"
    assert harness.take(Lane.REPLAN) is None
    eventually(lambda: health.check().workers == 1 and health.check().oldest_seconds >= 0)
