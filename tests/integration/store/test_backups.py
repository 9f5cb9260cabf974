import base64
import gzip
import json
from pathlib import Path

import pytest

import majorant
from majorant_store import keys
from majorant_store.errors import BadBackup, NewerFormat
from majorant_store.keys import Lane
from majorant_store.stored_form import FORMAT, compress
from tests.shops import BOOK, chain, lasts

RELEASED = Path(__file__).parent / "released"  # never regenerate these: a new format adds files of its own


def fill(harness):
    """A plan at rest, one in mid-search, and one with a replacement and an update still queued."""
    harness.put(chain(a=2, b=3) | {"start": "2027-01-04T06:00", "timezone": "Asia/Almaty"}, plan="горизонт 1")
    harness.work()
    harness.post(
        {"type": "finished", "activity": "a", "at": "2027-01-04T09:00"}, plan="горизонт 1", key="k", reporter="rig"
    )
    harness.post(lasts("nobody", 1), plan="горизонт 1")
    harness.put(chain(a=1), plan="queued")
    harness.put(BOOK, plan="searching")
    harness.post(lasts("2", 21), plan="searching")
    harness.work(Lane.REPLAN)
    harness.store.webhooks.add("горизонт 1", "http://receiver.invalid/never-sent-to")
    harness.put(chain(a=1, b=5), plan="queued")
    harness.post(lasts("a", 4), plan="queued")
    harness.store.tokens.create("rig", "report")


def assert_filled(harness):
    store, plan = harness.store, "горизонт 1"
    store.health.check()
    assert (harness.schedule(plan).finish, harness.summary(plan).slip) == ("2027-01-04T12:00:00+05:00", 1)
    assert [(entry.reporter, entry.state) for entry in store.writes.page(plan)[0][1:]] == [
        ("rig", "accepted"),
        (None, "rejected"),
    ]
    assert [point.revision for point in store.schedules.history(plan)] == [1, 2]
    assert store.schedules.at(plan, 1).schedule().finish == "2027-01-04T11:00:00+05:00"
    assert ([token.name for token in store.tokens.all()], len(store.webhooks.of_plan(plan))) == (["rig"], 1)

    harness.post(lasts("b", 4), plan=plan)
    harness.work(Lane.REPLAN, Lane.SEARCH)
    assert (harness.schedule(plan).revision, harness.schedule(plan).finish) == (3, "2027-01-04T13:00:00+05:00")
    assert (harness.schedule("queued").revision, harness.schedule("queued").finish) == (3, 9)
    assert (harness.schedule("searching").final, harness.schedule("searching").finish) == (True, 68)


@pytest.fixture
def backup(harness, tmp_path):
    fill(harness)
    assert harness.store.backups.save(tmp_path / "backup.gz") == 3
    return tmp_path / "backup.gz"


def test_a_restored_service_goes_on_where_the_backup_was_made(harness, backup, open_harness):
    restored = open_harness()
    assert restored.store.backups.restore(backup) == 3
    assert restored.store.plans.summaries() == harness.store.plans.summaries()
    retry = restored.post(
        *harness.store.writes.page("горизонт 1")[0][1].updates, plan="горизонт 1", key="k", reporter="rig"
    )
    assert (retry.state, retry.revision) == ("done", 2)
    assert_filled(restored)
    assert backup.stat().st_mode & 0o077 == 0


def test_a_plan_that_is_there_is_replaced_only_when_asked_and_a_revoked_token_stays_revoked(harness, backup):
    harness.store.tokens.create("planner", "plan")
    harness.store.tokens.revoke("rig")
    harness.work(Lane.REPLAN)
    with pytest.raises(BadBackup, match="--replace"):
        harness.store.backups.restore(backup)
    assert harness.schedule("queued").revision == 3
    harness.store.backups.restore(backup, replace=True)
    assert (harness.schedule("queued").revision, harness.store.health.check().queued) == (1, 2)
    assert [token.name for token in harness.store.tokens.all()] == ["planner"]


def test_a_restore_brings_back_no_revoked_token_and_opens_no_service(harness, backup, open_harness):
    harness.store.tokens.revoke("rig")
    harness.store.backups.restore(backup, replace=True)
    harness.store.backups.save(backup)
    elsewhere = open_harness().store
    elsewhere.backups.restore(backup)
    assert (harness.store.tokens.all(), elsewhere.tokens.all(), elsewhere.tokens.are_required(0)) == ([], [], True)


def test_a_redis_that_has_come_back_empty_does_not_overwrite_the_last_backup(harness, backup):
    saved = backup.read_bytes()
    harness.store.redis.flushdb()
    with pytest.raises(BadBackup, match="holds no Majorant data"):
        harness.store.backups.save(backup)
    assert backup.read_bytes() == saved


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda data: data[:-20], "cut off or damaged"),
        (lambda data: b"".join(gzip.decompress(data).splitlines(keepends=True)[:-1]), "cut off or damaged"),
        (lambda data: gzip.decompress(data).replace(b'"incarnation"', b'"x"', 1), "damaged at line 3"),
        (lambda data: b"", "not a Majorant backup"),
        (lambda data: json.dumps(chain(a=1)).encode(), "not a Majorant backup"),
    ],
)
def test_a_damaged_backup_restores_nothing(backup, open_harness, damage, complaint):
    backup.write_bytes(damage(backup.read_bytes()))
    store = open_harness().store
    with pytest.raises(BadBackup, match=complaint):
        store.backups.restore(backup)
    assert store.redis.keys() == []


def test_a_newer_format_is_refused_in_a_backup_a_store_and_a_plan(harness, backup):
    backup.write_bytes(gzip.decompress(backup.read_bytes()).replace(b'"format":%d' % FORMAT, b'"format":99', 1))
    harness.store.redis.set(keys.FORMAT, 99)
    harness.store.redis.set(keys.of_plan("queued").plan, compress(b'{"format":99,"plan":{}}'))
    store = harness.store
    for step in (
        lambda: store.backups.restore(backup),
        store.health.check,
        lambda: store.plans.source("queued")[0].plan(),
    ):
        with pytest.raises(NewerFormat, match="format 99, from a later release"):
            step()


@pytest.mark.parametrize("path", sorted(RELEASED.glob("backup-*.jsonl")), ids=lambda path: path.stem)
def test_a_backup_from_each_released_format_opens(harness, path):
    harness.store.backups.restore(path)
    assert_filled(harness)


@pytest.mark.parametrize("path", sorted(RELEASED.glob("redis-*.jsonl")), ids=lambda path: path.stem)
def test_the_keys_of_each_released_format_open(harness, path):
    """Each line is a Redis command. A word in a list is base64."""
    for line in path.read_text("utf-8").splitlines():
        words = (base64.b64decode(word[0]) if isinstance(word, list) else word for word in json.loads(line))
        harness.store.redis.execute_command(*words)
    assert_filled(harness)


def test_todays_format_is_among_the_released():
    assert {path.name for path in RELEASED.iterdir()} >= {f"backup-{FORMAT}.jsonl", f"redis-{FORMAT}.jsonl"}


def test_commitments_and_archived_work_come_back_from_a_backup(harness, open_harness, tmp_path):
    harness.put(chain(a=2, b=3))
    harness.work()
    harness.post(lasts("b", 4))  # these wait together, and the commitment must still see the first
    harness.post({"type": "committed"})
    harness.post({"type": "started", "activity": "a", "at": 0})
    harness.post({"type": "finished", "activity": "a", "at": 3, "reason": "rain"})
    harness.post({"type": "archived", "before": 4})
    harness.work()
    harness.store.backups.save(tmp_path / "backup.gz")
    restored = open_harness()
    restored.store.backups.restore(tmp_path / "backup.gz")
    review = majorant.review(restored.store.plans.current("p")[0], restored.schedule(), 0, 6)
    assert ([row.id for row in restored.schedule().activities], restored.summary().slip) == (["b"], 1)
    assert (review.compliance, review.missed[0].planned_finish, review.lost_time[0].reason) == (0.5, 6, "rain")
