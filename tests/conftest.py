from contextlib import ExitStack

import pytest

from tests.service import Service

# Compiling kernels that a test never reaches would only take the CPU from it.
QUICK = {"time_limit": 0.5, "warm_up": False, "webhook_allow": "127.0.0.1", "webhook_backoff": 0.1}


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One running service for every test that only needs plan ids of its own."""
    with Service(tmp_path_factory.mktemp("service"), **QUICK) as running:
        yield running


@pytest.fixture
def start_service(tmp_path_factory):
    """Starts a private service from flags and settings, and stops it after the test."""
    with ExitStack() as stack:
        yield lambda *flags, **settings: stack.enter_context(
            Service(tmp_path_factory.mktemp("service"), *flags, **QUICK | settings)
        )


@pytest.fixture
def nothing_is_refused_by_the_verifier(caplog):
    yield
    assert [record.getMessage() for record in caplog.get_records("call") if record.levelname == "ERROR"] == []
