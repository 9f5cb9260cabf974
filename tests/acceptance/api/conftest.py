from uuid import uuid4

import pytest

from tests.acceptance.api.lone_api import LoneApi
from tests.acceptance.api.plans import RIG
from tests.http_calls import Api


@pytest.fixture
def api(service):
    return Api(service.url)


@pytest.fixture
def plan_id():
    return uuid4().hex[:12]


@pytest.fixture
def path(plan_id):
    """Of a plan that does not exist yet."""
    return f"/v1/plans/{plan_id}"


@pytest.fixture
def rig(api, path):
    """The path of `RIG`, with its final schedule."""
    api.submit(path, RIG)
    api.final(path)
    return path


@pytest.fixture
def start_lone_api(tmp_path):
    started = []

    def start(**settings):
        started.append(LoneApi(tmp_path, **settings))
        return started[-1].start()

    yield start
    for lone in started:
        lone.stop()
