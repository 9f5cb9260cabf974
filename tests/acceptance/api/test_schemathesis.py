"""A short seeded run. MAJORANT_TEST_EXAMPLES and MAJORANT_TEST_SEED make it a long or a different one."""

import os
import socket
import subprocess
import sys

from jsonschema import Draft202012Validator

from tests.acceptance.api.plans import DAY_SHIFTS, RIG
from tests.http_calls import WAIT, Api
from tests.locations import ROOT

EXAMPLES = os.environ.get("MAJORANT_TEST_EXAMPLES")
CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)


def test_schemathesis_finds_no_server_error_and_no_departure_from_the_document(start_service, tmp_path):
    service = start_service(webhook_allow="", time_limit=0)  # no generated URL can be subscribed, so none is called
    api = Api(service.url)
    api.submit("/v1/plans/rig", RIG)
    options = {
        "--checks": ",".join(CHECKS),
        "--phases": "examples,coverage,fuzzing,stateful" if EXAMPLES else "examples,fuzzing",
        "--max-examples": EXAMPLES or "5",
        "--seed": os.environ.get("MAJORANT_TEST_SEED", "1"),
        "--exclude-operation-id": "followPlan",  # it never ends
        "--request-timeout": "120",
        "--suppress-health-check": "all",
        "--generation-database": "none",
    }

    python_path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    run = subprocess.run(
        [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json", *sum(options.items(), ())],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": python_path, "SCHEMATHESIS_HOOKS": "tests.acceptance.api.fuzzing_hooks"},
        capture_output=True,
        text=True,
    )

    print(run.stdout, run.stderr)
    assert run.returncode == 0
    answered = [event for event in service.events() if event["event"] == "request answered"]
    assert any(event.get("route") == "/v1/plans/<plan_id>/revisions" for event in answered if event["status"] == 200)
    assert [event for event in service.events() if event["level"] == "error"] == []


def test_the_replies_that_random_requests_seldom_reach_also_match_the_document(api, path):
    def check(answer, method, route):
        responses = document["paths"][route][method]["responses"]
        schema = responses[str(answer.status)]["content"]["application/json"]["schema"]
        Draft202012Validator(schema | {"components": document["components"]}).validate(answer.json)

    document, plan = api.get("/openapi.json").json, "/v1/plans/{plan_id}"
    api.submit(path, DAY_SHIFTS | {"activities": [DAY_SHIFTS["activities"][0] | {"due": "2027-01-04T07:00"}]})
    report = api.post(f"{path}/updates{WAIT}", {"type": "started", "activity": "drill", "at": "2027-01-04T06:10"})
    api.post(f"{path}/updates{WAIT}", {"type": "added", "activity": {"id": "b", "duration": 1, "uses": "jumbo"}})
    api.final(path)

    check(report, "post", f"{plan}/updates")
    check(api.get(report.headers["Location"]), "get", "/v1/jobs/{job_id}")
    for part in ("", "/schedule", "/updates", "/revisions", "/closed", "/explanation"):
        check(api.get(path + part), "get", plan + part)
    with socket.create_server(("127.0.0.1", 0)) as receiver:
        made = api.post(f"{path}/webhooks", {"url": f"http://127.0.0.1:{receiver.getsockname()[1]}/"})
        check(made, "post", f"{plan}/webhooks")
        check(api.get(f"{path}/webhooks"), "get", f"{plan}/webhooks")
        api.call("DELETE", path)
