import json
import os
import signal
import time
from contextlib import closing

from tests.cluster import Cluster
from tests.shops import chain


def test_a_write_that_begins_as_the_api_is_stopped_is_read_whole(tmp_path):
    with Cluster(tmp_path) as cluster:
        api = cluster.add_api()
        token = cluster.store.tokens.create("site", "plan")
        group = cluster.api_processes[api].pid
        body = json.dumps(chain(drill=1)).encode()
        with closing(api.connection()) as connection:
            connection.request("GET", "/healthz")
            connection.getresponse().read()

            # Frozen, so that it meets the signal and the request's head in the same instant.
            os.killpg(group, signal.SIGSTOP)
            connection.putrequest("PUT", "/v1/plans/drift")
            connection.putheader("Authorization", f"Bearer {token}")
            connection.putheader("Content-Length", len(body))
            connection.endheaders()
            os.killpg(group, signal.SIGTERM)
            os.killpg(group, signal.SIGCONT)
            time.sleep(0.5)
            connection.send(body)

            assert connection.getresponse().status == 202
        assert cluster.store.plans.exists("drift")
