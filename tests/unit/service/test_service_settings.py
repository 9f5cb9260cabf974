import json
import logging
from dataclasses import fields
from pathlib import Path

import pytest

from majorant.errors import InputError
from majorant_store.errors import BadSetting
from majorant_store.logs import JsonFormatter
from majorant_store.settings import Settings
from majorant_store.tasks import celery_app
from majorant_store.webhook_targets import allowed_target


def test_a_flag_wins_over_the_environment_and_a_child_process_gets_the_same_settings():
    environment = {"MAJORANT_PORT": "1", "MAJORANT_WARM_UP": "false", "MAJORANT_WEBHOOK_ALLOW": "a.test, b.test"}
    settings = Settings.from_environment(environment, port=2, host=None)
    assert settings == Settings(port=2, warm_up=False, webhook_allow=("a.test", "b.test"))
    assert Settings.from_environment(settings.to_environment()) == settings


@pytest.mark.parametrize(
    ("name", "text"),
    [("PORT", "http"), ("PORT", "70000"), ("LEASE_SECONDS", "0"), ("TIME_LIMIT", "nan"), ("LOG_LEVEL", "loud")],
)
def test_a_bad_setting_is_named(name, text):
    with pytest.raises(BadSetting, match=f"MAJORANT_{name} is"):
        Settings.from_environment({f"MAJORANT_{name}": text})


def test_every_setting_is_in_the_manual_once():
    manual = (Path(__file__).parents[3] / "docs" / "operations.md").read_text("utf-8")
    rows = {setting.name: manual.count(f"\n| `MAJORANT_{setting.name.upper()}`") for setting in fields(Settings)}
    assert rows == dict.fromkeys(rows, 1)


@pytest.mark.parametrize(
    ("host", "is_loopback"), [("::1", True), ("localhost", True), ("0.0.0.0", False), ("pit", False)]
)
def test_loopback_is_told_from_the_network(host, is_loopback):
    assert Settings(host=host).loopback == is_loopback


def test_a_password_reaches_neither_a_log_line_nor_the_settings_text():
    text = "no redis://me:hush@db.test/0, nor unix:///socket?password=hush"
    line = JsonFormatter().format(logging.makeLogRecord({"msg": text, "plan": "two\nlines"}))
    assert json.loads(line)["plan"] == "two\nlines"
    assert "hush" not in line + repr(Settings(redis="redis://:hush@db.test"))


def test_celery_takes_only_json_and_checks_a_certificate_as_the_store_does():
    app = celery_app("rediss://:p%40ss@db.test:6380?db=3")
    connection = app.connection_for_write()  # which connects only when used
    assert app.conf.accept_content == ["json"]
    assert (connection.password, connection.port, connection.virtual_host) == ("p@ss", 6380, "3")
    assert connection.ssl["ssl_cert_reqs"] == 2


@pytest.mark.parametrize(
    ("allow", "url", "code"),
    [
        ("erp.test", "https://ERP.test:8443/in?x=1", None),
        ("*.mine.test", "http://erp.mine.test/", None),
        ("[::1]:9000", "http://[::1]:9000", None),
        ("https://erp.test/hooks", "https://erp.test/hooks/a", None),
        ("", "http://erp.test/", "webhook_not_allowed"),
        ("erp.test", "http://erp.test.other.test/", "webhook_not_allowed"),
        ("*.mine.test", "http://undermine.test/", "webhook_not_allowed"),
        ("erp.test:8080", "http://erp.test/", "webhook_not_allowed"),
        ("https://erp.test", "http://erp.test:443/", "webhook_not_allowed"),
        ("https://erp.test/hooks", "https://erp.test/hooksmith", "webhook_not_allowed"),
        ("https://erp.test/hooks", "https://erp.test/hooks/%2E./admin", "webhook_not_allowed"),
        ("erp.test", "http://erp.test@other.test/", "webhook_url"),
        ("erp.test", "http://erp.test/a\r\nb", "webhook_url"),
        ("erp.test", "ftp://erp.test/", "webhook_url"),
        ("erp.test", "http://erp.test:99999/", "webhook_url"),
    ],
)
def test_the_allow_list_admits_what_it_names_and_nothing_like_it(allow, url, code):
    try:
        allowed_target(url, allow.split())
        refusal = None
    except InputError as error:
        refusal = error.problems[0].code
    assert refusal == code
