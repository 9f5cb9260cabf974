import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

from majorant.client import Client
from majorant_api.server import GRACE_SECONDS
from tests.acceptance.api.plans import RIG, lasting
from tests.service import eventually


def test_while_redis_is_away_the_answer_is_503_and_clients_and_streams_ride_it_out(start_lone_api):
    api = start_lone_api()
    assert api.put("/v1/plans/p?wait=0.05", RIG).status == 202
    streams = ExitStack()
    events = streams.enter_context(api.stream("/v1/plans/p"))
    api.redis.stop()

    for answer in (api.get("/readyz"), api.get("/v1/plans/p/schedule"), api.post("/v1/plans/p/updates", [])):
        assert answer.refusal == (503, "unavailable")
        assert answer.headers["Retry-After"] == "1"
    assert api.get("/healthz").status == api.get("/").status == 200
    assert b"majorant_redis_up 0" in api.get("/metrics").body

    comeback = threading.Timer(0.2, api.redis.start)
    comeback.start()
    receipt = Client(api.url, patience=120).report("p", lasting("a", 2), wait=0)
    comeback.join()
    assert api.get(f"/v1/jobs/{receipt.job}").json["state"] == "queued"
    assert api.store.health.check().queued == 2
    with streams:
        api.call("DELETE", "/v1/plans/p")
        assert next(events).name == "deleted"


def test_held_replies_starve_nothing_and_a_stop_answers_them_all(start_lone_api):
    api = start_lone_api()
    api.put("/v1/plans/p", RIG)
    with ThreadPoolExecutor(100) as pool, ExitStack() as stack:
        held = [pool.submit(api.post, "/v1/plans/p/updates?wait=200", lasting("a", hours)) for hours in range(100)]
        events = stack.enter_context(api.stream("/v1/plans/p"))
        idle = stack.enter_context(closing(api.connection()))
        eventually(lambda: api.store.health.check().queued == 101)
        idle.request("GET", "/v1/plans")
        assert idle.getresponse().read() == b'{"plans":[]}'

        api.process.terminate()

        assert {answer.result().status for answer in held} == {202}
        assert list(events) == []
        assert api.process.wait(10 * GRACE_SECONDS) == 0
    assert '"level": "warning"' not in api.log.read_text()
    assert '"level": "error"' not in api.log.read_text()
