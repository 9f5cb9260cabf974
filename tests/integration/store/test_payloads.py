import pytest

from majorant_store import keys
from majorant_store.keys import Lane
from tests.receivers import Receiver
from tests.shops import lasts

ROUNDS = [
    {"id": f"drill-{n}", "duration": 2, "uses": ["jumbo"], "after": [f"drill-{n - 1}"][:n], "meta": {"order": n + 0.5}}
    for n in range(6)
]
PLAN = {"activities": [*ROUNDS, {"id": "bolt", "duration": 1, "uses": ["bolter"]}]}


@pytest.fixture
def harness(open_harness):
    harness = open_harness(webhook_allow=("127.0.0.1",), webhook_backoff=100.0)
    harness.settle(harness.put(PLAN))
    return harness


def heard(harness, receiver, *updates):
    """The data of each delivery that a write brings."""
    before = len(receiver.deliveries)
    assert harness.settle(harness.post(*updates)).state == "done"
    return [each.message["data"] for each in receiver.deliveries[before:]]


def ids(rows):
    return [row["id"] for row in rows]


def test_changes_holds_only_the_work_that_moved_came_or_went_with_its_meta(harness):
    with Receiver() as receiver:
        harness.store.webhooks.add("p", receiver.url, "changes")
        (delayed,) = heard(harness, receiver, lasts("drill-4", 5))
        (edited,) = heard(harness, receiver, {"type": "changed", "activity": "drill-0", "set": {"meta": {"order": 9}}})
        (removed,) = heard(harness, receiver, {"type": "removed", "activity": "bolt"})
    assert [(row["id"], row["finish"], row["meta"]) for row in delayed["activities"]] == [
        ("drill-4", 13, {"order": 4.5}),
        ("drill-5", 15, {"order": 5.5}),
    ]
    assert (delayed["revision"], delayed["finish"], delayed["sequences"], delayed["complete"]) == (2, 15, {}, False)
    assert [(row["id"], row["meta"]) for row in edited["activities"]] == [("drill-0", {"order": 9})]
    assert (removed["activities"], removed["removed"], removed["sequences"]) == ([], ["bolt"], {"bolter": []})


def test_changes_cover_the_schedules_that_are_gone_and_whatever_a_failed_delivery_may_have_told(open_harness):
    harness = open_harness(webhook_allow=("127.0.0.1",), webhook_backoff=100.0, kept_revisions=2)
    harness.settle(harness.put(PLAN))
    with Receiver(500) as receiver:
        webhook, _ = harness.store.webhooks.add("p", receiver.url, "changes")
        for update in (
            lasts("bolt", 3),
            lasts("drill-4", 3),
            lasts("bolt", 1),
            lasts("drill-5", 4),
            lasts("drill-5", 5),
        ):
            heard(harness, receiver, update)
        harness.store.redis.zadd(keys.of_lane(Lane.WEBHOOK).waiting, {f"{webhook.id}:p": 0})
        harness.work()
    told = [(each.message["data"]["revision"], ids(each.message["data"]["activities"])) for each in receiver.deliveries]
    assert told == [(2, ["bolt"]), (5, ["drill-4", "drill-5", "bolt"]), (6, ["drill-5"])]


def test_after_a_restore_the_first_changes_are_complete(harness, tmp_path):
    with Receiver() as receiver:
        harness.store.webhooks.add("p", receiver.url, "changes")
        harness.store.backups.save(tmp_path / "backup")
        harness.store.backups.restore(tmp_path / "backup", replace=True)
        (data,) = heard(harness, receiver, lasts("bolt", 3))
    assert (data["complete"], ids(data["activities"])) == (True, ids(PLAN["activities"]))


def test_next_is_sent_when_a_resources_next_jobs_change_and_not_for_the_clock_or_for_distant_work(harness):
    with Receiver() as receiver:
        webhook, _ = harness.store.webhooks.add("p", receiver.url, "next")
        assert heard(harness, receiver, lasts("drill-5", 9)) == []
        assert heard(harness, receiver, {"type": "clock", "at": 1}) == []
        (begun,) = heard(harness, receiver, {"type": "started", "activity": "drill-0", "at": 1})
        (delayed,) = heard(harness, receiver, lasts("drill-0", 4))
        (done,) = heard(harness, receiver, {"type": "finished", "activity": "bolt", "at": 2})
    assert {name: ids(rows) for name, rows in begun["next"].items()} == {"jumbo": ids(ROUNDS[:4]), "bolter": ["bolt"]}
    assert [delayed["next"]["jumbo"][1][field] for field in ("start", "meta")] == [5, {"order": 1.5}]
    assert (done["revision"], done["next"]["bolter"]) == (6, [])

    harness.store.webhooks.remove("p", webhook.id)
    assert not harness.store.redis.exists(keys.of_plan("p").delivered)


def test_a_tick_does_not_hide_the_delay_that_came_just_before_it(harness):
    with Receiver() as receiver:
        harness.store.webhooks.add("p", receiver.url, "next")
        for update in (lasts("drill-0", 4), {"type": "clock", "at": 1}):
            harness.post(update)
            harness.work(Lane.REPLAN)
        harness.work()
    (data,) = [each.message["data"] for each in receiver.deliveries]
    assert (data["revision"], data["next"]["jumbo"][1]["start"]) == (3, 5)
