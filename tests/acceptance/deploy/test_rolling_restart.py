from random import Random

from tests.cluster import Cluster
from tests.shops import chain, lasts
from tests.traffic import Traffic

PLANS = [f"site-{number}" for number in range(12)]


def test_a_rolling_restart_of_every_worker_and_api_under_load_loses_nothing(tmp_path):
    with Cluster(tmp_path, warm_up=False) as cluster:
        for _ in range(2):
            api = cluster.add_api()
            cluster.add_worker()
        for plan in PLANS:
            api.submit(f"/v1/plans/{plan}", chain(drill=1, blast=2))

        statuses, chance = [], Random(0)
        with Traffic(
            cluster.apis, PLANS, lambda: lasts("drill", chance.randint(1, 999)), clients=4, pause=0.1
        ) as traffic:
            for api in cluster.apis:
                traffic.await_more(len(PLANS))
                cluster.add_worker()
                statuses += [cluster.stop_worker(), cluster.restart_api(api)]
            traffic.await_more(len(PLANS))

        assert statuses == [0, 0, 0, 0]
        assert traffic.damaged_plans(cluster.store) == []
        assert cluster.store.health.check().workers == 2
        for plan in PLANS:
            (last,), _ = cluster.store.writes.latest(plan, limit=1)
            assert api.final(f"/v1/plans/{plan}")["finish"] == last.updates[0]["duration"] + 2

        # The account itself can fail: a report that was acknowledged and never applied shows.
        traffic.jobs[PLANS[0]].append("lost")
        assert traffic.damaged_plans(cluster.store) == PLANS[:1]
