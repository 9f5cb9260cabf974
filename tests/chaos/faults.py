"""The faults. Each is a function of the run, does its harm, and undoes whatever the service could not."""

import os
import resource
import signal
import time
from contextlib import contextmanager, suppress

from majorant_store import keys
from majorant_store.errors import BadBackup, StoreUnavailable
from majorant_store.keys import Lane
from tests.planted import KILLS
from tests.receivers import Receiver
from tests.redis_faults import demoted, step_back
from tests.service import eventually
from tests.shops import job_shop, lasts

TORN_WRITE = b"*1\r\n$5\r\nMULTI\r\n*3\r\n$3\r\nSET\r\n$4\r\ntorn\r\n$100\r\nonly the beginning"


def worker_killed_in_mid_search(run):
    plan, worker = run.search_under_way()
    run.site.signal(worker, signal.SIGKILL, group=True)
    run.time_recovery(plan)


def worker_killed_in_mid_repair(run):
    worker = _repairing_worker(run)
    run.site.signal(worker, signal.SIGKILL, group=True)
    run.time_recovery(*run.busy_plans)


def one_process_of_a_worker_killed(run):
    role = run.chance.choice([*Lane, "worker-1"])
    run.site.signal(run.site.pid(role), signal.SIGKILL)
    run.time_recovery(*run.busy_plans)


def worker_stopped_gracefully(run):
    _, worker = run.search_under_way()
    run.site.signal(worker, signal.SIGTERM)


def worker_frozen_past_its_lease_in_mid_search(run):
    plan, worker = run.search_under_way()
    with _frozen(run, worker):
        eventually(lambda: run.site.holder(Lane.SEARCH, plan) != worker)
        run.time_recovery(plan)
        run.await_final(plan)
    # Until the stale search has had its chance to publish.
    eventually(lambda: run.logged_by(plan, "search started") <= run.logged_by(plan, "search yielded", "search final"))
    return plan


def worker_frozen_past_its_lease_in_mid_repair(run):
    with _frozen(run, _repairing_worker(run)):
        run.time_recovery(*run.busy_plans)


def api_killed(run):
    run.site.signal(run.site.pid("api"), signal.SIGKILL, group=run.chance.random() < 0.5)


def redis_killed(run):
    os.kill(run.site.pid("redis"), signal.SIGKILL)
    run.site.revive_redis()


def serve_killed(run):
    run.site.kill_serve()
    run.site.service.launch()


def everything_killed(run):
    site = run.site
    redis, others = site.pid("redis"), site.service.pids()
    site.service.process.send_signal(signal.SIGSTOP)
    os.kill(redis, signal.SIGKILL)
    for pid in others:
        site.signal(pid, signal.SIGKILL, group=True)
    site.kill_serve()
    site.revive_redis()
    site.service.launch()


def redis_unreachable(run):
    redis = run.site.pid("redis")
    os.kill(redis, signal.SIGSTOP)
    try:
        _expect_refusal(run)
    finally:
        os.kill(redis, signal.SIGCONT)


def redis_drops_every_connection(run):
    for kind in ("pubsub", "normal"):
        run.site.store.redis.client_kill_filter(_type=kind, skipme=True)


def redis_out_of_memory(run):
    run.site.store.redis.config_set("maxmemory", 1)
    try:
        _expect_refusal(run)
        time.sleep(run.chance.uniform(0.2, 1.5))
    finally:
        run.site.store.redis.config_set("maxmemory", 0)


def backup_and_restore_while_redis_is_full(run):
    """The backup must be whole, and the restore must leave every plan as it was."""
    store, file = run.site.store, run.site.service.folder / "backup"
    store.redis.config_set("maxmemory", 1)
    try:
        assert store.backups.save(file) >= len(run.busy_plans)
        with suppress(BadBackup):
            store.backups.restore(file, replace=True)
            run.history.surprises.append("a restore found room in a full Redis")
    finally:
        store.redis.config_set("maxmemory", 0)


def redis_demoted_to_a_replica(run):
    with demoted(run.site.store.redis):
        _expect_refusal(run)
        time.sleep(run.chance.uniform(0.2, 1.5))
    run.time_recovery(*run.busy_plans)


def redis_clock_steps_back(run):
    eventually(lambda: step_back(run.site.store.redis, 3_600))
    run.time_recovery(*run.busy_plans)


def redis_user_loses_info_and_channels(run):
    run.site.store.redis.execute_command("ACL", "SETUSER", "default", "resetchannels", "-info")
    try:
        run.time_recovery(*run.busy_plans)
    finally:
        run.site.store.redis.execute_command("ACL", "SETUSER", "default", "allchannels", "+info")


def receivers_hang(run):
    webhooks, plan = run.site.store.webhooks, run.chance.choice(sorted(run.busy_plans))
    with Receiver(trickles=True) as dead, Receiver() as healthy:
        added = [webhooks.add(plan, url, "changes")[0] for url in [dead.url] * 10 + [healthy.url]]
        eventually(lambda: len(dead.deliveries) >= 10 and len(healthy.deliveries) >= 2)
        for webhook in added:
            webhooks.remove(plan, webhook.id)


def redis_out_of_disk(run):
    """Its file may grow by only part of a write, and Redis ends rather than acknowledge that write."""
    redis = run.site.pid("redis")
    room = run.site.append_only_file().stat().st_size + run.chance.randint(1, 3_000)
    resource.prlimit(redis, resource.RLIMIT_CORE, (0, 0))
    resource.prlimit(redis, resource.RLIMIT_FSIZE, (room, room))

    def has_ended():
        with suppress(StoreUnavailable):
            run.site.store.redis.set("filler", "x" * 3_000, px=1)
            return run.site.store.redis.info("server")["process_id"] != redis
        return True

    eventually(has_ended)
    run.site.revive_redis()


def append_only_file_cut_off(run):
    site = run.site
    site.store.redis.config_set("auto-aof-rewrite-percentage", 0)  # so that the file stays the last one
    redis, file = site.pid("redis"), site.append_only_file()
    os.kill(redis, signal.SIGSTOP)
    eventually(lambda: _is_stopped(redis))
    with file.open("ab") as tail:
        tail.write(TORN_WRITE[: run.chance.randint(1, len(TORN_WRITE))])
    os.kill(redis, signal.SIGKILL)
    site.revive_redis()


def celery_messages_duplicated(run):
    for lane in Lane:
        run.tasks.send(lane, 50)


def celery_messages_dropped(run):
    """A thief takes them from the queues for a while, as a worker that dies with them would."""
    queues = [keys.of_lane(lane).queue for lane in Lane]
    deadline, stolen = time.monotonic() + 1, 0
    while time.monotonic() < deadline or not stolen:
        stolen += bool(run.site.store.redis.brpop(queues, timeout=0.1))
    run.time_recovery(*run.busy_plans)


def plan_replaced_during_its_search(run):
    plan, _ = run.search_under_way()
    run.clients.write(plan, job_shop(5, 5, run.chance.random(), prefix="new"))


def plan_deleted_during_its_search(run):
    plan, _ = run.search_under_way(watched=False)
    run.clients.insist("DELETE", f"/v1/plans/{plan}")
    run.forget(plan)
    if run.chance.random() < 0.5:
        run.clients.write(plan, job_shop(5, 5, run.chance.random(), prefix="new"))
        run.watched.append(plan)


def job_that_kills_its_worker_every_time(run):
    plan = run.chance.choice(sorted(run.busy_plans))
    run.clients.write(plan, [lasts("j0-0", 1) | {"meta": KILLS}], rejected_for="set_aside")
    run.time_recovery(plan)


ALL = (
    worker_killed_in_mid_search,
    worker_killed_in_mid_repair,
    one_process_of_a_worker_killed,
    worker_stopped_gracefully,
    worker_frozen_past_its_lease_in_mid_search,
    worker_frozen_past_its_lease_in_mid_repair,
    api_killed,
    redis_killed,
    serve_killed,
    everything_killed,
    redis_unreachable,
    redis_drops_every_connection,
    redis_out_of_memory,
    backup_and_restore_while_redis_is_full,
    redis_demoted_to_a_replica,
    redis_clock_steps_back,
    redis_user_loses_info_and_channels,
    receivers_hang,
    redis_out_of_disk,
    append_only_file_cut_off,
    celery_messages_duplicated,
    celery_messages_dropped,
    plan_replaced_during_its_search,
    plan_deleted_during_its_search,
    job_that_kills_its_worker_every_time,
)


def _repairing_worker(run):
    return eventually(lambda: next(filter(None, (run.site.holder(Lane.REPLAN) for _ in range(50))), None))


@contextmanager
def _frozen(run, worker):
    run.site.signal(worker, signal.SIGSTOP, group=True)
    try:
        yield
    finally:
        run.site.signal(worker, signal.SIGCONT, group=True)


def _is_stopped(pid):
    with open(f"/proc/{pid}/stat") as stat:
        return stat.read().rpartition(")")[2].split()[0] == "T"


def _expect_refusal(run):
    """`request` notes any refusal but a 503 with Retry-After."""
    body = '{"activities": [{"id": "a", "duration": 1}]}'
    if reply := run.clients.request("PUT", "/v1/plans/refused", body):
        run.history.surprises.append(f"a write was answered {reply.status} while Redis could not take it")
