import json
import ssl
from contextlib import contextmanager
from urllib.parse import urljoin
from urllib.request import HTTPSHandler, ProxyHandler, Request, build_opener

import pytest

from majorant import InputError
from majorant.client import Client, ServiceError
from majorant.limits import FILE_BYTES
from majorant_api import limits
from tests.conftest import QUICK
from tests.http_calls import Api
from tests.locations import ROOT
from tests.programs import needs, passes
from tests.proxies import nginx
from tests.service import Service, free_port
from tests.shops import chain, lasts

pytestmark = needs("nginx", "nginx-light")

SHIPPED = (ROOT / "deploy/nginx/majorant.conf").read_text()
LARGE_PLAN = json.dumps(chain(a=1)).encode() + b" " * 20 * 2**20


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("guarded"), auth="required", **QUICK) as service:
        service.token = service.store.tokens.create("planner", "plan")
        yield service


@pytest.fixture(params=["", "/sites/north"])
def address(request, guarded, tmp_path, monkeypatch):
    """Of the shipped configuration, at the root and under a path, edited as its comments say."""
    port, prefix = free_port(), request.param
    name = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-pkeyopt", "ec_paramgen_curve:P-256"]
    files = ["-nodes", "-keyout", "key.pem", "-out", "certificate.pem"]
    passes("openssl", "req", "-x509", "-newkey", "ec", *name, *files, cwd=tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "certificate.pem"))
    site = SHIPPED
    for old, new in {
        "127.0.0.1:8000": f"127.0.0.1:{guarded.port}",
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/ssl/majorant": str(tmp_path),
        "location / {": f"location {prefix}/ {{",
        'Prefix ""': f'Prefix "{prefix}"',
    }.items():
        assert old in site
        site = site.replace(old, new)
    with nginx(tmp_path, site, port):
        yield f"https://127.0.0.1:{port}{prefix}"


@contextmanager
def plain_proxy(service, folder, location="/", rest=";"):
    """As nginx comes: nothing but `proxy_pass`."""
    port = free_port()
    site = f"server {{ listen 127.0.0.1:{port}; location {location} {{ proxy_pass {service.url}{rest} }} }}"
    with nginx(folder, site, port):
        yield f"http://127.0.0.1:{port}"


def opened(url, token, body=None):
    opener = build_opener(ProxyHandler({}), HTTPSHandler(context=ssl.create_default_context()))
    return opener.open(Request(url, body and json.dumps(body).encode(), {"Authorization": f"Bearer {token}"}))


def test_large_plans_odd_ids_and_streams_pass_through_tls_and_a_stranger_does_not(guarded, address):
    client, plan = Client(address, guarded.token), "горизонт 1?%20"
    first = client.submit(plan, LARGE_PLAN).schedule.revision
    schedules = client.watch(plan)
    assert next(schedules).plan == plan
    client.report(plan, lasts("a", 2))
    assert next(schedules).revision == first + 1
    with pytest.raises(InputError, match="holds a slash"):
        client.schedule(f"{plan}/updates")
    with pytest.raises(ServiceError, match="needs a valid token"):
        Client(address).plans()


def test_every_address_that_the_service_gives_leads_back_through_the_proxy(guarded, address):
    Client(address, guarded.token).submit("p", chain(a=1))
    for route, body in (("updates", lasts("a", 2)), ("webhooks", {"url": f"{guarded.url}/healthz"})):
        with opened(f"{address}/v1/plans/p/{route}", guarded.token, body) as made:
            location = urljoin(made.url, made.headers["Location"])
        assert location.startswith(f"{address}/v1/")
        with opened(location, guarded.token) as found:
            assert json.load(found)["id"] == location.rpartition("/")[2]
    Client(address, guarded.token).delete("p")
    with opened(f"{address}/openapi.json", "") as document:
        assert urljoin(document.url, json.load(document)["servers"][0]["url"]).rstrip("/") == address
    for typed, landing in (("", "/"), ("/docs/", "/docs")):
        with opened(address + typed, "") as page, opened(urljoin(page.url, "static/icon.svg"), "") as icon:
            assert (page.url.rstrip("/"), icon.status) == ((address + landing).rstrip("/"), 200)


def test_a_proxy_may_also_take_the_prefix_off_itself(guarded, tmp_path):
    with plain_proxy(guarded, tmp_path, "/mine/", "/; proxy_set_header X-Forwarded-Prefix /mine/;") as url:
        answer = Api(url, guarded.token).put("/mine/v1/plans/stripped", chain(a=1))
    assert answer.headers["Location"] == f"/mine/v1/jobs/{answer.json['job']}"


@pytest.mark.parametrize("rest", [";", "; proxy_http_version 1.1; proxy_set_header X-Forwarded-For $remote_addr;"])
def test_a_service_without_tokens_turns_away_what_comes_through_a_proxy(service, tmp_path, rest):
    with plain_proxy(service, tmp_path, rest=rest) as url:
        assert Api(url).get("/v1/plans", host="mine.example").refusal == (403, "proxy")


def test_the_client_explains_a_proxys_limit_on_size(guarded, tmp_path):
    with plain_proxy(guarded, tmp_path) as url, pytest.raises(ServiceError, match="client_max_body_size") as refusal:
        Client(url, guarded.token).submit("p", LARGE_PLAN)
    assert refusal.value.status == 413


def test_the_configuration_allows_the_services_own_limits():
    assert f"client_max_body_size {FILE_BYTES >> 20}m;" in SHIPPED
    assert int(SHIPPED.split("proxy_read_timeout ")[1].partition("s")[0]) > limits.SIDECAR_SECONDS + limits.LONGEST_WAIT
