import json
import math
import os
import re
import shutil
from functools import partial

import pytest
import yaml

from majorant.examples import mine
from tests.acceptance.deploy.troubles import HARMLESS, TROUBLES
from tests.chaos import faults
from tests.cluster import Cluster
from tests.http_calls import WAIT
from tests.locations import ROOT
from tests.planted import plant_poison
from tests.programs import needs, passes
from tests.prometheus import SHIPPED, scraping
from tests.service import eventually
from tests.shops import chain, lasts

pytestmark = needs("prometheus", "prometheus")

DASHBOARD = json.loads((ROOT / "deploy/grafana/majorant.json").read_text())
MANUAL = (ROOT / "docs/monitoring.md").read_text()
RULES = [rule for group in yaml.safe_load((SHIPPED / "alerts.yml").read_text())["groups"] for rule in group["rules"]]
VARIABLES = {"$job": "majorant", "$plan": ".+", "$__rate_interval": "5m"}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    plant_poison(folder / "planted")
    settings = {"warm_up": False, "time_limit": 0, "webhook_allow": "127.0.0.1"}
    with pytest.MonkeyPatch.context() as patch, Cluster(folder, **settings) as running:
        patch.setenv("PYTHONPATH", str(folder / "planted"), prepend=os.pathsep)
        running.add_api()
        api = running.add_api()
        running.add_worker()
        api.submit("/v1/plans/mine", mine(20))
        api.submit("/v1/plans/drift", chain(drill=1, blast=2))
        assert api.post(f"/v1/plans/drift/updates{WAIT}", lasts("drll", 2)).status == 422
        yield running


@pytest.fixture(scope="module")
def prometheus(cluster, tmp_path_factory):
    token = cluster.store.tokens.create("prometheus", "read")
    with scraping([api.url for api in cluster.apis], token, tmp_path_factory.mktemp("prometheus")) as running:
        eventually(lambda: running.values("majorant_workers") == [1, 1])
        yield running


def has_data(prometheus, query):
    return any(map(math.isfinite, prometheus.values(query)))


def filled(expression):
    return re.sub(r"\$\w+", lambda variable: VARIABLES[variable[0]], expression)


def test_promtool_passes_the_configuration_and_its_rules(tmp_path):
    shutil.copytree(SHIPPED, tmp_path, dirs_exist_ok=True)
    (tmp_path / "majorant-token").write_text("token")
    assert f"{len(RULES)} rules found" in passes("promtool", "check", "config", tmp_path / "prometheus.yml")


def test_every_alert_has_a_unit_test_that_passes():
    files = sorted((SHIPPED / "tests").glob("*.yml"))
    passes("promtool", "test", "rules", *files)
    cases = [case for file in files for case in yaml.safe_load(file.read_text())["tests"]]
    fired = {check["alertname"] for case in cases for check in case.get("alert_rule_test", []) if check["exp_alerts"]}
    assert fired == {rule["alert"] for rule in RULES}


def test_promtool_passes_the_metrics(cluster):
    page = cluster.apis[0].get("/metrics").body.decode()
    assert 'majorant_plan_slip_seconds{plan="mine"}' in page
    assert passes("promtool", "check", "metrics", input=page) == ""


def test_the_manual_and_the_rules_name_the_metrics_that_exist(cluster):
    served = set(re.findall(r"^# TYPE (\w+)", cluster.apis[0].get("/metrics").body.decode(), re.MULTILINE))
    assert set(re.findall(r"^\| `(majorant_\w+)`", MANUAL, re.MULTILINE)) == served
    assert {name for rule in RULES for name in re.findall(r"majorant_\w+", rule["expr"])} <= served
    assert set(re.findall(r"^\| `(Majorant\w+)`", MANUAL, re.MULTILINE)) == {rule["alert"] for rule in RULES}


def test_every_query_of_grafana_and_of_the_autoscaler_returns_data(cluster, prometheus):
    queries = [filled(target["expr"]) for panel in DASHBOARD["panels"] for target in panel.get("targets", [])]
    for variable in DASHBOARD["templating"]["list"]:
        if listing := re.fullmatch(r"label_values\((.+), (\w+)\)", variable["query"]):
            queries.append(f'{filled(listing[1])} and {{{listing[2]}!=""}}')
    scaling = yaml.safe_load((ROOT / "deploy/kubernetes/autoscaling.yaml").read_text())
    triggers = [trigger["metadata"]["query"] for trigger in scaling["spec"]["triggers"]]

    # A percentile needs a write between two scrapes.
    cluster.apis[0].report("/v1/plans/drift", lasts("drill", 3))
    for query in queries + triggers:
        eventually(partial(has_data, prometheus, query))
    assert [len(prometheus.values(query)) for query in triggers] == [1, 1]


def test_both_apis_show_a_plans_slip_until_it_is_deleted(cluster, prometheus):
    first, second = cluster.apis
    slip = 'majorant_plan_slip_seconds{plan="raise"}'
    first.submit("/v1/plans/raise", chain(drill=1, blast=2) | {"unit": "hours"})
    second.report("/v1/plans/raise", lasts("drill", 3))
    eventually(lambda: prometheus.values(slip) == [7200, 7200])
    first.call("DELETE", "/v1/plans/raise")
    eventually(lambda: prometheus.query('{plan="raise"}') == [])


def test_stopping_the_workers_fires_one_alert_and_a_new_worker_ends_it(cluster, prometheus):
    eventually(lambda: prometheus.firing() == [])
    cluster.stop_worker()
    eventually(lambda: prometheus.firing() == ["MajorantNoWorkers"])
    cluster.add_worker()
    eventually(lambda: prometheus.firing() == [])


@pytest.mark.parametrize(("trouble", "alerts"), [pytest.param(*each[:2], id=each[0].__name__) for each in TROUBLES])
def test_trouble_that_lasts_fires_its_alerts(cluster, prometheus, trouble, alerts):
    def firing():
        # The 503s of earlier trouble count for five minutes.
        found = prometheus.query('ALERTS unless ALERTS{alertname="MajorantServerErrors", status="503"}')
        return {labels["alertname"] for labels, _ in found}

    eventually(lambda: not alerts & firing() and prometheus.values("majorant_workers") == [1, 1])
    with trouble(cluster):
        eventually(lambda: alerts <= firing())


def test_every_fault_of_chaos_is_among_those_troubles_or_is_harmless():
    assert {fault for *_, stands_for in TROUBLES for fault in stands_for} ^ HARMLESS == set(faults.ALL)


def test_the_runbooks_quote_only_what_is_really_logged():
    source = "".join(
        file.read_text() for part in ("store", "api", "worker", "cli") for file in (ROOT / part).rglob("*.py")
    )
    logged = set(re.findall(r'log\.\w+\((?:level, )?"([^"]+)"', source))
    quoted = {words for rule in RULES for words in re.findall(r"`([^`]+)`", rule["annotations"]["runbook"])}
    assert quoted - logged == {"majorant backup", "majorant repair", "majorant serve --backups DIR", "majorant worker"}
