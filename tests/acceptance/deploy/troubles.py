"""Each kind of trouble as it is when it lasts, with the alerts that it must fire and the faults that it stands for."""

import os
import signal
from contextlib import contextmanager

from majorant_store import keys
from tests.chaos import faults
from tests.http_calls import WAIT
from tests.planted import KILLS, KILLS_THE_SEARCH
from tests.receivers import Receiver
from tests.redis_faults import demoted
from tests.shops import job_shop, lasts

PLAN = "/v1/plans/drift"
TROUBLES = []
# The service takes these in its stride however long they last, as `make chaos` shows.
HARMLESS = {
    faults.celery_messages_duplicated,
    faults.plan_deleted_during_its_search,
    faults.plan_replaced_during_its_search,
    faults.redis_clock_steps_back,
    faults.redis_user_loses_info_and_channels,
}


def trouble(alerts, *stands_for):
    def register(function):
        TROUBLES.append((contextmanager(function), {f"Majorant{name}" for name in alerts.split()}, stands_for))

    return register


@contextmanager
def frozen(processes):
    for process in processes:
        os.killpg(process.pid, signal.SIGSTOP)
    try:
        yield
    finally:
        for process in processes:
            os.killpg(process.pid, signal.SIGCONT)


@trouble("Unreachable", faults.api_killed, faults.serve_killed, faults.everything_killed)
def no_api_answers(cluster):
    with frozen(cluster.api_processes.values()):
        yield


@trouble("NoWorkers", faults.worker_stopped_gracefully)
def no_worker_is_left(cluster):
    with frozen(cluster.workers):
        cluster.store.redis.delete(keys.WORKERS)  # as eight seconds would
        yield


@trouble("Unreachable")
def redis_has_come_back_without_the_tokens(cluster):
    cluster.store.redis.rename(keys.TOKENS, "lost")
    yield
    cluster.store.redis.rename("lost", keys.TOKENS)


@trouble(
    "RedisRefusesWrites RedisFilling WritesRefused",
    faults.redis_out_of_memory,
    faults.backup_and_restore_while_redis_is_full,
)
def redis_is_full(cluster):
    cluster.store.redis.config_set("maxmemory", 1)
    assert cluster.apis[0].post(f"{PLAN}/updates", lasts("drill", 2)).status == 503
    assert cluster.apis[0].get("/readyz").json["detail"] == "Redis is out of memory."
    yield
    cluster.store.redis.config_set("maxmemory", 0)


@trouble("RedisRefusesWrites", faults.redis_demoted_to_a_replica)
def redis_is_a_replica(cluster):
    with demoted(cluster.store.redis):
        yield


@trouble("RedisNotDurable")
def redis_does_not_sync(cluster):
    cluster.store.redis.config_set("appendfsync", "everysec")
    yield
    cluster.store.redis.config_set("appendfsync", "always")


@trouble("ReplanningBehind LaneStalled", faults.celery_messages_dropped)
def workers_are_alive_but_get_no_tasks(cluster):
    redis = cluster.store.redis
    with frozen(cluster.workers):
        cluster.store.health.worker_is_alive("deaf", 600)
        for route in ("updates", "what-if"):
            cluster.apis[0].post(f"{PLAN}/{route}?wait=0", lasts("drill", 2))
        for times in (keys.QUEUED, keys.of_lane(keys.Lane.WHAT_IF).waiting):
            redis.zincrby(times, -3_600_000, redis.zrange(times, 0, 0)[0])  # as an hour would
        yield
        cluster.store.health.worker_has_left("deaf")


@trouble("WebhookFailing", faults.receivers_hang)
def a_receiver_fails(cluster):
    with Receiver(*[502] * 100) as receiver:
        webhook = cluster.apis[0].post(f"{PLAN}/webhooks", {"url": receiver.url}).headers["Location"]
        cluster.apis[0].report(PLAN, lasts("drill", 3))
        yield
        cluster.apis[0].call("DELETE", webhook)


@trouble("BackupOld")
def no_backup_is_made(cluster):
    cluster.store.redis.decrby(keys.LAST_BACKUP, 2 * 86_400_000)  # as two days would
    yield
    cluster.store.backups.save(cluster.log.with_name("backup"))


@trouble("ServerErrors")
def a_request_meets_a_bug(cluster):
    cluster.store.redis.zadd(keys.of_plan("mine").history, {"not a point": 0})
    assert cluster.apis[0].get("/v1/plans/mine/revisions").status == 500
    yield


@trouble(
    "WriteSetAside SearchAbandoned WorkersKeepDying",
    faults.job_that_kills_its_worker_every_time,
    faults.one_process_of_a_worker_killed,
    faults.worker_frozen_past_its_lease_in_mid_repair,
    faults.worker_frozen_past_its_lease_in_mid_search,
    faults.worker_killed_in_mid_repair,
    faults.worker_killed_in_mid_search,
)
def workers_die_in_mid_job(cluster):
    api = cluster.apis[0]
    api.put("/v1/plans/cursed", job_shop(6, 6) | {"name": KILLS_THE_SEARCH})
    assert api.post(f"{PLAN}/updates{WAIT}", lasts("drill", 2) | {"meta": KILLS}).refusal == (422, "set_aside")
    yield


@trouble(
    "RedisDown",
    faults.append_only_file_cut_off,
    faults.redis_drops_every_connection,
    faults.redis_killed,
    faults.redis_out_of_disk,
    faults.redis_unreachable,
)
def redis_is_away(cluster):
    cluster.redis.stop()
    yield
    cluster.redis.start()
