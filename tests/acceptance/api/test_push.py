import base64
import hmac
import json
import select
import socket
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, HTTPServer

from tests.acceptance.api.plans import RIG, lasting
from tests.service import PATIENCE_SECONDS, eventually


def revisions_up_to(last, events):
    seen = []
    for event in events:
        seen.append(json.loads(event.data)["revision"])
        if seen[-1] == last:
            return list(dict.fromkeys(seen))
    raise AssertionError(f"the stream ended after {seen}")


def test_a_stream_opens_with_the_schedule_and_ends_with_the_plan(api, rig):
    with api.stream(rig) as events:
        assert next(events).data == api.get(f"{rig}/schedule").body
        api.report(rig, lasting("b", 20))
        assert revisions_up_to(2, events) == [2]
        api.call("DELETE", rig)
        assert [event.name for event in events][-1] == "deleted"


def test_a_stream_resumes_with_the_revisions_that_were_missed(api, rig):
    with api.stream(rig) as events:
        seen = next(events).id
    for hours in (20, 21, 22):
        api.report(rig, lasting("b", hours))

    with api.stream(rig, last_event_id=seen) as events:
        assert revisions_up_to(4, events) == [2, 3, 4]
    with api.stream(rig, last_event_id="nonsense") as events:
        assert revisions_up_to(4, events) == [4]


def test_200_open_streams_all_hear_of_an_update_and_starve_nothing(api, rig):
    with ExitStack() as stack:
        streams = [stack.enter_context(api.stream(rig)) for _ in range(200)]

        assert api.get(f"{rig}/schedule").status == 200
        assert api.report(rig, lasting("b", 20))["revision"] == 2

        assert all(revisions_up_to(2, events) == [1, 2] for events in streams)


def test_a_webhook_gets_signed_schedules_and_shows_its_state(api, rig):
    received = []

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Receiver) as receiver:
        receiver.timeout = PATIENCE_SECONDS
        made = api.post(f"{rig}/webhooks", {"url": f"http://127.0.0.1:{receiver.server_port}/in"})
        api.post(f"{rig}/updates", lasting("b", 20), x_request_id="report-1")
        receiver.handle_request()

    ((headers, body),) = received
    key = base64.b64decode(made.json["secret"].removeprefix("whsec_"))
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    assert headers["webhook-signature"] == "v1," + base64.b64encode(hmac.digest(key, signed, "sha256")).decode()
    assert (json.loads(body)["data"]["revision"], json.loads(body)["request_ids"]) == (2, ["report-1"])
    webhook = made.headers["Location"]
    assert eventually(lambda: api.get(webhook).json["delivered_revision"]) == 2
    assert b"whsec_" not in api.get(f"{rig}/webhooks").body + api.get(webhook).body
    assert api.call("DELETE", webhook).status == 204
    assert api.get(webhook).refusal == (404, "no_webhook")


def test_a_target_off_the_allow_list_is_refused_without_a_connection(start_lone_api):
    with socket.create_server(("127.0.0.1", 0)) as allowed, socket.create_server(("127.0.0.1", 0)) as other:
        good, bad = (f"127.0.0.1:{listener.getsockname()[1]}" for listener in (allowed, other))
        api = start_lone_api(webhook_allow=good)
        api.put("/v1/plans/p", RIG)

        def subscribe(body):
            return api.post("/v1/plans/p/webhooks", body)

        assert subscribe({"url": f"http://{bad}/"}).refusal == (422, "webhook_not_allowed")
        assert subscribe({"url": f"http://{good}@{bad}/"}).refusal == (422, "webhook_url")
        assert subscribe({"url": f"ftp://{good}/"}).refusal == (422, "webhook_url")
        assert subscribe({"address": f"http://{good}/"}).refusal == (422, "value")
        assert subscribe({"url": f"http://{good}/", "payload": "all"}).refusal == (422, "value")
        assert api.get("/v1/plans/p/webhooks").json == {"webhooks": []}
        assert subscribe({"url": f"http://{good}/"}).status == 201
        assert select.select([allowed, other], [], [], 0)[0] == []
