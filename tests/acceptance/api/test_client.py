import json
import re
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from click.testing import CliRunner

from majorant import InputError
from majorant.client import Client, ServiceError
from majorant.document import read_plan
from majorant.model.plan import HOUR
from majorant_cli.main import main
from tests.acceptance.api.plans import RIG, lasting
from tests.locations import ROOT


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
