"""What was previewed is what is applied."""

from datetime import UTC, datetime, timedelta

import pytest

from majorant.model.schedule import Schedule
from majorant_store import keys, what_ifs
from majorant_store.errors import NotFound
from majorant_store.keys import Lane
from majorant_store.records import Origin
from majorant_worker import what_if
from tests.shops import chain, job_shop, lasts
from tests.stories import as_it_stands, update, warning_codes

SHOP = job_shop(15, 15)
OVERRUN = [lasts("j0-0", 400)]


def ask(harness, updates, plan="p"):
    return harness.store.what_ifs.ask(plan, updates, Origin("r"))


def answer(harness, job):
    harness.work(Lane.WHAT_IF)
    return Schedule.from_json(harness.store.what_ifs.answer(job.id))


def apply(harness, updates, job, key=None):
    return harness.store.writes.post_updates("p", updates, Origin("r", None, key), job.id)


def test_a_preview_is_applied_as_it_was_shown_though_the_search_went_on_meanwhile(harness):
    harness.put(SHOP)
    harness.work(Lane.REPLAN)
    updates = [*OVERRUN, update("progress", "j1-0", at=60, remaining=5)]
    shown = answer(harness, job := ask(harness, updates))
    harness.work()
    apply(harness, updates, job)
    harness.work(Lane.REPLAN)
    assert as_it_stands(harness.schedule()) == as_it_stands(shown)
    assert harness.schedule().final
    assert harness.take(Lane.SEARCH) is None


def test_a_previewed_write_has_a_schedule_of_its_own_in_a_burst(harness):
    harness.settle(harness.put(SHOP))
    shown = answer(harness, job := ask(harness, OVERRUN))
    apply(harness, OVERRUN, job)
    harness.settle(harness.post(lasts("j1-0", 300)))
    assert as_it_stands(harness.store.schedules.at("p", 2).schedule()) == as_it_stands(shown)


def test_after_another_write_the_preview_is_only_a_start_and_the_schedule_says_so(harness):
    harness.settle(harness.put(SHOP))
    shown = answer(harness, job := ask(harness, OVERRUN))
    harness.post(update("added", {"id": "aside", "duration": 1}))
    apply(harness, OVERRUN, job)
    harness.work(Lane.REPLAN)
    assert harness.schedule().sequences == shown.sequences
    harness.work()
    assert harness.schedule().finish <= shown.finish
    assert warning_codes(harness.schedule()) == ["preview_outdated"]


def test_other_updates_than_those_previewed_are_applied_as_they_were_sent(harness):
    harness.settle(harness.put(chain(a=1)))
    answer(harness, job := ask(harness, [lasts("a", 5)]))
    harness.settle(apply(harness, [lasts("a", 7)], job))
    assert (harness.schedule().finish, warning_codes(harness.schedule())) == (7, ["preview_outdated"])


def test_a_preview_that_has_expired_or_is_another_plans_is_refused_but_a_retry_is_not(harness):
    harness.put(chain(a=1), plan="other")
    harness.settle(harness.put(chain(a=1)))
    updates = [lasts("a", 5)]
    job, other = ask(harness, updates), ask(harness, updates, "other")
    harness.work()
    first = apply(harness, updates, job, key="k")
    harness.store.redis.delete(keys.JOB + job.id)
    for preview in (job, other):
        with pytest.raises(NotFound, match="Ask it again"):
            apply(harness, updates, preview)
    assert apply(harness, updates, job, key="k").id == first.id
    harness.work()
    assert (harness.schedule().finish, warning_codes(harness.schedule())) == (5, [])


def test_the_same_what_if_gets_the_same_answer_until_the_next_revision(harness):
    harness.put(SHOP)
    harness.work(Lane.REPLAN)
    first = answer(harness, ask(harness, OVERRUN))
    harness.work()
    assert answer(harness, ask(harness, OVERRUN)) == first
    harness.settle(harness.post(lasts("j1-0", 300)))
    assert answer(harness, ask(harness, OVERRUN)).revision == 2


def test_two_workers_that_answer_the_same_question_at_once_give_one_answer(harness, monkeypatch):
    harness.put(SHOP)
    harness.work(Lane.REPLAN)
    jobs, real = [ask(harness, OVERRUN), ask(harness, OVERRUN)], what_if.improve

    def overtaken(revision, effort):
        monkeypatch.setattr(what_if, "improve", real)
        harness.work(Lane.WHAT_IF)
        return revision.schedule

    monkeypatch.setattr(what_if, "improve", overtaken)
    first, second = (answer(harness, job) for job in jobs)
    assert first == second
    assert first.changes.saved > 0


def test_only_so_many_answers_are_kept(harness, monkeypatch):
    monkeypatch.setattr(what_ifs, "MOST_KEPT", 3)
    harness.settle(harness.put(chain(a=1)))
    assert [answer(harness, ask(harness, [lasts("a", hours)])).finish for hours in range(6)] == list(range(6))
    assert harness.store.redis.hlen(keys.of_plan("p").answers) == 2 * 3


def test_on_the_wall_clock_a_preview_keeps_its_orders_and_an_old_answer_is_worked_out_again(harness, monkeypatch):
    start = datetime.now(UTC) - timedelta(hours=1)
    harness.settle(harness.put(job_shop(8, 6) | {"start": start.isoformat(), "clock": "wall"}))
    first = answer(harness, ask(harness, OVERRUN))

    class Later(datetime):
        @classmethod
        def now(cls, tz):
            return datetime.now(tz) + timedelta(minutes=minutes)

    monkeypatch.setattr("majorant_store.writes.datetime", Later)
    minutes = 0.5
    assert answer(harness, ask(harness, OVERRUN)) == first
    minutes = 5
    shown = answer(harness, job := ask(harness, OVERRUN))
    minutes = 6
    apply(harness, OVERRUN, job)
    harness.work(Lane.REPLAN)
    applied = harness.schedule()
    assert first.now < shown.now < applied.now
    assert (applied.sequences, applied.final) == (shown.sequences, True)
