import json
import os
import shlex
import shutil
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import pytest

from majorant_store import keys
from majorant_store.connection import connect
from majorant_store.records import Origin
from tests.http_calls import Api
from tests.service import EXTERNAL_REDIS, MAJORANT, RedisServer, Service, environment_with, eventually, free_port
from tests.shops import chain, lasts

embedded_only = pytest.mark.skipif(bool(EXTERNAL_REDIS), reason="about the embedded server")


def majorant(*arguments, **settings):
    command = [*MAJORANT, *map(str, arguments)]
    return subprocess.run(command, env=environment_with(**settings), capture_output=True, text=True, timeout=120)


def assert_refused(result, words):
    assert (result.returncode, result.stderr.count("\n")) == (1, 1), result.stderr
    assert words in result.stderr


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return state[:1] not in ("", "Z")


def is_ready(url):
    with suppress(OSError):
        return Api(url).get("/readyz").status == 200


def finish_after(service, duration):
    job = service.store.writes.post_updates("p", [lasts("a", duration)], Origin("r"))
    assert service.store.jobs.wait(job, 120).state == "done"
    return Api(service.url).get("/v1/plans/p/schedule").json["finish"]


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("ps")), reason="needs curl and ps")
def test_the_demos_curl_line_works_ctrl_c_leaves_nothing_and_plans_survive(tmp_path):
    # A folder whose path is too long, and too odd, for a socket.
    service = Service(tmp_path / ("шахта №1 " * 8), "--demo", time_limit=0, warm_up=False)
    with service:
        line = next(line for line in service.banner.splitlines() if "curl" in line)
        schedule = json.loads(subprocess.run(shlex.split(line), capture_output=True, check=True).stdout)
        assert (service.url in service.banner, schedule["revision"]) == (True, 2)
    assert service.process.returncode == 0
    assert len(service.pids()) >= 6 and not any(map(is_alive, service.pids()))
    assert not [event for event in service.events() if event["level"] in ("warning", "error")]
    with service:
        assert Api(service.url).get("/v1/plans/demo/schedule").json["revision"] == 2


@embedded_only
@pytest.mark.skipif(not shutil.which("ps"), reason="needs ps")
def test_dead_children_are_restarted_and_a_new_serve_takes_over_from_a_killed_one(start_service):
    service = start_service()
    Api(service.url).put("/v1/plans/p?wait=120", chain(a=1))
    for role in ("redis", "api", "worker-1"):
        os.kill(service.pids(role)[-1], signal.SIGKILL)
    eventually(lambda: len(service.pids("search")) == 2 and service.store.health.check())
    eventually(lambda: is_ready(service.url))
    assert finish_after(service, 2) == 2

    # Frozen, the old Redis cannot follow its parent out, and still has the data open.
    old = service.pids()
    os.kill(service.pids("redis")[-1], signal.SIGSTOP)
    service.process.kill()
    service.process.wait()
    service.launch()
    assert finish_after(service, 3) == 3
    assert not any(map(is_alive, old))


def test_a_taken_port_gets_a_plain_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert_refused(majorant("serve", "--port", port, "--data", tmp_path), f"Port {port} is already in use")
    assert [path.name for path in (tmp_path / "run").iterdir()] == ["owner"]


def test_nothing_can_take_the_port_while_the_api_is_starting(tmp_path):
    service = Service(tmp_path, redis="", workers=0)
    with ThreadPoolExecutor() as pool:
        starting = pool.submit(service.start)
        try:
            eventually(lambda: service.log.exists() and service.pids("api"))
            with pytest.raises(OSError, match="already in use"):
                socket.create_server(("127.0.0.1", service.port)).close()
        finally:
            starting.result().stop()


@embedded_only
def test_a_data_folder_in_use_gets_a_plain_message_and_its_owner_goes_on(service):
    assert_refused(majorant("serve", "--port", 0, "--data", service.data), "already in use by another Majorant")
    assert Api(service.url).get("/readyz").status == 200


def test_off_loopback_it_refuses_to_start_without_tokens(tmp_path):
    assert_refused(majorant("serve", "--host", "0.0.0.0", "--port", 0, "--data", tmp_path), "majorant token")


def test_a_wrong_password_and_newer_data_get_plain_messages(tmp_path):
    with RedisServer(tmp_path) as redis, closing(connect(redis.url)) as client:
        client.set(keys.FORMAT, 99)
        assert_refused(majorant("api", "--port", 0, redis=redis.url), "format 99")
        result = majorant("worker", redis=redis.url.replace("//", "//nobody:hush@"))
        assert_refused(result, "refused the user name or password")
        assert "hush" not in result.stderr


def test_the_roles_run_apart_on_one_redis_warn_of_its_settings_and_stop_cleanly(tmp_path):
    port, log = free_port(), tmp_path / "log"
    with RedisServer(tmp_path, "--appendfsync", "everysec") as redis, log.open("ab") as errors:
        with closing(connect(redis.url)) as client:
            client.config_set("requirepass", "hush/@")
        url = redis.url.replace("//", "//:hush%2F%40@").replace("/0", "/2")
        environment = environment_with(redis=url, port=port, warm_up=False)
        roles = [subprocess.Popen([*MAJORANT, role], env=environment, stderr=errors) for role in ("api", "worker")]
        try:
            eventually(lambda: is_ready(f"http://127.0.0.1:{port}"))
            assert Api(f"http://127.0.0.1:{port}").put("/v1/plans/p?wait=120", chain(a=4)).json["finish"] == 4
        finally:
            for role in roles:
                role.terminate()
            statuses = [role.wait(120) for role in roles]
    assert statuses == [0, 0]
    assert "appendfsync is everysec" in log.read_text() and "hush" not in log.read_text()
    assert all(json.loads(line)["event"] for line in log.read_text().splitlines())


def test_a_running_service_is_backed_up_and_restored_into_a_stopped_one(service, tmp_path):
    Api(service.url).put("/v1/plans/backed-up?wait=120", chain(a=7))
    where = ["--redis", service.redis_url] if service.redis else ["--data", service.data]
    assert majorant("backup", tmp_path / "first", *where).stdout.startswith("Saved")
    assert majorant("restore", tmp_path / "first", "--data", tmp_path / "new").stdout.startswith("Restored")
    assert_refused(majorant("restore", tmp_path / "first", "--data", tmp_path / "new"), "--replace")
    assert_refused(majorant("backup", tmp_path / "second", "--data", tmp_path / "mistyped"), "holds no Majorant data")
    assert not Path(tmp_path / "mistyped").exists()
