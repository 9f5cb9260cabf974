"""A real Prometheus on loopback, with the shipped configuration and rules, sped up."""

import json
import subprocess
from contextlib import contextmanager, suppress
from urllib.parse import urlencode, urlsplit

import yaml

from tests.http_calls import Api
from tests.locations import ROOT
from tests.service import eventually, free_port

SHIPPED = ROOT / "deploy" / "prometheus"


class Prometheus:
    def __init__(self, url):
        self._api = Api(url)

    def query(self, expression):
        """Each series' labels and value."""
        answer = self._api.get(f"/api/v1/query?{urlencode({'query': expression})}")
        assert answer.status == 200, (expression, answer.body)
        return [(series["metric"], float(series["value"][1])) for series in answer.json["data"]["result"]]

    def values(self, expression):
        return [value for _, value in self.query(expression)]

    def firing(self):
        alerts = self._api.get("/api/v1/alerts").json["data"]["alerts"]
        return [alert["labels"]["alertname"] for alert in alerts if alert["state"] == "firing"]

    def is_ready(self):
        with suppress(OSError):
            return self._api.get("/-/ready").status == 200


@contextmanager
def scraping(urls, token, folder):
    address = f"127.0.0.1:{free_port()}"
    flags = [f"--config.file={_configure(urls, token, folder)}", f"--storage.tsdb.path={folder / 'series'}"]
    log = folder / "prometheus.log"
    with log.open("wb") as output:
        process = subprocess.Popen(["prometheus", *flags, f"--web.listen-address={address}"], stderr=output)
    try:
        prometheus = Prometheus(f"http://{address}")
        eventually(lambda: process.poll() is not None or prometheus.is_ready())
        assert process.poll() is None, log.read_text()
        yield prometheus
    finally:
        process.kill()
        process.wait()


def _configure(urls, token, folder):
    """Only the addresses and the waits change. promtool's unit tests check the real waits."""
    configuration = yaml.safe_load((SHIPPED / "prometheus.yml").read_text())
    configuration["global"] = {"scrape_interval": "500ms", "evaluation_interval": "200ms"}
    (job,) = configuration["scrape_configs"]
    job["static_configs"] = [{"targets": [urlsplit(url).netloc for url in urls]}]
    (folder / job["authorization"]["credentials_file"]).write_text(f"{token}\n")

    (name,) = configuration["rule_files"]
    rules = yaml.safe_load((SHIPPED / name).read_text())
    for group in rules["groups"]:
        for rule in group["rules"]:
            rule.pop("for", None)
    (folder / name).write_text(json.dumps(rules))

    path = folder / "prometheus.yml"
    path.write_text(json.dumps(configuration))
    return path
