import os
import sys
import time

import gevent
import pytest

from majorant import InputError
from majorant.formats import read_updates
from majorant_api import limits
from majorant_api.quotas import Rates
from majorant_api.refusal import Refusal
from majorant_api.sidecars import Sidecars


@pytest.fixture
def sidecars():
    started = Sidecars()
    yield started
    started.close()


def test_a_sidecar_is_kept_after_bad_input_and_replaced_after_its_death(sidecars):
    first = sidecars.run(os.getpid)
    with pytest.raises(InputError, match="line 1"):
        sidecars.run(read_updates, b"{]")
    assert sidecars.run(os.getpid) == first != os.getpid()

    with pytest.raises(Refusal) as death:
        sidecars.run(os._exit, 1)

    assert death.value.status == 503
    assert sidecars.run(os.getpid) != first


def test_one_long_call_holds_up_no_other(sidecars):
    long_call = gevent.spawn(sidecars.run, time.sleep, 100)
    gevent.sleep(0)
    assert sidecars.run(abs, -1) == 1
    assert not long_call.ready()
    long_call.kill()


def test_a_call_past_the_time_limit_is_ended_and_refused():
    with pytest.raises(Refusal, match=r"more than 0\.05 s"):
        Sidecars(seconds=0.05).run(time.sleep, 100)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_a_call_past_the_memory_cap_is_refused(sidecars):
    with pytest.raises(InputError, match="GiB of memory"):
        sidecars.run(bytes, limits.SIDECAR_BYTES)


def test_an_allowance_of_writes_comes_back_evenly_and_is_each_callers_own():
    now = 0
    rates = Rates(per_minute=2, clock=lambda: now)
    rates.spend("a")
    rates.spend("a")
    with pytest.raises(Refusal) as refusal:
        rates.spend("a")
    assert refusal.value.headers == {"Retry-After": "30"}
    rates.spend("b")
    now = 30
    rates.spend("a")
