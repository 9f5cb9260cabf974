import json
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

import majorant
from majorant.document import read_plan
from tests.acceptance.api.plans import RIG, activity_in, lasting
from tests.cases.loader import CASES
from tests.http_calls import WAIT
from tests.locations import DATA, needs_data
from tests.service import eventually

TABLE = "id,duration,after,uses\naccess,1,,\na,3,access,rig\nafter-a,8,a,\nb,9,,rig\n"


@pytest.mark.parametrize("case", CASES, ids=str)
def test_each_case_gives_its_expected_values_over_http(api, path, case):
    if case.is_refused:
        answer = api.put(path + WAIT, case.plan)
        assert answer.status == 422
        case.check_refusal(answer.json["problems"])
        assert api.get(path).refusal == (404, "no_plan")
        return
    api.submit(path, case.plan)
    for update in case.updates:
        api.final(path)
        api.report(path, update)
    if case.then_put:
        api.submit(path, case.then_put)
    case.check(api.final(path))


@needs_data
def test_ta21_is_resequenced_when_a_critical_activity_takes_twice_as_long(api, path):
    api.submit(path, (DATA / "benchmarks" / "jobshop" / "ta21.txt").read_bytes())
    before = api.final(path)
    slow = max((each for each in before["activities"] if each["critical"]), key=lambda a: a["finish"] - a["start"])
    doubled = 2 * (slow["finish"] - slow["start"])

    repaired = api.report(path, lasting(slow["id"], doubled))
    after = api.final(path)

    assert after["revision"] == repaired["revision"] == 2
    assert after["finish"] < after["changes"]["finish_in_old_order"]
    assert after["sequences"] != before["sequences"]
    assert activity_in(after, slow["id"])["finish"] - activity_in(after, slow["id"])["start"] == doubled
    assert not majorant.verify(read_plan(api.get(path).json), majorant.Schedule.from_json(json.dumps(after)))


def test_a_write_is_acknowledged_with_a_job_that_can_be_followed(api, path, plan_id):
    answer = api.put(path, RIG)

    assert answer.status == 202
    assert answer.headers["Location"] == f"/v1/jobs/{answer.json['job']}"
    job = eventually(lambda: (job := api.get(answer.headers["Location"]).json)["state"] == "done" and job)
    assert job == {"id": answer.json["job"], "plan": plan_id, "state": "done", "revision": 1, "problems": []}


def test_a_longer_duration_changes_the_order_and_says_why(api, rig):
    api.report(rig, lasting("access", 9))
    schedule = api.final(rig)

    assert schedule["sequences"]["rig"] == ["b", "a"]
    changes = schedule["changes"]
    assert (changes["previous_finish"], changes["saved"], changes["reordered"]) == (13, 1, ["rig"])
    assert changes["causes"] == [{"type": "duration", "activity": "access"}]
    assert activity_in(schedule, "after-a")["held_by"] == {"kind": "link", "activity": "a"}


def test_an_update_that_changes_nothing_moves_nothing(api, rig):
    before = api.final(rig)
    api.report(rig, lasting("a", 3))
    assert api.final(rig)["activities"] == before["activities"]


def test_a_rejected_list_changes_nothing_and_blocks_nothing(api, rig):
    closes_a_cycle = {"type": "linked", "from": "after-a", "to": "access"}

    answer = api.post(f"{rig}/updates{WAIT}", [lasting("b", 50), closes_a_cycle])

    assert answer.refusal == (422, "cycle")
    assert api.get(answer.headers["Location"]).json["state"] == "rejected"
    schedule = api.report(rig, {"type": "clock", "at": 0})
    assert (schedule["revision"], schedule["finish"]) == (2, 13)


def test_retries_that_race_under_one_key_count_once(api, rig):
    added = {"type": "added", "activity": {"id": "c", "duration": 1}}
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: api.post(f"{rig}/updates{WAIT}", added, idempotency_key="k"), range(6)))

    assert {(answer.status, answer.json["revision"]) for answer in answers} == {(200, 2)}
    assert len({answer.headers["Location"] for answer in answers}) == 1
    assert len(api.get(f"{rig}/updates").json["updates"]) == 1


def test_a_key_cannot_be_used_again_for_another_body(api, rig):
    assert api.post(f"{rig}/updates", lasting("a", 4), idempotency_key="k").status == 202
    assert api.post(f"{rig}/updates", lasting("a", 5), idempotency_key="k").refusal == (422, "idempotency_key_reused")


def test_reports_that_arrive_out_of_order_count_by_their_time(api, rig):
    api.report(rig, {"type": "finished", "activity": "access", "at": 4})
    access = activity_in(api.report(rig, {"type": "started", "activity": "access", "at": 2}), "access")
    assert (access["start"], access["finish"], access["state"]) == (2, 4, "finished")


def test_a_replaced_plan_keeps_the_progress_of_the_activities_that_remain(api, rig):
    api.report(rig, {"type": "finished", "activity": "access", "at": 2})
    schedule = api.submit(rig, {"activities": RIG["activities"][:2]})
    assert [(each["state"], each["finish"]) for each in schedule["activities"]] == [("finished", 2), ("planned", 5)]


def test_a_wall_clock_plan_replans_by_itself_when_a_start_is_missed(api, path):
    plan = {"start": "2020-01-01T00:00", "clock": "wall", "activities": [{"id": "a", "duration": "1s"}]}
    first = api.submit(path, plan)

    later = eventually(lambda: (schedule := api.get(f"{path}/schedule").json)["revision"] > 1 and schedule)

    assert later["activities"][0]["start"] > first["activities"][0]["start"]
    api.call("DELETE", path)


def test_a_what_if_answers_beside_the_schedule_and_changes_nothing(api, rig):
    tag = api.get(f"{rig}/schedule").headers["ETag"]

    answer = api.post(f"{rig}/what-if{WAIT}", [lasting("access", 9)])

    assert (answer.status, answer.json["finish"], answer.json["changes"]["previous_finish"]) == (200, 20, 13)
    assert api.get(f"{answer.headers['Location']}/schedule").body == answer.body
    assert api.get(f"{rig}/schedule").headers["ETag"] == tag
    assert api.get(f"{rig}/updates").json["updates"] == []
    assert api.post(f"{rig}/what-if{WAIT}", lasting("nothing", 9)).refusal == (422, "unknown_activity")


@pytest.mark.parametrize("media_type", ["application/x-www-form-urlencoded", "application/json", "text/csv"])
def test_a_file_is_recognised_by_content_whatever_its_content_type(api, path, media_type):
    answer = api.put(path + WAIT, TABLE.encode("utf-16"), content_type=media_type)
    assert [activity["id"] for activity in answer.json["activities"]] == ["access", "a", "after-a", "b"]


def test_a_file_may_come_in_a_form(api, path):
    form = f'--edge\r\nContent-Disposition: form-data; name="file"; filename="p.csv"\r\n\r\n{TABLE}\r\n--edge--\r\n'
    answer = api.put(path + WAIT, form.encode(), content_type="multipart/form-data; boundary=edge")
    assert len(answer.json["activities"]) == 4


def test_reading_options_are_query_parameters(api, path):
    answer = api.put(f"{path}{WAIT}&start=2027-01-04T06:00&timezone=Asia/Almaty&unit=minutes", b"id,duration\na,90\n")
    assert answer.json["finish"] == "2027-01-04T07:30:00+05:00"


def test_updates_may_come_as_a_table(api, rig):
    schedule = api.report(rig, b"type;activity;at\nstarted;access;0\nfinished;access;2\n")
    assert activity_in(schedule, "access")["finish"] == 2


@pytest.mark.parametrize("name", ["Горизонт 1040", "a:b?c#d%2F", "50%", "..."])
def test_an_odd_id_is_kept_as_it_is(api, plan_id, name):
    path = f"/v1/plans/{quote(plan_id + name, safe='')}"
    assert api.submit(path, RIG)["plan"] == plan_id + name
    assert plan_id + name in [plan["id"] for plan in api.get("/v1/plans").json["plans"]]


def test_a_letter_names_the_same_plan_composed_or_not(api, path):
    api.submit(path + quote("й"), RIG)
    assert api.get(path + quote("и\N{COMBINING BREVE}")).status == 200


def test_a_deleted_plan_is_gone_and_its_successor_has_other_tags(api, rig):
    tag = api.get(f"{rig}/schedule").headers["ETag"]

    assert api.call("DELETE", rig).status == 204

    for part in ("", "/schedule", "/updates", "/revisions", "/stream", "/closed", "/explanation", "/webhooks"):
        assert api.get(rig + part, if_none_match=tag).refusal == (404, "no_plan")
    assert api.post(f"{rig}/updates", lasting("a", 1)).refusal == (404, "no_plan")
    api.submit(rig, RIG)
    assert api.get(f"{rig}/schedule", if_none_match=tag).status == 200
