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
def endless_search(open_desk, caplog):
    """A desk whose search on plan "p" is under way, and would last ten minutes."""
    caplog.set_level("DEBUG", "majorant_worker")
    desk = open_desk(time_limit=600.0)
    desk.put(job_shop(20, 20))
    desk.work(Lane.REPLAN)
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(desk.do, desk.take(Lane.SEARCH))
        eventually(lambda: "search started" in caplog.messages)
        yield desk, search
        desk.store.redis.delete(keys.of_lane(Lane.SEARCH).holders)


def test_the_repair_comes_first_and_the_search_then_makes_it_final(desk):
    desk.put(BOOK)
    desk.work(Lane.REPLAN)
    repaired, tag = desk.schedule(), desk.store.schedules.status("p").tag
    desk.work()
    assert (repaired.final, repaired.finish > 67) == (False, True)
    assert (desk.schedule().final, desk.schedule().finish, desk.schedule().revision) == (True, 67, 1)
    assert desk.store.schedules.status("p").tag != tag
    assert (desk.summary().first_finish, desk.summary().slip) == (67, 0)
    assert not desk.store.redis.exists(keys.of_plan("p").previous)


def test_a_search_gives_way_to_its_own_plans_news(endless_search):
    desk, search = endless_search
    desk.post(lasts("j0-0", 1))
    search.result(timeout=300)
    assert (desk.schedule().revision, desk.schedule().final) == (1, False)
    desk.work(Lane.REPLAN)
    assert desk.take(Lane.SEARCH).item == "p"


def test_a_search_gives_way_to_another_plans_and_waits_behind_it(endless_search):
    desk, search = endless_search
    desk.put(BOOK, plan="small")
    desk.work(Lane.REPLAN)
    search.result(timeout=300)
    assert [desk.take(Lane.SEARCH).item for _ in range(2)] == ["small", "p"]
    assert desk.store.revisions.read("p").searched > 0


def test_a_search_that_a_rejected_write_interrupted_is_taken_up_again(desk):
    desk.put(BOOK)
    desk.work(Lane.REPLAN)
    lease = desk.take(Lane.SEARCH)
    desk.post(lasts("nobody", 1))
    desk.do(lease)
    assert not desk.schedule().final
    desk.work()
    assert (desk.schedule().final, desk.schedule().finish) == (True, 67)


def test_a_search_of_an_old_revision_publishes_nothing(desk, monkeypatch):
    def improve_too_slowly(draft, *_):
        desk.post(lasts("2", 21))
        desk.work(Lane.REPLAN)
        return draft.schedule

    monkeypatch.setattr(searching, "improve", improve_too_slowly)
    desk.put(BOOK)
    desk.work(Lane.REPLAN)
    desk.do(desk.take(Lane.SEARCH))
    assert (desk.schedule().revision, desk.schedule().final) == (2, False)


def test_a_search_that_keeps_killing_its_worker_leaves_the_repair_as_final_with_a_warning(desk):
    desk.put(BOOK)
    desk.work(Lane.REPLAN)
    for _ in range(MOST_ATTEMPTS):
        desk.let_lapse(desk.take(Lane.SEARCH))
    desk.work()
    assert desk.schedule().final
    assert desk.schedule().warnings[-1].code == "search_abandoned"


def test_waiting_plans_share_the_time_limit_and_each_gets_some():
    assert [searching.turn_seconds(5, 0, waiting) for waiting in (0, 1, 100)] == [5, 2.5, 0.5]
    assert (searching.turn_seconds(5, 2, 0), searching.turn_seconds(5, 9, 0)) == (3, 0.5)
    assert searching.turn_seconds(0.1, 0, 100) == 0.1


def test_slip_is_measured_from_the_first_schedule_whatever_the_plan_is_replaced_by(desk):
    desk.put(chain(a=4) | {"start": "2027-01-04T06:00"})
    desk.put(chain(a=5) | {"start": "2027-01-04T08:00"})
    desk.work()
    assert (desk.summary().first_finish, desk.summary().slip) == ("2027-01-04T10:00:00+00:00", 3)
    desk.put(chain(a=5))
    desk.work()
    assert (desk.summary().first_finish, desk.summary().slip) == (5, 0)


def test_a_wall_clock_plan_has_an_alarm_at_its_next_start_and_the_clock_is_not_a_report(desk):
    start = (datetime.now(UTC) + timedelta(days=1)).replace(microsecond=0)
    desk.put(chain(a=1) | {"start": start.isoformat(), "clock": "wall"})
    desk.put(chain(a=1) | {"start": start.isoformat()}, plan="on events")
    desk.work()
    ((plan, alarm),) = desk.store.redis.zrange(keys.ALARMS, 0, -1, withscores=True)
    assert (plan, alarm / 1000) == (b"p", start.timestamp() + 1)
    reported = desk.summary().updated
    desk.store.writes.post_updates("p", [{"type": "clock", "at": start.isoformat()}], Origin("r", CLOCK))
    desk.work()
    assert (desk.summary().revision, desk.summary().updated) == (2, reported)
