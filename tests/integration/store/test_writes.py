import json

import pytest

from majorant_store import keys
from majorant_store.errors import KeyReused, NotFound, QueueFull, StoreUnavailable
from majorant_store.keys import Lane
from majorant_store.records import Origin
from tests.shops import chain, lasts

CYCLE = {"activities": [{"id": id, "duration": 1, "after": [last]} for id, last in zip("abc", "cab", strict=True)]}


def codes(job):
    return [problem.code for problem in job.problems]


def test_an_update_right_behind_a_queued_plan_is_applied_to_it(desk):
    first, second = desk.put(chain(a=1, b=2)), desk.post(lasts("a", 5))
    assert (desk.job(first).state, desk.store.health.check().queued) == ("queued", 2)
    desk.work()
    assert (desk.job(first).revision, desk.job(second).revision, desk.schedule().finish) == (1, 2, 7)
    assert desk.store.health.check().queued == 0


def test_a_job_is_running_while_a_worker_holds_its_plan(desk):
    job = desk.put(chain(a=1))
    desk.take(Lane.REPLAN)
    assert desk.job(job).state == "running"


def test_a_rejected_write_changes_nothing_blocks_nothing_and_counts_for_no_revision(desk):
    desk.put(chain(a=1, b=2))
    bad_list, bad_plan = desk.post(lasts("a", 50), lasts("nobody", 1)), desk.put(CYCLE)
    good = desk.post(lasts("b", 3))
    desk.work()
    assert (desk.job(bad_list).state, codes(desk.job(bad_plan))) == ("rejected", ["cycle"])
    assert (desk.job(good).revision, desk.schedule().revision, desk.schedule().finish) == (2, 2, 4)


def test_a_write_that_only_scheduling_can_refuse_is_found_inside_its_batch(desk):
    desk.put(chain(a=1, b=1, c=400_000_000))
    desk.work()
    jobs = [desk.post(update) for update in (lasts("a", 2), lasts("b", 400_000_000), lasts("a", 3), lasts("c", 1))]
    desk.work()
    assert [desk.job(job).revision for job in jobs] == [2, None, 3, 4]
    assert (codes(desk.job(jobs[1])), desk.schedule().finish) == (["limit"], 5)


def test_a_plan_whose_first_version_is_rejected_leaves_nothing_behind(desk):
    _, update = desk.put(CYCLE), desk.post(lasts("a", 1))
    desk.work()
    assert codes(desk.job(update)) == ["no_plan"]
    assert not desk.store.plans.exists("p")
    assert not desk.store.redis.exists(*keys.of_plan("p"))


def test_a_burst_costs_one_schedule(desk):
    desk.put(chain(a=1))
    desk.work()
    for duration in range(2, 12):
        desk.post(lasts("a", duration))
    desk.do(desk.take(Lane.REPLAN))
    point = desk.store.schedules.history("p")[1]
    assert point.revision > 2
    assert point.request_ids == tuple(f"request-{number}" for number in range(2, point.revision + 1))


def test_a_plan_with_endless_news_takes_turns_with_the_others(desk):
    desk.put(chain(a=1), plan="busy")
    lease = desk.take(Lane.REPLAN)
    desk.put(chain(a=1), plan="a quiet one")
    desk.post(lasts("a", 2), plan="busy")
    desk.do(lease)
    assert desk.take(Lane.REPLAN).item == "a quiet one"


def test_a_retry_gives_the_first_job_and_another_body_is_refused(desk):
    desk.put(chain(a=1))
    first = desk.post(lasts("a", 2), key="k")
    desk.work()
    again = desk.post(dict(reversed(lasts("a", 2).items())), key="k")
    assert (again.id, again.state, desk.store.health.check().queued) == (first.id, "done", 0)
    with pytest.raises(KeyReused):
        desk.post(lasts("a", 3), key="k")


def test_an_idempotency_key_belongs_to_one_reporter_and_one_plan_and_goes_with_the_plan(desk):
    jobs = [desk.put(chain(a=1), plan=plan, key="k") for plan in "pq"]
    jobs += [desk.post(lasts("a", 2), key="k", reporter=reporter) for reporter in ("rig 1", "rig 2")]
    desk.store.plans.delete("p")
    jobs.append(desk.put(chain(a=1), key="k"))
    assert len({job.id for job in jobs}) == 5


def test_updates_to_no_plan_and_past_the_queue_limit_are_refused(open_desk):
    desk = open_desk(queue_limit=2)
    with pytest.raises(NotFound):
        desk.post(lasts("a", 2))
    desk.put(chain(a=1))
    job = desk.post(lasts("a", 2), key="k")
    with pytest.raises(QueueFull):
        desk.post(lasts("a", 3))
    assert desk.post(lasts("a", 2), key="k").id == job.id


def test_the_log_pages_both_ways_and_says_who_reported_what(desk):
    desk.put(chain(a=1))
    desk.post(lasts("nobody", 2), reporter="rig 1")
    desk.post(lasts("a", 2), reporter="rig 2")
    desk.work()
    desk.post(lasts("a", 3), reporter="rig 3")
    first, after = desk.store.writes.page("p", limit=2)
    rest, end = desk.store.writes.page("p", after, limit=2)
    assert [(entry.reporter, entry.state, entry.revision) for entry in first + rest] == [
        (None, "accepted", 1),
        ("rig 1", "rejected", None),
        ("rig 2", "accepted", 2),
        ("rig 3", "queued", None),
    ]
    assert (rest[0].updates, end) == ([lasts("a", 2)], None)
    newest, before = desk.store.writes.latest("p", limit=3)
    assert newest + desk.store.writes.latest("p", before)[0] == (first + rest)[::-1]


@pytest.mark.parametrize("plan", ["a/b c", "горизонт 1040", "x:y*", "{p}"])
def test_any_text_can_be_a_plan_id(desk, plan):
    desk.put(chain(a=3), plan=plan)
    desk.work()
    assert (desk.schedule(plan).plan, desk.store.plans.ids()) == (plan, [plan])


def test_a_full_redis_refuses_a_write_whole_and_still_lets_a_plan_be_read_and_deleted(desk):
    desk.put(chain(a=1))
    desk.work()
    desk.store.redis.config_set("maxmemory", 1)
    try:
        with pytest.raises(StoreUnavailable, match="out of memory"):
            desk.post(lasts("a", 2), key="k")
        assert (desk.store.schedules.status("p").queued, desk.schedule().finish) == (0, 1)
        desk.store.plans.delete("p")
    finally:
        desk.store.redis.config_set("maxmemory", 0)
    assert desk.store.plans.ids() == []


def test_a_what_if_sees_the_writes_before_it_and_changes_nothing(desk):
    desk.put(chain(a=1, b=1))
    desk.post(lasts("b", 5))
    job = desk.store.what_ifs.ask("p", [lasts("a", 10)], Origin("r"))
    desk.do(lease := desk.take(Lane.WHAT_IF))
    assert desk.job(job).state == "queued"
    desk.work(Lane.REPLAN)
    desk.let_lapse(lease)
    desk.work()
    answer = json.loads(desk.store.what_ifs.answer(job.id))
    assert (answer["finish"], answer["changes"]["finish_moved"]) == (15, 9)
    assert (desk.schedule().finish, desk.schedule().revision) == (6, 2)


def test_a_what_if_that_cannot_be_applied_or_whose_plan_has_gone_is_rejected(desk):
    desk.put(chain(a=1))
    desk.work()
    impossible = desk.store.what_ifs.ask("p", [lasts("nobody", 1)], Origin("r"))
    desk.work()
    orphan = desk.store.what_ifs.ask("p", [lasts("a", 1)], Origin("r"))
    desk.store.plans.delete("p")
    desk.work()
    assert (codes(desk.job(impossible)), codes(desk.job(orphan))) == (["unknown_activity"], ["no_plan"])


def test_a_reader_is_led_through_the_revisions_that_it_missed_but_not_those_of_a_deleted_plan(desk):
    schedules = desk.store.schedules
    desk.put(chain(a=1))
    desk.work()
    seen = schedules.status("p").tag
    for duration in (2, 3):
        desk.post(lasts("a", duration))
        desk.work()
    second = schedules.following("p", seen)
    third = schedules.following("p", second.tag)
    assert (second.revision, third.revision, schedules.following("p", third.tag)) == (2, 3, None)
    desk.store.plans.delete("p")
    desk.put(chain(a=1))
    desk.work()
    assert schedules.following("p", seen).tag != seen
