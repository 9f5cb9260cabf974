"""Today's service on the data folders and backups that releases wrote. See `recording.py`."""

import gzip
import json
import subprocess
import tarfile

import pytest

import majorant
from tests.acceptance.service.recording import PLANS, RELEASED, served
from tests.http_calls import WAIT, Api
from tests.service import MAJORANT, Service
from tests.shops import lasts

HOOKS = "/v1/plans/book/webhooks"
VERSIONS = sorted(path.name.removeprefix("data-").partition(".")[0] for path in RELEASED.glob("data-*"))


def from_the_data_folder(service, version):
    with tarfile.open(RELEASED / f"data-{version}.tar.gz") as files:
        files.extractall(service.data, filter="data")


def from_the_backup(service, version):
    restore = [*MAJORANT, "restore", RELEASED / f"backup-{version}.jsonl.gz"]
    subprocess.run(restore, env=service.environment, check=True, capture_output=True)


def without_uploads(answers):
    """The log of format 1's release had no rows for them."""
    logs = {
        path: {"updates": [row for row in log["updates"] if row["type"] != "plan"], "next": log["next"]}
        for path, log in answers.items()
        if path.endswith("/updates")
    }
    return answers | logs


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("fill", [from_the_data_folder, from_the_backup])
def test_what_a_release_stored_is_served_as_it_was_and_takes_new_reports(tmp_path, fill, version):
    service = Service(tmp_path, redis="", time_limit=0, warm_up=False)
    api = Api(service.url)
    fill(service, version)
    before = json.loads(gzip.decompress((RELEASED / f"served-{version}.json.gz").read_bytes()))
    before[HOOKS]["webhooks"] = [{"payload": "schedule"} | each for each in before[HOOKS]["webhooks"]]
    with service:
        assert without_uploads(served(api)) == without_uploads(before)
        for plan in PLANS:
            path = f"/v1/plans/{plan}"
            document, old = before[path], before[f"{path}/schedule"]
            last = max(old["activities"], key=lambda row: row["start"])["id"]
            new = api.report(path, lasts(last, 30))
            assert new["revision"] == old["revision"] + 1
            assert [row["state"] for row in new["activities"]] == [row["state"] for row in old["activities"]]
            current = api.get(path).json
            assert majorant.verify(current, majorant.Schedule.from_json(json.dumps(api.final(path)))) == []
            assert [each for each in current["activities"] if each["id"] != last] == [
                each for each in document["activities"] if each["id"] != last
            ]
            assert service.store.plans.without(plan, [new["revision"]]) == majorant.document.read_plan(document)
            assert api.post(f"{path}/undo{WAIT}", None).json["activities"] == old["activities"]
        assert api.call("DELETE", f"{HOOKS}/{before[HOOKS]['webhooks'][0]['id']}").status == 204
        migrated = served(api)
    with service:
        assert served(api) == migrated
