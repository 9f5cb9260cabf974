import socket
from contextlib import ExitStack, closing

import pytest

from majorant import limits
from tests.acceptance.api.plans import RIG, lasting
from tests.http_calls import Answer
from tests.service import eventually


def activities(*texts):
    return b'{"activities": [%s]}' % b", ".join(texts)


@pytest.mark.parametrize(
    ("body", "refusal"),
    [
        (b"", (400, "format")),
        (b'{"activities": [', (400, "syntax")),
        (b"\x89PNG\r\n\x1a\n" + bytes(64), (400, "format")),
        (activities(b'{"id": "a", "duration": NaN}'), (400, "syntax")),
        (activities(b'{"id": "a", "duration": 1e999}'), (400, "syntax")),
        (activities(b'{"id": "a", "duration": 1, "duration": 2}'), (400, "syntax")),
        (activities(b'{"id": "a", "duration": -1}'), (422, "value")),
        (activities(b'{"id": "a", "duration": 1e20}'), (422, "limit")),
        (activities(b'{"id": "a", "duration": 1}', b'{"id": "a", "duration": 1}'), (422, "duplicate_id")),
        (activities(b'{"id": "a", "durration": 1}'), (422, "unknown_field", "missing_field")),
        (b'{"meta": ' + b"[" * 100_000, (422, "limit")),
    ],
    ids=lambda value: str(value)[:48],
)
def test_a_malformed_plan_is_refused_at_once(api, path, body, refusal):
    assert api.put(path, body).refusal == refusal
    assert api.get(path).refusal == (404, "no_plan")


def test_a_table_that_curl_flattened_is_told_so(api, path):
    answer = api.put(path, b"id,durationa,1b,2", content_type="application/x-www-form-urlencoded")
    assert (answer.status, "--data-binary" in answer.json["problems"][-1]["message"]) == (400, True)


def test_malformed_updates_are_refused_at_once(api, rig):
    assert api.post(f"{rig}/updates", {"type": "stated"}).refusal == (422, "value")
    assert api.post(f"{rig}/updates", lasting("a", -1)).refusal == (422, "value")
    assert api.post(f"{rig}/updates", [{"type": "clock"}] * (limits.UPDATES_PER_LIST + 1)).refusal == (422, "limit")
    assert api.get(f"{rig}/schedule").headers["Majorant-Pending"] == "0"


@pytest.mark.parametrize("id", ["a%2Fb", "a%2fupdates", "a%5Cb", "%20a", "a%00", "a%0Ab", "%FF", "%2E%2E", "a" * 101])
def test_an_id_that_a_url_or_a_log_could_not_carry_is_refused_by_name(api, id):
    assert api.put(f"/v1/plans/{id}", RIG).refusal == (422, "plan_id")


@pytest.mark.parametrize("query", ["wait=soon", "wait=-1", "wait=nan", "timezon=UTC"])
def test_a_bad_parameter_stops_a_write(api, path, query):
    assert api.put(f"{path}?{query}", RIG).refusal == (400, "parameter")
    assert api.get(path).refusal == (404, "no_plan")


def test_mistakes_of_http_are_problem_documents_too(api, path):
    assert api.get("/v2/plans").refusal == (404, "no_route")
    assert api.get("/v1/jobs/none").refusal == (404, "no_job")
    assert api.get(f"/v1/plans?{'a' * 5000}").refusal == (414, "request")
    assert api.get("/v1/plans", cookie="a" * 10_000).refusal == (431, "request")
    wrong_method = api.post(path, RIG)
    assert wrong_method.refusal == (405, "method")
    assert "PUT" in wrong_method.headers["Allow"]


def test_a_body_past_the_limit_is_refused_before_it_is_sent(api, path):
    assert api.put(path, None, content_length=str(limits.FILE_BYTES + 1)).refusal == (413, "limit")


def test_a_chunked_body_is_read_whole_and_refused_once_it_passes_the_limit(api, rig):
    def post(path, chunks):
        with closing(api.connection()) as connection:
            connection.request("POST", path, iter(chunks))
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())

    assert post(f"{rig}/updates", [b'{"type": ', b'"clock"}']).status == 202
    assert post(f"{rig}/webhooks", [b" " * 2**10] * 17).refusal == (413, "limit")


def test_a_table_that_is_cut_off_on_its_way_is_not_taken_for_a_smaller_plan(api, path):
    with closing(api.connection()) as connection:
        connection.request("PUT", path, b"id,duration\na,1\n", {"Content-Length": "1000"})
        connection.sock.shutdown(socket.SHUT_WR)
        assert connection.getresponse().status == 400
    assert api.get(path).refusal == (404, "no_plan")


def test_past_a_quota_the_answer_is_429_with_a_time_to_retry(start_lone_api):
    api = start_lone_api(stream_limit=2, queue_limit=3, rate_limit=6)
    api.put("/v1/plans/p", RIG)

    with ExitStack() as stack:
        for _ in range(2):
            stack.enter_context(api.stream("/v1/plans/p"))
        assert api.get("/v1/plans/p/stream").refusal == (429, "busy")
    eventually(lambda: api.call("HEAD", "/v1/plans/p/stream").status == 200)

    answers = [api.post("/v1/plans/p/updates", lasting("a", 1)) for _ in range(30)]
    assert [answer.status for answer in answers[:2]] == [202, 202]
    assert answers[2].refusal == (429, "queue_full")
    assert answers[-1].refusal == (429, "rate")
    assert all(int(answer.headers["Retry-After"]) >= 1 for answer in answers[2:])
    assert api.get("/v1/plans").status == 200
