import shutil

from majorant_store import keys
from tests.http_calls import Api
from tests.service import Service, eventually


def status(api):
    return api.get("/v1/plans").status


def test_neither_revoking_the_last_token_nor_an_empty_redis_opens_the_service(start_lone_api):
    api = start_lone_api()
    assert status(api) == 200
    holder = Api(api.url, api.store.tokens.create("only", "plan"))
    eventually(lambda: status(api) == 401)
    api.store.tokens.revoke("only")
    eventually(lambda: status(holder) != 200, 5)
    assert status(api) == 401

    api.store.redis.flushall()
    eventually(lambda: api.store.redis.exists(keys.SHUT))  # with no request, for the APIs that start later
    assert (status(api), api.get("/v1/session").json["tokens_required"]) == (401, True)


def test_a_data_folder_that_has_had_tokens_stays_shut_when_it_loses_its_redis(tmp_path):
    service = Service(tmp_path, redis="", workers=0)
    with service:
        service.store.tokens.create("only", "plan")
    shutil.rmtree(service.data / "redis")
    with service:
        assert status(Api(service.url)) == 401
        assert "nobody is admitted" in service.log.read_text()


def test_when_tokens_are_required_nobody_is_served_until_one_is_made(start_lone_api):
    api = start_lone_api(auth="required")
    assert (status(api), api.get("/metrics").status, api.get("/healthz").status) == (401, 401, 200)
    holder = Api(api.url, api.store.tokens.create("first", "read"))
    eventually(lambda: status(holder) == 200)


def test_when_tokens_are_optional_revoking_the_last_opens_the_service_again(start_lone_api):
    api = start_lone_api(auth="optional")
    api.store.tokens.create("trial", "read")
    eventually(lambda: status(api) == 401)
    api.store.tokens.revoke("trial")
    eventually(lambda: api.get("/v1/plans", x_forwarded_for="127.0.0.1").status == 200)
