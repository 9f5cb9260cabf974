"""Has a release write a data folder and a backup, for the upgrade tests, and notes what it served from them.

python -m tests.acceptance.service.recording COMMIT FORMAT
"""

import gzip
import json
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from majorant.examples import mine, workshop
from tests.http_calls import Api
from tests.service import MAJORANT, Service
from tests.shops import BOOK, lasts

RELEASED = Path(__file__).parent / "released"
PLANS = ("mine", "workshop", "book")
HOOK = "http://127.0.0.1:9/never-sent-to"


def served(api):
    """All that the API says of the plans."""
    paths = ["/v1/plans", "/v1/plans/book/webhooks", "/v1/plans/mine/schedule?revision=2"]
    paths += [f"/v1/plans/{plan}{part}" for plan in PLANS for part in ("", "/schedule", "/updates", "/revisions")]
    answers = {path: api.get(path) for path in paths}
    assert {answer.status for answer in answers.values()} == {200}
    return {path: answer.json for path, answer in answers.items()}


def live_through_a_day(api):
    """Every type of update, a rejected one, a retry's key and a replaced plan."""
    path, plan = "/v1/plans/mine", mine(40)
    rows = sorted(api.submit(path, plan)["activities"], key=lambda row: row["start"])
    first, second, third, last = (*rows[:3], rows[-1])
    for updates in (
        [{"type": "started", "activity": first["id"], "at": first["start"]}],
        [{"type": "finished", "activity": first["id"], "at": first["finish"]}],
        [{"type": "progress", "activity": second["id"], "remaining": 3}],
        [{"type": "started", "activity": third["id"]}, {"type": "retracted", "activity": third["id"]}],
        [{"type": "down", "resource": "charger-1"}, {"type": "clock", "at": rows[10]["finish"]}],
        [{"type": "up", "resource": "charger-1"}, {"type": "pinned", "activity": last["id"], "start": last["finish"]}],
        [{"type": "added", "activity": {"id": "survey", "duration": "90m"}, "before": [last["id"]]}],
        [{"type": "linked", "from": first["id"], "to": "survey", "link": "SS", "lag": 2}],
        [{"type": "removed", "activity": rows[20]["id"]}],
    ):
        api.report(path, updates)
    api.submit("/v1/plans/workshop", workshop(3))
    api.report("/v1/plans/workshop", {"type": "finished", "activity": "101-saw", "at": "2027-02-01T08:00"})
    api.submit("/v1/plans/workshop", workshop(4))
    api.submit("/v1/plans/book", BOOK)
    assert api.post("/v1/plans/book/updates?wait=120", lasts("2", 21), idempotency_key="kept").status == 200
    assert api.post("/v1/plans/book/updates?wait=120", lasts("nobody", 1)).status == 422
    for plan in PLANS:
        api.final(f"/v1/plans/{plan}")
    assert api.post("/v1/plans/book/webhooks", {"url": HOOK}).status == 201


def record(commit, version):
    with TemporaryDirectory() as folder:
        service = Service(Path(folder), release=commit, redis="", time_limit=0.5, webhook_allow="127.0.0.1")
        with service:
            live_through_a_day(api := Api(service.url))
            (RELEASED / f"served-{version}.json.gz").write_bytes(gzip.compress(json.dumps(served(api)).encode()))
            backup = RELEASED / f"backup-{version}.jsonl.gz"
            subprocess.run([*MAJORANT, "backup", backup], env=service.environment, check=True)
        with tarfile.open(RELEASED / f"data-{version}.tar.gz", "w:gz") as files:
            files.add(service.data / "redis", "redis")


if __name__ == "__main__":
    record(*sys.argv[1:])
