import sys

import pytest

from majorant.engines import calm, search
from tests.chaos import faults
from tests.chaos.run import Run
from tests.chaos.site import Site
from tests.planted import plant_poison, remove_deduplication, remove_fencing

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the faults need Linux")


@pytest.fixture
def site(tmp_path):
    search.warm_up()
    calm.warm_up()
    return Site(tmp_path, time_limit=1, warm_up=False, lease_seconds=1)


def test_a_short_run_of_faults_breaks_no_promise(site):
    plant_poison(site.planted)
    with site.service:
        report = Run(site, seed=1).go(
            [
                faults.worker_frozen_past_its_lease_in_mid_search,
                faults.plan_deleted_during_its_search,
                faults.worker_killed_in_mid_repair,
                faults.redis_out_of_memory,
                faults.redis_demoted_to_a_replica,
                faults.redis_clock_steps_back,
                faults.append_only_file_cut_off,
                faults.celery_messages_dropped,
                faults.job_that_kills_its_worker_every_time,
                faults.everything_killed,
            ],
            updates=200,
        )
    assert all(
        any(getattr(write, kind) for write in report.history.writes) for kind in ("is_undo", "merges", "preview")
    )
    # How soon it recovers is for `make chaos` to judge, on a quiet machine.
    assert [violation for violation in report.violations if violation.kind != "slow"] == []


def test_the_checker_catches_a_service_without_fencing_and_deduplication(site):
    def freeze_until_a_stale_search_publishes(run):
        for _ in range(5):  # a search may end just before it is frozen
            if run.site.store.schedules.status(faults.worker_frozen_past_its_lease_in_mid_search(run)).revision == 1:
                return

    def reply_lost(run):
        run.clients.send(run.history.writes[0])

    remove_fencing(site.planted)
    remove_deduplication(site.planted)
    with site.service:
        report = Run(site, seed=1).go([freeze_until_a_stale_search_publishes, reply_lost], updates=20, settling=1)
    assert {violation.kind for violation in report.violations} >= {"backward", "doubled"}
