"""The way out of each kind of harm to the embedded server's folder, and the backups that `serve` keeps."""

import json
import shutil

import pytest
from click.testing import CliRunner

from majorant_cli.hosting import preflight
from majorant_cli.hosting.data_folder import DataFolder
from majorant_cli.main import main
from majorant_cli.store_access import opened_store
from majorant_store.backup_file import PlanRecord, read_backup
from majorant_store.records import Origin
from majorant_store.settings import Settings
from tests.service import Service, eventually
from tests.shops import chain


def majorant(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def put(store, plan):
    store.writes.put_plan(plan, json.dumps(chain(a=1)).encode(), Origin("r"))


def plans_in(backup):
    return [record.id for record in read_backup(backup) if isinstance(record, PlanRecord)]


def contents(folder):
    return {path: path.is_file() and (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """The plan "early" is in the snapshot, and "late" and "later" in the writes since."""
    data = tmp_path_factory.mktemp("sound")
    with opened_store(Settings(data=data)) as store:
        put(store, "early")
        store.redis.bgrewriteaof()
        eventually(lambda: [path.name for path in data.rglob("*.aof.1.*")] == [])
        put(store, "late")
        put(store, "later")
    return data


@pytest.fixture
def data(sound, tmp_path):
    return shutil.copytree(sound, tmp_path / "data")


def file(data, ending):
    (found,) = data.glob(f"redis/*/*{ending}")
    return found


def spoil_the_last_plan(data):
    writes = file(data, "incr.aof").read_bytes()
    at = writes.rindex(b"*", 0, writes.index(b"majorant:head:later"))
    file(data, "incr.aof").write_bytes(writes[:at] + bytes(64) + writes[at + 64 :])


def keep_the_manifests_first_line(data):
    file(data, "manifest").write_text(file(data, "manifest").read_text().splitlines(keepends=True)[0])


@pytest.mark.parametrize(
    ("harm", "left"),
    [
        (spoil_the_last_plan, ["early", "late"]),
        (lambda data: file(data, "manifest").unlink(), ["early", "late", "later"]),
        (lambda data: file(data, "manifest").write_text(""), ["early", "late", "later"]),
        (lambda data: file(data, "manifest").write_bytes(bytes(40)), ["early", "late", "later"]),
        (keep_the_manifests_first_line, ["early", "late", "later"]),
        (lambda data: file(data, "incr.aof").unlink(), ["early"]),
    ],
)
def test_damage_stops_a_backup_and_a_start_with_the_command_that_mends_it(data, tmp_path, harm, left):
    harm(data)
    damaged = {path.name: path.read_bytes() for path in data.glob("redis/*/*")}
    for refused in (majorant("backup", tmp_path / "b", "--data", data), majorant("token", "list", "--data", data)):
        assert (refused.exit_code, f"`majorant repair --data {data}`" in refused.stderr) == (1, True), refused.output
    assert not (tmp_path / "b").exists()

    assert "The data opens again" in majorant("repair", "--data", data).output
    assert {path.name: path.read_bytes() for path in data.glob("damaged-*/*/*")} == damaged
    majorant("backup", tmp_path / "b", "--data", data)
    assert plans_in(tmp_path / "b") == left


@pytest.mark.parametrize("kept_bytes", [None, 0, 99])
def test_a_lost_snapshot_is_not_passed_off_as_repaired(data, kept_bytes):
    snapshot = file(data, "base.rdb")
    snapshot.unlink() if kept_bytes is None else snapshot.write_bytes(snapshot.read_bytes()[:kept_bytes])
    result = majorant("repair", "--data", data)
    assert (result.exit_code, "majorant restore" in result.stderr) == (1, True), result.output


def test_sound_data_is_left_alone(data):
    assert "Nothing was changed" in majorant("repair", "--data", data).output
    assert list(data.glob("damaged-*")) == []


def test_a_backup_of_a_stopped_service_writes_nothing_in_its_folder_so_that_may_be_full_or_read_only(data, tmp_path):
    before = contents(data)
    assert "Saved 3 plans" in majorant("backup", tmp_path / "b", "--data", data).output
    assert contents(data) == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b", "data"]


def test_a_backup_is_made_while_a_service_holds_the_folder_and_its_redis_is_down(data, tmp_path, monkeypatch):
    monkeypatch.setattr(preflight, "REDIS_PATIENCE_SECONDS", 0)
    folder = DataFolder(data)
    with folder.claimed():
        folder.redis_url.write_text(f"unix://{folder.run}/redis.sock")
        assert "Saved 3 plans" in majorant("backup", tmp_path / "b", "--data", data).output


def test_serve_keeps_its_last_backups_and_nobody_elses_files_are_touched(data, tmp_path):
    folder = tmp_path / "backups"
    folder.mkdir()
    old = [folder / f"majorant-2020010{day}T030000Z.jsonl.gz" for day in (1, 2, 3)]
    for path in (*old, folder / "before-the-upgrade.jsonl.gz"):
        path.touch()
    with Service(tmp_path, "--backups", folder, redis="", workers=0, backup_hours=1e-4, kept_backups=2):
        eventually(lambda: not old[1].exists())
    *_, newest = sorted(folder.glob("majorant-*"))
    assert (old[0].exists(), (folder / "before-the-upgrade.jsonl.gz").exists()) == (False, True)
    assert (len(list(folder.glob("majorant-*"))), plans_in(newest)) == (2, ["early", "late", "later"])
