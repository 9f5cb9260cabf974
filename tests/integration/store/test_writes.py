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


def test_an_update_right_behind_a_queued_plan_is_applied_to_it(harness):
    first, second = harness.put(chain(a=1, b=2)), harness.post(lasts("a", 5))
    assert (harness.job(first).state, harness.store.health.check().queued) == ("queued", 2)
    harness.work()
    assert (harness.job(first).revision, harness.job(second).revision, harness.schedule().finish) == (1, 2, 7)
    assert harness.store.health.check().queued == 0


def test_a_job_is_running_while_a_worker_holds_its_plan(harness):
    job = harness.put(chain(a=1))
    harness.take(Lane.REPLAN)
    assert harness.job(job).state == "running"


def test_a_rejected_write_changes_nothing_blocks_nothing_and_counts_for_no_revision(harness):
    harness.put(chain(a=1, b=2))
    bad_list, bad_plan = harness.post(lasts("a", 50), lasts("nobody", 1)), harness.put(CYCLE)
    good = harness.post(lasts("b", 3))
    harness.work()
    assert (harness.job(bad_list).state, codes(harness.job(bad_plan))) == ("rejected", ["cycle"])
    assert (harness.job(good).revision, harness.schedule().revision, harness.schedule().finish) == (2, 2, 4)


def test_a_write_that_only_scheduling_can_refuse_is_found_inside_its_batch(harness):
    harness.put(chain(a=1, b=1, c=400_000_000))
    harness.work()
    jobs = [harness.post(update) for update in (lasts("a", 2), lasts("b", 400_000_000), lasts("a", 3), lasts("c", 1))]
    harness.work()
    assert [harness.job(job).revision for job in jobs] == [2, None, 3, 4]
    assert (codes(harness.job(jobs[1])), harness.schedule().finish) == (["limit"], 5)


def test_a_plan_whose_first_version_is_rejected_leaves_nothing_behind(harness):
    _, update = harness.put(CYCLE), harness.post(lasts("a", 1))
    harness.work()
    assert codes(harness.job(update)) == ["no_plan"]
    assert not harness.store.plans.exists("p")
    assert not harness.store.redis.exists(*keys.of_plan("p"))


def test_a_burst_costs_one_schedule(harness):
    harness.put(chain(a=1))
    harness.work()
    for duration in range(2, 12):
        harness.post(lasts("a", duration))
    harness.do(harness.take(Lane.REPLAN))
    point = harness.store.schedules.history("p")[1]
    assert point.revision > 2
    assert point.request_ids == tuple(f"request-{number}" for number in range(2, point.revision + 1))


def test_a_plan_with_endless_news_takes_turns_with_the_others(harness):
    harness.put(chain(a=1), plan="busy")
    lease = harness.take(Lane.REPLAN)
    harness.put(chain(a=1), plan="a quiet one")
    harness.post(lasts("a", 2), plan="busy")
    harness.do(lease)
    assert harness.take(Lane.REPLAN).item == "a quiet one"


def test_a_retry_gives_the_first_job_and_another_body_is_refused(harness):
    harness.put(chain(a=1))
    first = harness.post(lasts("a", 2), key="k")
    harness.work()
    again = harness.post(dict(reversed(lasts("a", 2).items())), key="k")
    assert (again.id, again.state, harness.store.health.check().queued) == (first.id, "done", 0)
    with pytest.raises(KeyReused):
        harness.post(lasts("a", 3), key="k")


def test_an_idempotency_key_belongs_to_one_reporter_and_one_plan_and_goes_with_the_plan(harness):
    jobs = [harness.put(chain(a=1), plan=plan, key="k") for plan in "pq"]
    jobs += [harness.post(lasts("a", 2), key="k", reporter=reporter) for reporter in ("rig 1", "rig 2")]
    harness.store.plans.delete("p")
    jobs.append(harness.put(chain(a=1), key="k"))
    assert len({job.id for job in jobs}) == 5


def test_updates_to_no_plan_and_past_the_queue_limit_are_refused(open_harness):
    harness = open_harness(queue_limit=2)
    with pytest.raises(NotFound):
        harness.post(lasts("a", 2))
    harness.put(chain(a=1))
    job = harness.post(lasts("a", 2), key="k")
    with pytest.raises(QueueFull):
        harness.post(lasts("a", 3))
    assert harness.post(lasts("a", 2), key="k").id == job.id


def test_the_log_pages_both_ways_and_says_who_reported_what(harness):
    harness.put(chain(a=1))
    harness.post(lasts("nobody", 2), reporter="rig 1")
    harness.post(lasts("a", 2), reporter="rig 2")
    harness.work()
    harness.post(lasts("a", 3), reporter="rig 3")
    first, after = harness.store.writes.page("p", limit=2)
    rest, end = harness.store.writes.page("p", after, limit=2)
    assert [(entry.reporter, entry.state, entry.revision) for entry in first + rest] == [
        (None, "accepted", 1),
        ("rig 1", "rejected", None),
        ("rig 2", "accepted", 2),
        ("rig 3", "queued", None),
    ]
    assert (rest[0].updates, end) == ([lasts("a", 2)], None)
    newest, before = harness.store.writes.latest("p", limit=3)
    assert newest + harness.store.writes.latest("p", before)[0] == (first + rest)[::-1]


@pytest.mark.parametrize("plan", ["a/b c", "горизонт 1040", "x:y*", "{p}"])
def test_any_text_can_be_a_plan_id(harness, plan):
    harness.put(chain(a=3), plan=plan)
    harness.work()
    assert (harness.schedule(plan).plan, harness.store.plans.ids()) == (plan, [plan])


def test_a_full_redis_refuses_a_write_whole_and_still_lets_a_plan_be_read_and_deleted(harness):
    harness.put(chain(a=1))
    harness.work()
    harness.store.redis.config_set("maxmemory", 1)
    try:
        with pytest.raises(StoreUnavailable, match="out of memory"):
            harness.post(lasts("a", 2), key="k")
        assert (harness.store.schedules.status("p").queued, harness.schedule().finish) == (0, 1)
        harness.store.plans.delete("p")
    finally:
        harness.store.redis.config_set("maxmemory", 0)
    assert harness.store.plans.ids() == []


def test_a_what_if_sees_the_writes_before_it_and_changes_nothing(harness):
    harness.put(chain(a=1, b=1))
    harness.post(lasts("b", 5))
    job = harness.store.what_ifs.ask("p", [lasts("a", 10)], Origin("r"))
    harness.do(lease := harness.take(Lane.WHAT_IF))
    assert harness.job(job).state == "queued"
    harness.work(Lane.REPLAN)
    harness.let_lapse(lease)
    harness.work()
    answer = json.loads(harness.store.what_ifs.answer(job.id))
    assert (answer["finish"], answer["changes"]["finish_moved"]) == (15, 9)
    assert (harness.schedule().finish, harness.schedule().revision) == (6, 2)


def test_a_what_if_that_cannot_be_applied_or_whose_plan_has_gone_is_rejected(harness):
    harness.put(chain(a=1))
    harness.work()
    impossible = harness.store.what_ifs.ask("p", [lasts("nobody", 1)], Origin("r"))
    harness.work()
    orphan = harness.store.what_ifs.ask("p", [lasts("a", 1)], Origin("r"))
    harness.store.plans.delete("p")
    harness.work()
    assert (codes(harness.job(impossible)), codes(harness.job(orphan))) == (["unknown_activity"], ["no_plan"])


def test_a_reader_is_led_through_the_revisions_that_it_missed_but_not_those_of_a_deleted_plan(harness):
    schedules = harness.store.schedules
    harness.put(chain(a=1))
    harness.work()
    seen = schedules.status("p").tag
    for duration in (2, 3):
        harness.post(lasts("a", duration))
        harness.work()
    second = schedules.following("p", seen)
    third = schedules.following("p", second.tag)
    assert (second.revision, third.revision, schedules.following("p", third.tag)) == (2, 3, None)
    harness.store.plans.delete("p")
    harness.put(chain(a=1))
    harness.work()
    assert schedules.following("p", seen).tag != seen
