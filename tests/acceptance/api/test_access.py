import re
import subprocess
from contextlib import closing

import pytest

from majorant_api.app import create_app
from majorant_api.context import Service as ApiService
from majorant_api.openapi import openapi_document
from majorant_store.settings import Settings
from tests.acceptance.api.plans import RIG, lasting
from tests.conftest import QUICK
from tests.http_calls import WAIT, Api
from tests.service import MAJORANT, Service, eventually

OPEN_TO_ALL = {"/healthz", "/readyz", "/plan.schema.json", "/v1/session", "/v1/examples", "/v1/examples/{example_id}"}
GUARDED = [
    (method.upper(), re.sub(r"\{\w+\}", "north", path))
    for path, operations in openapi_document()["paths"].items()
    for method in operations
    if path not in OPEN_TO_ALL
]


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    """A service with tokens, and the plans north and south."""
    with Service(tmp_path_factory.mktemp("guarded"), **QUICK) as service:
        service.owner = Api(service.url, service.store.tokens.create("owner", "plan"))
        for plan in ("north", "south"):
            service.owner.submit(f"/v1/plans/{plan}", RIG)
        yield service


@pytest.fixture
def holder(guarded, plan_id):
    """Makes a token, and gives the API as its holder sees it."""
    return lambda role, *plans: Api(guarded.url, guarded.store.tokens.create(f"{plan_id}-{role}", role, plans))


def token_command(service, *arguments):
    return subprocess.run([*MAJORANT, "token", *arguments], env=service.environment, capture_output=True, text=True)


@pytest.mark.parametrize("token", [None, "mjt_wrong"])
def test_once_a_token_exists_every_route_with_data_needs_one(guarded, token):
    stranger = Api(guarded.url, token)
    for method, path in GUARDED:
        answer = stranger.call(method, path)
        assert answer.refusal == (401, "token"), (method, path)
        assert answer.headers["WWW-Authenticate"].startswith("Bearer")
    session = stranger.get("/v1/session").json
    assert {name: value for name, value in session.items() if value is not None} == {"tokens_required": True}
    assert stranger.get("/").status == stranger.get("/readyz").status == 200


def test_each_role_may_do_only_its_own_work(holder):
    reader, reporter = holder("read"), holder("report")
    north = "/v1/plans/north"

    assert reader.get(f"{north}/schedule").status == reader.get("/metrics").status == 200
    assert {reader.call(method, path).refusal for method, path in GUARDED if method != "GET"} == {(403, "role")}
    assert reporter.post(f"{north}/updates", lasting("b", 9)).status == 202
    for refused in (
        reporter.post(f"{north}/updates", [lasting("b", 9), {"type": "REMOVED", "activity": "b"}]),
        reporter.put(north, RIG),
        reporter.call("DELETE", north),
        reporter.get(f"{north}/webhooks"),
    ):
        assert refused.refusal == (403, "role")


def test_a_token_for_one_plan_learns_nothing_of_another(guarded, holder):
    southerner = holder("plan", "south")
    job = guarded.owner.post("/v1/plans/north/updates", lasting("b", 9)).headers["Location"]

    others = [(method, path) for method, path in GUARDED if path.startswith("/v1/plans/north")]
    for method, path in [*others, ("GET", job), ("GET", f"{job}/schedule")]:
        assert southerner.call(method, path).refusal == (403, "scope"), (method, path)
    assert [plan["id"] for plan in southerner.get("/v1/plans").json["plans"]] == ["south"]
    assert set(re.findall(rb'plan="(\w+)"', southerner.get("/metrics").body)) == {b"south"}


def test_the_log_says_who_reported_and_keys_are_each_tokens_own(guarded, holder, plan_id):
    for api in (holder("report"), guarded.owner):
        assert api.post(f"/v1/plans/south/updates{WAIT}", lasting("b", 9), idempotency_key="1").status == 200
    log = guarded.owner.get("/v1/plans/south/updates?order=newest&limit=2").json["updates"]
    assert [update["by"] for update in log] == ["owner", f"{plan_id}-report"]


def test_the_command_makes_a_token_that_is_stored_nowhere_and_revokes_it_with_its_streams(guarded):
    secret = token_command(guarded, "create", "Смена 1", "--role", "read", "--plan", "north").stdout.strip()
    api = Api(guarded.url, secret)
    assert api.get("/v1/session").json["name"] == "Смена 1"
    assert re.search(r"Смена 1 +read +north", token_command(guarded, "list").stdout)
    assert api.get(f"/v1/plans/south?token={secret}").status == 403

    with api.stream("/v1/plans/north") as events:
        next(events)
        assert token_command(guarded, "revoke", "Смена 1").returncode == 0
        eventually(lambda: api.get("/v1/plans").status == 401)
        revision = guarded.owner.report("/v1/plans/north", lasting("b", 10))["revision"]
        assert not any(b'"revision":%d' % revision in event.data for event in events)

    files = [file for file in guarded.folder.rglob("*") if file.is_file()]
    assert any("Смена 1".encode() in file.read_bytes() for file in files)
    assert not any(secret.encode() in file.read_bytes() for file in files)


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"host": "rebound.example"}, "host"),
        ({"host": "localhost.rebound.example:8000"}, "host"),
        ({"origin": "https://other.example"}, "origin"),
        ({"origin": "http://127.0.0.1:1"}, "origin"),
        ({"origin": "null"}, "origin"),
        ({"sec_fetch_site": "cross-site", "sec_fetch_dest": "image"}, "origin"),
    ],
)
def test_without_tokens_no_other_site_can_drive_the_service(api, path, headers, code):
    for answer in (api.put(path, RIG, **headers), api.get("/v1/plans", **headers), api.get("/metrics", **headers)):
        assert answer.refusal == (403, code)
        assert "Access-Control-Allow-Origin" not in answer.headers
    assert api.get(path).refusal == (404, "no_plan")


@pytest.mark.parametrize("host", ["localhost:9000", "127.0.0.1:9000", "[::1]:9000"])
def test_the_services_own_pages_may_through_any_forwarded_port(api, host):
    assert api.get("/v1/plans", host=host, origin=f"http://{host}", sec_fetch_site="same-origin").status == 200


def test_with_a_token_the_service_answers_under_a_proxys_name(guarded):
    assert guarded.owner.get("/v1/plans", host="mine.example", origin="https://mine.example").status == 200


def test_off_loopback_a_service_whose_last_token_is_revoked_admits_nobody(service):
    with closing(ApiService(Settings(redis=service.redis_url, host="0.0.0.0"))) as exposed:
        assert create_app(exposed).test_client().get("/v1/plans").status_code == 401
