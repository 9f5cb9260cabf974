import pytest

from majorant_store import keys
from majorant_store.keys import Lane
from majorant_store.lanes import MOST_ATTEMPTS
from majorant_worker import replanning
from tests.shops import chain, lasts


def meanwhile(monkeypatch, step):
    """Runs `step` once, at the moment when a worker has read a plan and not yet published."""
    real = replanning.repair

    def repair(*arguments, **options):
        monkeypatch.setattr(replanning, "repair", real)
        step()
        return real(*arguments, **options)

    monkeypatch.setattr(replanning, "repair", repair)


def test_a_plan_has_one_worker_at_a_time(desk):
    desk.put(chain(a=1))
    assert desk.take(Lane.REPLAN)
    desk.post(lasts("a", 2))
    assert desk.take(Lane.REPLAN) is None


def test_a_worker_that_wakes_after_its_lease_has_gone_to_another_publishes_nothing(desk, monkeypatch):
    desk.put(chain(a=1))
    slow = desk.take(Lane.REPLAN)

    def overtake():
        desk.let_lapse(slow)
        desk.post(lasts("a", 2))
        desk.work()

    meanwhile(monkeypatch, overtake)
    desk.do(slow)
    assert (desk.schedule().revision, desk.schedule().finish) == (2, 2)
    assert [entry.revision for entry in desk.store.writes.page("p")[0]] == [1, 2]


def test_a_late_worker_still_publishes_if_nobody_took_its_place(desk):
    desk.put(chain(a=1))
    lease = desk.take(Lane.REPLAN)
    desk.let_lapse(lease)
    desk.do(lease)
    assert desk.schedule().revision == 1


@pytest.mark.parametrize("is_made_again", [False, True])
def test_a_worker_cannot_bring_back_a_deleted_plan(desk, monkeypatch, is_made_again):
    job = desk.put(chain(old=1))

    def delete():
        desk.store.plans.delete("p")
        if is_made_again:
            desk.put(chain(new=2))

    meanwhile(monkeypatch, delete)
    desk.work()
    assert [problem.code for problem in desk.job(job).problems] == ["deleted"]
    assert [plan.finish for plan in desk.store.plans.summaries()] == [2] * is_made_again
    assert desk.store.health.check().queued == 0


def test_the_sweeper_sends_a_task_only_for_work_that_is_ready_and_has_none(desk):
    queue, redis = keys.of_lane(Lane.REPLAN).queue, desk.store.redis
    desk.put(chain(a=1))
    desk.store.lanes.sweep()
    assert redis.llen(queue) == 1
    redis.delete(queue)
    lease = desk.take(Lane.REPLAN)
    desk.store.lanes.sweep()
    assert redis.llen(queue) == 0
    desk.let_lapse(lease)
    desk.store.lanes.sweep()
    assert redis.llen(queue) == 1


def test_a_restarted_process_frees_its_own_leases_and_no_others(desk):
    for plan in "pq":
        desk.put(chain(a=1), plan=plan)
    mine = desk.store.lanes.take(Lane.REPLAN, "worker-1")
    desk.store.lanes.take(Lane.REPLAN, "worker-10")
    desk.store.lanes.end_leases(Lane.REPLAN, "worker-1")
    assert (desk.take(Lane.REPLAN)[1::2], desk.take(Lane.REPLAN)) == ((mine.item, 2), None)


def test_only_the_write_that_keeps_killing_its_worker_is_set_aside(desk, monkeypatch):
    real = replanning.apply_updates

    def apply_or_die(plan, updates, *arguments, **options):
        if updates == [lasts("a", 13)]:
            raise SystemExit
        return real(plan, updates, *arguments, **options)

    monkeypatch.setattr(replanning, "apply_updates", apply_or_die)
    desk.put(chain(a=1, b=1))
    jobs = [desk.post(update) for update in (lasts("a", 2), lasts("a", 13), lasts("b", 3))]
    deaths = 0
    while lease := desk.take(Lane.REPLAN):
        try:
            desk.do(lease)
        except SystemExit:
            deaths += 1
            desk.let_lapse(lease)
    assert [desk.job(job).revision for job in jobs] == [2, None, 3]
    assert (desk.job(jobs[1]).problems[0].code, desk.schedule().finish) == ("set_aside", 5)
    assert deaths < 2 * MOST_ATTEMPTS


def test_a_write_that_meets_a_bug_is_set_aside_at_once_and_logged(desk, monkeypatch, caplog):
    desk.put(chain(a=1))
    desk.work()
    job = desk.post(lasts("a", 2))
    meanwhile(monkeypatch, lambda: 1 / 0)
    desk.work()
    assert desk.job(job).problems[0].code == "set_aside"
    assert [record.job for record in caplog.records if record.exc_info] == [job.id]
