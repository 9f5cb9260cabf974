import base64
import gzip
import json
from pathlib import Path

import pytest

from majorant_store import keys
from majorant_store.errors import BadBackup, NewerFormat
from majorant_store.keys import Lane
from majorant_store.stored_form import FORMAT, compress
from tests.shops import BOOK, chain, lasts

RELEASED = Path(__file__).parent / "released"  # never regenerate these: a new format adds files of its own


def fill(desk):
    """A plan at rest, one in mid-search, and one with a replacement and an update still queued."""
    desk.put(chain(a=2, b=3) | {"start": "2027-01-04T06:00", "timezone": "Asia/Almaty"}, plan="горизонт 1")
    desk.work()
    desk.post(
        {"type": "finished", "activity": "a", "at": "2027-01-04T09:00"}, plan="горизонт 1", key="k", reporter="rig"
    )
    desk.post(lasts("nobody", 1), plan="горизонт 1")
    desk.put(chain(a=1), plan="queued")
    desk.put(BOOK, plan="searching")
    desk.post(lasts("2", 21), plan="searching")
    desk.work(Lane.REPLAN)
    desk.store.webhooks.add("горизонт 1", "http://receiver.invalid/never-sent-to")
    desk.put(chain(a=1, b=5), plan="queued")
    desk.post(lasts("a", 4), plan="queued")
    desk.store.tokens.create("rig", "report")


def assert_filled(desk):
    store, plan = desk.store, "горизонт 1"
    store.health.check()
    assert (desk.schedule(plan).finish, desk.summary(plan).slip) == ("2027-01-04T12:00:00+05:00", 1)
    assert [(entry.reporter, entry.state) for entry in store.writes.page(plan)[0][1:]] == [
        ("rig", "accepted"),
        (None, "rejected"),
    ]
    assert [point.revision for point in store.schedules.history(plan)] == [1, 2]
    assert store.schedules.at(plan, 1).schedule().finish == "2027-01-04T11:00:00+05:00"
    assert ([token.name for token in store.tokens.all()], len(store.webhooks.of_plan(plan))) == (["rig"], 1)

    desk.post(lasts("b", 4), plan=plan)
    desk.work(Lane.REPLAN, Lane.SEARCH)
    assert (desk.schedule(plan).revision, desk.schedule(plan).finish) == (3, "2027-01-04T13:00:00+05:00")
    assert (desk.schedule("queued").revision, desk.schedule("queued").finish) == (3, 9)
    assert (desk.schedule("searching").final, desk.schedule("searching").finish) == (True, 68)


@pytest.fixture
def backup(desk, tmp_path):
    fill(desk)
    assert desk.store.backups.save(tmp_path / "backup.gz") == 3
    return tmp_path / "backup.gz"


def test_a_restored_service_goes_on_where_the_backup_was_made(desk, backup, open_desk):
    restored = open_desk()
    assert restored.store.backups.restore(backup) == 3
    assert restored.store.plans.summaries() == desk.store.plans.summaries()
    retry = restored.post(
        *desk.store.writes.page("горизонт 1")[0][1].updates, plan="горизонт 1", key="k", reporter="rig"
    )
    assert (retry.state, retry.revision) == ("done", 2)
    assert_filled(restored)
    assert backup.stat().st_mode & 0o077 == 0


def test_a_plan_that_is_there_is_replaced_only_when_asked_and_a_revoked_token_stays_revoked(desk, backup):
    desk.store.tokens.create("planner", "plan")
    desk.store.tokens.revoke("rig")
    desk.work(Lane.REPLAN)
    with pytest.raises(BadBackup, match="--replace"):
        desk.store.backups.restore(backup)
    assert desk.schedule("queued").revision == 3
    desk.store.backups.restore(backup, replace=True)
    assert (desk.schedule("queued").revision, desk.store.health.check().queued) == (1, 2)
    assert [token.name for token in desk.store.tokens.all()] == ["planner"]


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
def test_a_damaged_backup_restores_nothing(backup, open_desk, damage, complaint):
    backup.write_bytes(damage(backup.read_bytes()))
    store = open_desk().store
    with pytest.raises(BadBackup, match=complaint):
        store.backups.restore(backup)
    assert store.redis.keys() == []


def test_a_newer_format_is_refused_in_a_backup_a_store_and_a_plan(desk, backup):
    backup.write_bytes(gzip.decompress(backup.read_bytes()).replace(b'"format":%d' % FORMAT, b'"format":99', 1))
    desk.store.redis.set(keys.FORMAT, 99)
    desk.store.redis.set(keys.of_plan("queued").plan, compress(b'{"format":99,"plan":{}}'))
    store = desk.store
    for step in (lambda: store.backups.restore(backup), store.health.check, lambda: store.plans.current("queued")):
        with pytest.raises(NewerFormat, match="format 99, from a later release"):
            step()


@pytest.mark.parametrize("path", sorted(RELEASED.glob("backup-*.jsonl")), ids=lambda path: path.stem)
def test_a_backup_from_each_released_format_opens(desk, path):
    desk.store.backups.restore(path)
    assert_filled(desk)


@pytest.mark.parametrize("path", sorted(RELEASED.glob("redis-*.jsonl")), ids=lambda path: path.stem)
def test_the_keys_of_each_released_format_open(desk, path):
    """Each line is a Redis command. A word in a list is base64."""
    for line in path.read_text("utf-8").splitlines():
        words = (base64.b64decode(word[0]) if isinstance(word, list) else word for word in json.loads(line))
        desk.store.redis.execute_command(*words)
    assert_filled(desk)


def test_todays_format_is_among_the_released():
    assert {path.name for path in RELEASED.iterdir()} >= {f"backup-{FORMAT}.jsonl", f"redis-{FORMAT}.jsonl"}
