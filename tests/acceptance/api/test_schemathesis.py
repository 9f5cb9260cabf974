"""A short seeded run. MAJORANT_TEST_EXAMPLES and MAJORANT_TEST_SEED make it a long or a different one."""

import os
import subprocess
import sys

from tests.acceptance.api.plans import RIG
from tests.http_calls import Api

EXAMPLES = os.environ.get("MAJORANT_TEST_EXAMPLES")
CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)
# Most requests go to a plan and a job that exist: a 404 would be all that a random id ever got.
CONFIGURATION = """
[dictionaries]
plans = {{ values = ["level-1040"] }}
jobs = {{ values = ["{job}"] }}

[parameters]
"path.plan_id" = {{ dictionary = "plans", probability = 0.8 }}
"path.job_id" = {{ dictionary = "jobs", probability = 0.5 }}
"""


def test_schemathesis_finds_no_server_error_and_no_departure_from_the_document(start_service, tmp_path):
    service = start_service(webhook_allow="", time_limit=0)  # no generated URL can be subscribed, so none is called
    api = Api(service.url)
    api.submit("/v1/plans/level-1040", RIG)
    job = api.post("/v1/plans/level-1040/what-if", []).headers["Location"].rpartition("/")[2]
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION.format(job=job))
    options = {
        "--checks": ",".join(CHECKS),
        "--phases": "examples,coverage,fuzzing,stateful" if EXAMPLES else "examples,fuzzing",
        "--max-examples": EXAMPLES or "5",
        "--seed": os.environ.get("MAJORANT_TEST_SEED", "1"),
        # A stream never ends, and a deleted plan would leave nothing for the other operations.
        "--exclude-operation-id-regex": "followPlan|deletePlan",
        "--request-timeout": "120",
        "--suppress-health-check": "all",
        "--generation-database": "none",
    }

    run = subprocess.run(
        [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json", *sum(options.items(), ())],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )

    print(run.stdout, run.stderr)
    assert run.returncode == 0
    assert b'route="/v1/plans/<plan_id>/revisions",status="200"' in api.get("/metrics").body
    assert [event for event in service.events() if event["level"] == "error"] == []
