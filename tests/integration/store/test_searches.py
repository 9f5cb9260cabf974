from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from majorant_store import keys
from majorant_store.keys import Lane
from majorant_store.lanes import MOST_ATTEMPTS
from majorant_store.records import Origin
from majorant_worker import searching
from majorant_worker.sweeper import CLOCK
from tests.service import eventually
from tests.shops import BOOK, chain, job_shop, lasts


@pytest.fixture
def endless_search(open_harness, caplog):
    """A harness whose search on plan "p" is under way, and would last ten minutes."""
    caplog.set_level("DEBUG", "majorant_worker")
    harness = open_harness(time_limit=600.0)
    harness.put(job_shop(20, 20))
    harness.work(Lane.REPLAN)
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(harness.do, harness.take(Lane.SEARCH))
        eventually(lambda: "search started" in caplog.messages)
        yield harness, search
        harness.store.redis.delete(keys.of_lane(Lane.SEARCH).holders)


def test_the_repair_comes_first_and_the_search_then_makes_it_final(harness):
    harness.put(BOOK)
    harness.work(Lane.REPLAN)
    repaired, tag = harness.schedule(), harness.store.schedules.status("p").tag
    harness.work()
    assert (repaired.final, repaired.finish > 67) == (False, True)
    assert (harness.schedule().final, harness.schedule().finish, harness.schedule().revision) == (True, 67, 1)
    assert harness.store.schedules.status("p").tag != tag
    assert (harness.summary().first_finish, harness.summary().slip) == (67, 0)


def test_a_search_gives_way_to_its_own_plans_news(endless_search):
    harness, search = endless_search
    harness.post(lasts("j0-0", 1))
    search.result(timeout=300)
    assert (harness.schedule().revision, harness.schedule().final) == (1, False)
    harness.work(Lane.REPLAN)
    assert harness.take(Lane.SEARCH).item == "p"


def test_a_search_gives_way_to_another_plans_and_waits_behind_it(endless_search):
    harness, search = endless_search
    harness.put(BOOK, plan="small")
    harness.work(Lane.REPLAN)
    search.result(timeout=300)
    assert [harness.take(Lane.SEARCH).item for _ in range(2)] == ["small", "p"]
    assert harness.store.revisions.read("p").searched > 0


def test_a_search_that_a_rejected_write_interrupted_is_taken_up_again(harness):
    harness.put(BOOK)
    harness.work(Lane.REPLAN)
    lease = harness.take(Lane.SEARCH)
    harness.post(lasts("nobody", 1))
    harness.do(lease)
    assert not harness.schedule().final
    harness.work()
    assert (harness.schedule().final, harness.schedule().finish) == (True, 67)


def test_a_search_of_an_old_revision_publishes_nothing(harness, monkeypatch):
    def improve_too_slowly(revision, *_):
        harness.post(lasts("2", 21))
        harness.work(Lane.REPLAN)
        return revision.schedule

    monkeypatch.setattr(searching, "improve", improve_too_slowly)
    harness.put(BOOK)
    harness.work(Lane.REPLAN)
    harness.do(harness.take(Lane.SEARCH))
    assert (harness.schedule().revision, harness.schedule().final) == (2, False)


def test_a_search_that_keeps_killing_its_worker_leaves_the_repair_as_final_with_a_warning(harness):
    harness.put(BOOK)
    harness.work(Lane.REPLAN)
    for _ in range(MOST_ATTEMPTS):
        harness.let_lapse(harness.take(Lane.SEARCH))
    harness.work()
    assert harness.schedule().final
    assert harness.schedule().warnings[-1].code == "search_abandoned"


def test_waiting_plans_share_the_time_limit_and_each_gets_some():
    assert [searching.turn_seconds(5, 0, waiting) for waiting in (0, 1, 100)] == [5, 2.5, 0.5]
    assert (searching.turn_seconds(5, 2, 0), searching.turn_seconds(5, 9, 0)) == (3, 0.5)
    assert searching.turn_seconds(0.1, 0, 100) == 0.1


def test_slip_is_measured_from_the_first_schedule_whatever_the_plan_is_replaced_by(harness):
    harness.put(chain(a=4) | {"start": "2027-01-04T06:00"})
    harness.put(chain(a=5) | {"start": "2027-01-04T08:00"})
    harness.work()
    assert (harness.summary().first_finish, harness.summary().slip) == ("2027-01-04T10:00:00+00:00", 3)
    harness.put(chain(a=5))
    harness.work()
    assert (harness.summary().first_finish, harness.summary().slip) == (5, 0)


def test_a_wall_clock_plan_has_an_alarm_at_its_next_start_and_the_clock_is_not_a_report(harness):
    start = (datetime.now(UTC) + timedelta(days=1)).replace(microsecond=0)
    harness.put(chain(a=1) | {"start": start.isoformat(), "clock": "wall"})
    harness.put(chain(a=1) | {"start": start.isoformat()}, plan="on events")
    harness.work()
    ((plan, alarm),) = harness.store.redis.zrange(keys.ALARMS, 0, -1, withscores=True)
    assert (plan, alarm / 1000) == (b"p", start.timestamp() + 1)
    reported = harness.summary().updated
    harness.store.writes.post_updates("p", [{"type": "clock", "at": start.isoformat()}], Origin("r", CLOCK))
    harness.work()
    assert (harness.summary().revision, harness.summary().updated) == (2, reported)
