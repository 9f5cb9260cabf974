import json
import re
import socket
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from click.testing import CliRunner

from majorant import InputError
from majorant.client import Client, ServiceError, reads
from majorant.document import read_plan
from majorant.model.plan import HOUR
from majorant_api.openapi import openapi_document
from majorant_cli.main import main
from tests.acceptance.api.plans import RIG, lasting
from tests.locations import ROOT
from tests.receivers import Receiver


@pytest.fixture
def client(service):
    return Client(service.url)


@pytest.fixture
def majorant(service):
    def run(*arguments, input=None):
        return CliRunner().invoke(main, list(map(str, arguments)), input, {"MAJORANT_URL": service.url}, False)

    return run


@pytest.fixture
def lossy_proxy(api):
    """Passes every write on to the service, and loses the first two replies."""
    passed = []

    class Proxy(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            passed.append(answer := api.post(self.path, body, idempotency_key=self.headers["Idempotency-Key"]))
            if len(passed) > 1:
                self.send_response(answer.status)
                self.send_header("Location", answer.headers["Location"])
                self.send_header("Content-Length", str(len(answer.body)))
                self.end_headers()
                self.wfile.write(answer.body if len(passed) > 2 else answer.body[:20])

    with HTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, args=[0.01]).start()
        yield f"127.0.0.1:{proxy.server_port}", passed
        proxy.shutdown()


def test_the_client_takes_a_plan_from_submission_to_deletion(client, plan_id):
    name = f"Горизонт {plan_id}?"
    receipt = client.submit(name, read_plan(RIG))
    assert client.job(receipt.job)["revision"] == receipt.schedule.revision == 1
    schedules = client.watch(name)
    assert next(schedule for schedule in schedules if schedule.final).finish == 13

    assert client.what_if(name, lasting("access", 9)).finish == 20
    client.report(name, [lasting("access", 9)])

    assert next(schedule for schedule in schedules if schedule.final).finish == 20
    assert client.schedule(name, revision=1).finish == 13
    assert client.plan(name).activities["access"].duration == 9 * HOUR
    assert name in [plan["id"] for plan in client.plans()]
    assert b"after-a" in client.export(name, "csv")
    client.delete(name)
    assert list(schedules) == []


def test_the_client_reaches_every_route(service, client, plan_id, monkeypatch):
    monkeypatch.setattr(reads, "LOG_PAGE", 2)
    logged = len(service.events())
    client.submit(plan_id, client.example(client.examples()[0]["id"]))
    client.submit(plan_id, RIG)
    with Receiver() as receiver:
        made = client.add_webhook(plan_id, receiver.url, "next")
        assert [client.webhook(plan_id, each["id"])["payload"] for each in client.webhooks(plan_id)] == ["next"]
        client.remove_webhook(plan_id, made["id"])
    receipt = client.report(plan_id, [lasting("a", 2), lasting("b", 3), lasting("a", 4)])
    client.undo(plan_id)
    preview = client.preview(plan_id, lasting("a", 9))

    assert (client.job(receipt.job)["revision"], client.job_schedule(preview.job)) == (3, preview.schedule)
    assert [row["revision"] for row in client.log(plan_id, newest_first=True)] == [4, 3, 3, 3, 2]
    assert [point["revision"] for point in client.revisions(plan_id)] == [1, 2, 3, 4]
    assert next(client.watch(plan_id)).revision == client.schedule(plan_id).revision == 4
    assert client.closed_time(plan_id, end=timedelta(hours=5))["to"] == 5
    assert ("contours" in client.explanation(plan_id), "a" in client.plan(plan_id).activities) == (True, True)
    assert client.shift_sheet(plan_id)["shift"] == client.handover(plan_id)["shift"]
    assert client.resource_load(plan_id, end=4, step=timedelta(hours=2))["times"] == [0, 2, 4]
    assert (client.review(plan_id)["compliance"], client.why(plan_id, "a")["chain"][0]["activity"]) == (None, "a")
    assert client.quote(plan_id, {"type": "added", "activity": {"id": "new", "duration": 1}})["soonest"]["finish"] == 1
    assert client.remedies(plan_id)["finish"] == client.schedule(plan_id).finish
    assert (client.session()["role"], "activities" in client.plan_schema()["properties"]) == ("plan", True)
    assert (plan_id in client.metrics(), plan_id in [plan["id"] for plan in client.plans()]) == (True, True)
    assert (client.is_alive(), client.is_ready(), Client(f"{service.url}/astray").is_ready()) == (True, True, False)
    client.delete(plan_id)

    answered = [event for event in service.events()[logged:] if event["event"] == "request answered"]
    reached = {(event["method"].lower(), event["route"].replace("<", "{").replace(">", "}")) for event in answered}
    assert {(method, path) for path, methods in openapi_document()["paths"].items() for method in methods} <= reached


def test_the_client_takes_a_timedelta_for_any_length_of_time_and_a_datetime_for_any_moment(service, plan_id):
    client, start = Client(service.url, patience=timedelta(seconds=5)), datetime(2027, 1, 4, 6, tzinfo=UTC)
    plan = {"start": start, "activities": [{"id": "a", "duration": timedelta(hours=1)}]}
    client.submit(plan_id, plan, wait=timedelta(minutes=2))
    schedule = client.report(plan_id, lasting("a", timedelta(days=1, minutes=30, milliseconds=500))).schedule
    assert schedule.finish == "2027-01-05T06:30:00.500000+00:00"
    assert [len(client.schedule(plan_id, start=start + timedelta(days=n)).activities) for n in (1, 2)] == [1, 0]


def test_a_write_whose_reply_is_lost_is_sent_again_and_counts_once(api, rig, plan_id, lossy_proxy):
    address, passed = lossy_proxy

    receipt = Client(address).report(plan_id, {"type": "added", "activity": {"id": "c", "duration": 1}})

    assert (len(passed), receipt.schedule.revision) == (3, 2)
    assert len(api.get(f"{rig}/updates").json["updates"]) == 1


def test_refusals_are_the_librarys_own_errors(client, rig, plan_id):
    with pytest.raises(InputError, match='Did you mean "access"'):
        client.report(plan_id, lasting("acess", 2))
    with pytest.raises(InputError, match="NaN"):
        client.report(plan_id, {"type": "started", "activity": "a", "at": float("nan")})
    with pytest.raises(ServiceError, match="There is no plan") as refusal:
        client.schedule("nowhere")
    assert refusal.value.status == 404


def test_the_commands_submit_report_and_watch(majorant, api, tmp_path, plan_id):
    file = tmp_path / f"{plan_id}.json"
    file.write_text(json.dumps(RIG))
    assert f"{plan_id}, revision 1" in majorant("submit", file).output
    assert "Finish: 13" in majorant("watch", plan_id, "--until-final").output
    assert "Finish: 20" in majorant("report", plan_id, "duration", "access", "9h", "--what-if").output

    majorant("report", plan_id, "progress", "access", "1.5", "--at", "2")
    last = majorant("report", plan_id, "-", "--json", input="type,activity,at\nfinished,access,3\n")

    assert json.loads(last.output)["revision"] == 3
    log = api.get(f"/v1/plans/{plan_id}/updates").json["updates"]
    assert [(update["type"], update.get("remaining")) for update in log] == [("progress", 1.5), ("finished", None)]


def test_the_command_reports_pauses_downtime_ahead_and_removals(majorant, rig, api, plan_id):
    majorant("report", plan_id, "paused", "access", "--remaining", "1", "--resumes", "30", "--reason", "rain")
    majorant("report", plan_id, "down", "rig", "--from", "90", "--until", "95")
    last = json.loads(majorant("report", plan_id, "removed", "b", "--json").output)
    assert (last["revision"], last["now"], last["activities"][0]["parts"][-1]["start"]) == (4, 0, 30)
    assert api.get(f"/v1/plans/{plan_id}/updates").json["updates"][0]["reason"] == "rain"


def test_what_a_table_of_updates_left_unread_is_warned_of(majorant, rig, plan_id):
    result = majorant("report", plan_id, "-", "--json", input="type,activity,at,weather\nstarted,access,0,wet\n")
    assert [warning["code"] for warning in json.loads(result.output)["warnings"]] == ["unknown_columns"]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["stated", "a"], 2, 'Did you mean "started"?'),
        (["duration", "a"], 2, "majorant report PLAN duration ACTIVITY DURATION"),
        (["shift.csv"], 1, "shift.csv: No such file"),
        (["finished", "acess"], 1, 'Did you mean "access"?'),
    ],
)
def test_a_mistaken_report_says_how_to_mend_it(majorant, rig, plan_id, words, status, message):
    result = majorant("report", plan_id, *words)
    assert (result.exit_code, message in result.stderr) == (status, True), result.stderr


def test_a_command_says_plainly_when_nothing_answers(majorant):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        result = majorant("watch", "mine", "--url", url, "--patience", "0.2")
    assert (result.exit_code, f"No answer from {url}" in result.stderr) == (1, True)


def test_the_manuals_example_of_the_client_runs(service):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "api.md").read_text("utf-8"), re.DOTALL)
    code = code.replace("http://127.0.0.1:8000", service.url)
    printed = subprocess.run([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True)
    assert printed.stdout.splitlines()[-2:] == ["2", "67"]
