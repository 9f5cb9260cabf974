"""A Redis that is there, but is not the plain one that the service expects."""

from collections import Counter
from contextlib import closing

import pytest

from majorant_store import keys
from majorant_store.connection import connect
from tests.acceptance.service.test_serve import assert_refused, majorant
from tests.conftest import QUICK
from tests.http_calls import Api
from tests.proxies import Forwarder
from tests.service import RedisServer, Service, eventually
from tests.shops import chain, lasts

PLAN = "/v1/plans/p"
NARROW_USER = ("~majorant:*", "~_kombu.*", "resetchannels", "+@all", "-@dangerous")


@pytest.fixture
def redis(tmp_path):
    with RedisServer(tmp_path / "redis", "--repl-diskless-sync-delay", "0") as server:
        server.client = connect(server.url)
        with closing(server.client):
            yield server


def add_user(redis, *rules):
    redis.client.execute_command("ACL", "SETUSER", "site", "on", ">hush/@", *rules)
    return f"{redis.url}?username=site&password=hush%2F%40"


def test_after_a_failover_old_connections_give_way_to_the_new_primary(redis, tmp_path):
    with RedisServer(tmp_path / "standby") as standby, closing(connect(standby.url)) as promoted:
        promoted.replicaof("127.0.0.1", redis.port)
        with Forwarder(redis.port) as name, Service(tmp_path, redis=f"redis://127.0.0.1:{name.port}", **QUICK) as site:
            api = Api(site.url)
            api.submit(PLAN, chain(a=1))
            eventually(lambda: promoted.hget(keys.of_plan("p").head, "revision"))
            promoted.replicaof("NO", "ONE")
            name.target = standby.port
            redis.client.replicaof("127.0.0.1", standby.port)

            assert [api.report(PLAN, lasts("a", hours))["finish"] for hours in (2, 3, 4)] == [2, 3, 4]
            assert promoted.hget(keys.of_plan("p").head, "revision") == b"4"
            lost_tasks = Counter(event["pid"] for event in site.events() if event["event"] == "task not sent")
            assert max(lost_tasks.values(), default=0) < 3  # Celery's connections give way too


def test_a_narrow_user_with_its_password_in_the_query_is_served_whatever_celerys_variables_say(redis, tmp_path):
    service = Service(tmp_path, redis=add_user(redis, *NARROW_USER), **QUICK)
    service.environment["CELERY_BROKER_URL"] = f"redis://127.0.0.1:{redis.port}/5"
    with closing(connect(redis.url)) as admin:
        admin.execute_command("ACL", "SETUSER", "default", "off")
    with service:
        api = Api(service.url)
        assert api.put(f"{PLAN}?wait=20", chain(a=1)).status == 200
        with api.stream(PLAN) as events:
            next(events)
            api.report(PLAN, lasts("a", 2))
            assert b'"revision":2' in next(events).data
        assert b"majorant_redis_up 1" in api.get("/metrics").body
    log = service.log.read_text()
    assert ("Traceback" in log, "hush" in log, "&majorant:*" in log) == (False, False, True)


@pytest.mark.parametrize("rules", [("~majorant:*", "+@all"), ("~*", "+@all", "-@scripting"), ("~*", "+@all", "-time")])
def test_a_user_that_the_service_cannot_work_as_is_told_what_to_allow(redis, rules):
    assert_refused(majorant("worker", redis=add_user(redis, *rules)), "~majorant:* ~_kombu.*")
