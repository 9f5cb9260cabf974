import gzip

import pytest
from prometheus_client.parser import text_string_to_metric_families

from majorant.examples import EXAMPLES
from majorant.formats import EXPORTS
from tests.acceptance.api.plans import DAY_SHIFTS, lasting
from tests.http_calls import WAIT
from tests.service import eventually


def test_a_poll_gets_304_until_the_schedule_changes(api, rig):
    tag = api.get(f"{rig}/schedule").headers["ETag"]
    for known in (tag, f"W/{tag}", f'"other", {tag}'):
        unchanged = api.get(f"{rig}/schedule", if_none_match=known)
        assert (unchanged.status, unchanged.body, unchanged.headers["ETag"]) == (304, b"", tag)

    for revision in range(2, 12):
        api.report(rig, lasting("b", 20 + revision))
        changed = api.get(f"{rig}/schedule", if_none_match=tag)
        assert (changed.status, changed.json["revision"]) == (200, revision)
        tag = changed.headers["ETag"]


def test_a_schedule_is_compressed_only_for_those_who_ask(api, rig):
    packed = api.get(f"{rig}/schedule", accept_encoding="gzip, br")
    assert gzip.decompress(packed.body) == api.get(f"{rig}/schedule", accept_encoding="gzip;q=0").body


def test_earlier_revisions_can_be_read_back(api, rig, plan_id):
    api.report(rig, lasting("access", 9))
    api.final(rig)

    assert api.get(f"{rig}/schedule?revision=1").json["finish"] == 13
    assert api.get(f"{rig}/schedule?revision=3").refusal == (404, "no_revision")
    assert api.get(f"{rig}/schedule?revision=1&format=csv").refusal == (400, "parameter")
    revisions = api.get(f"{rig}/revisions").json["revisions"]
    assert [(each["revision"], each["finish"]) for each in revisions] == [(1, 13), (2, 20)]
    (listed,) = (plan for plan in api.get("/v1/plans").json["plans"] if plan["id"] == plan_id)
    assert (listed["name"], listed["finish"], listed["slip"]) == ("One rig", 20, 7)


def test_a_plan_reads_back_with_its_updates_and_can_be_put_elsewhere(api, rig):
    old_tag = api.get(rig).headers["ETag"]
    assert api.get(rig, if_none_match=old_tag).status == 304
    api.report(rig, [lasting("b", 30), {"type": "started", "activity": "b", "at": 2}])

    plan = api.get(rig, if_none_match=old_tag)

    assert plan.headers["Majorant-Revision"] == "2"
    assert api.submit(f"{rig}-copy", plan.body)["finish"] == api.final(rig)["finish"] == 43


@pytest.mark.parametrize("order", ["oldest", "newest"])
def test_the_log_pages_through_every_accepted_update_once(api, rig, order):
    api.report(rig, [lasting("b", hours) for hours in range(1, 8)])
    api.post(f"{rig}/updates", lasting("nothing", 99))
    for hours in range(8, 50):
        api.post(f"{rig}/updates", lasting("b", hours))
    api.report(rig, lasting("b", 50))

    pages, cursor = [], ""
    while cursor is not None:
        page = api.get(f"{rig}/updates?limit=3&order={order}&cursor={cursor}").json
        pages.append([update["duration"] for update in page["updates"]])
        cursor = page["next"]

    expected = sorted(range(1, 51), reverse=order == "newest")
    assert pages == [expected[start : start + 3] for start in range(0, 50, 3)]
    assert [update["duration"] for update in api.get(f"{rig}/updates?order={order}").json["updates"]] == expected


def test_every_export_is_a_download_of_its_own_type(api, path, plan_id):
    api.submit(path, DAY_SHIFTS)
    for name, export in EXPORTS.items():
        if name == "xer":  # only for a plan that came as XER
            continue
        answer = api.get(f"{path}/schedule?format={name}")
        assert (answer.status, answer.headers["Content-Type"]) == (200, export.media_type)
        assert answer.headers.get_filename() == (None if name == "json" else plan_id + export.ending)
        if name in ("csv", "xlsx", "xml"):
            again = api.put(f"{path}-{name}{WAIT}&timezone=Asia/Almaty", answer.body)
            assert again.json["finish"] == "2027-01-05T14:00:00+05:00"
    assert api.get(f"{path}/schedule?format=pdf").refusal == (400, "format")


def test_closed_time_has_the_nights_and_the_breakdowns(api, path):
    api.submit(path, DAY_SHIFTS)
    api.report(path, {"type": "down", "resource": "jumbo", "at": "2027-01-04T08:00", "until": "2027-01-04T09:00"})

    closed = api.get(f"{path}/closed?to=2027-01-05T12:00").json["closed"]

    night = ["2027-01-04T18:00:00+05:00", "2027-01-05T06:00:00+05:00"]
    breakdown = ["2027-01-04T08:00:00+05:00", "2027-01-04T09:00:00+05:00"]
    assert closed == [
        {"plan": True, "calendars": ["days"], "resources": [], "spans": [night]},
        {"plan": False, "calendars": [], "resources": ["jumbo"], "spans": [breakdown]},
    ]
    decades = api.get(f"{path}/closed?to=2060-01-01").json
    assert len(decades["closed"][0]["spans"]) == 5000
    assert decades["to"] < "2050"
    assert api.get(f"{path}/closed?from=soon").refusal == (400, "option")


def test_the_books_example_is_offered_and_explained(api, path):
    assert [example["id"] for example in api.get("/v1/examples").json["examples"]] == list(EXAMPLES)
    api.submit(path, api.get("/v1/examples/book-table").body)

    (contour,) = api.get(f"{path}/explanation?contour=I").json["contours"]

    assert (contour["order"], contour["finish"]) == (["4", "2", "1", "3"], 67)
    assert api.get(f"{path}/explanation?contour=II").refusal == (422, "unknown_contour")


def test_pages_come_with_a_strict_policy_and_the_right_types(api):
    for page, media_type in {"/": "text/html", "/docs": "text/html", "/openapi.json": "application/json"}.items():
        answer = api.get(page)
        assert (answer.status, answer.headers.get_content_type()) == (200, media_type)
        assert answer.headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert api.get("/static/../app.py").status == 404


def test_requests_are_counted_by_route_and_never_by_path(api, rig):
    def not_modified():
        families = text_string_to_metric_families(api.get("/metrics").body.decode())
        samples = [sample for family in families for sample in family.samples if "route" in sample.labels]
        assert not any(rig in sample.labels["route"] for sample in samples)
        wanted = {"route": "/v1/plans/<plan_id>/schedule", "method": "GET", "status": "304"}
        return sum(sample.value for sample in samples if sample.labels == wanted)

    before = not_modified()
    for _ in range(3):
        api.get(f"{rig}/schedule", if_none_match="*")
    assert eventually(lambda: not_modified() - before >= 3)


def test_a_callers_request_id_follows_its_update_if_it_is_fit_for_a_log(api, rig):
    kept = api.post(f"{rig}/updates{WAIT}", lasting("b", 2), x_request_id="shift-7.report-12")
    replaced = api.post(f"{rig}/updates{WAIT}", lasting("b", 3), x_request_id='"><script>')

    logged = [update["request_id"] for update in api.get(f"{rig}/updates").json["updates"]]
    assert logged == [kept.headers["X-Request-ID"], replaced.headers["X-Request-ID"]]
    assert logged[0] == "shift-7.report-12"
    assert logged[1].isalnum()
