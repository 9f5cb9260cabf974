import io
import zipfile

import pytest

from majorant.client import Client
from majorant.formats import EXPORTS
from tests.stories import update, work

PLAN = {
    "start": "2027-01-04T00:00",
    "activities": [
        work("survey", 1, uses="rig"),
        work("drilling", 2, uses="rig", after="survey"),
        work("mucking", 2, uses="loader", after="drilling"),
        work("bolting", 2, uses="rig", after="mucking"),
    ],
}
IDS = [activity["id"] for activity in PLAN["activities"]]


@pytest.fixture
def schedule(api, path):
    """The path of a schedule whose survey has finished."""
    api.submit(path, PLAN)
    api.report(
        path,
        [update("finished", "survey", at="2027-01-04T01:00"), update("pinned", "mucking", start="2027-01-04T03:00")],
    )
    return f"{path}/schedule"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("state=open", ["drilling", "mucking", "bolting"]),
        ("resource=rig", ["survey", "drilling", "bolting"]),
        ("from=2027-01-04T03:00", ["mucking", "bolting"]),
        ("state=open&resource=rig&to=2027-01-04T05:00", ["drilling"]),
        ("from=2028-01-01", []),
    ],
)
def test_every_format_holds_just_the_part_that_was_asked_for(api, schedule, query, expected):
    part = api.get(f"{schedule}?{query}").json
    assert [activity["id"] for activity in part["activities"]] == expected
    assert {id for order in part["sequences"].values() for id in order} == set(expected)
    for format in EXPORTS.keys() - {"json", "xer"}:
        answer = api.get(f"{schedule}?{query}&format={format}")
        assert answer.status == 200, format
        body = answer.body
        if format == "xlsx":
            with zipfile.ZipFile(io.BytesIO(body)) as workbook:
                body = b"".join(map(workbook.read, workbook.namelist()))
        assert [id for id in IDS if id.encode() in body] == expected, format


def test_the_open_part_is_the_same_once_most_work_has_finished(service, api, path, plan_id, schedule):
    api.report(
        path, [update("finished", id, at=f"2027-01-04T0{hour}:00") for id, hour in (("drilling", 3), ("mucking", 5))]
    )
    api.final(path)
    client = Client(service.url)
    assert client.schedule(plan_id, state="open") == client.schedule(plan_id).open_part()
    assert [row.id for row in client.schedule(plan_id, 2, "loader", end="2027-01-05").activities] == ["mucking"]


def test_a_part_that_makes_no_sense_is_refused(api, schedule):
    assert api.get(f"{schedule}?state=done").refusal == (400, "parameter")
    assert api.get(f"{schedule}?resource=rigg").refusal == (422, "unknown_resource")
    assert api.get(f"{schedule}?from=soon").refusal == (400, "option")
    assert api.get(f"{schedule}?from=2027-02-01&to=2027-01-01").refusal == (400, "option")
