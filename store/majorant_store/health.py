"""Whether the service can do its job, and whether Redis can be trusted with a write."""

from typing import Any

from redis import ResponseError

from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.errors import BadSetting, NotAllowed
from majorant_store.records import Health
from majorant_store.stored_form import check_format

OLDEST_REDIS = (6, 2)
DURABLE = {"appendonly": "yes", "appendfsync": "always", "no-appendfsync-on-rewrite": "no"}


class HealthChecks:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def check(self) -> Health:
        version, workers, queued, oldest_ms = self._backend.run("health")
        check_format(int(version))
        return Health(workers, queued, oldest_ms / 1000)

    def check_writable(self) -> None:
        """Raises what a report would meet. The write changes nothing, so Redis does not wait for its disk."""
        self._backend.redis.set(keys.PROBE, 1, xx=True)

    def memory(self) -> tuple[int, int] | None:
        """The bytes that Redis uses, and its limit or else its machine's. None if it does not say."""
        info = self._info("memory")
        limit = info.get("maxmemory") or info.get("total_system_memory")
        return (info["used_memory"] - info.get("mem_not_counted_for_evict", 0), limit) if limit else None

    def backup_age(self) -> float:
        """In seconds. Before the first backup, since a worker first ran."""
        (seconds, _), made_ms = self._backend.redis.pipeline().time().get(keys.LAST_BACKUP).execute()
        return max(int(seconds) - int(made_ms) / 1000, 0) if made_ms else 0

    def check_server(self) -> None:
        """Refuses a Redis that the scripts or Celery cannot run on."""
        self._backend.redis.exists(*(keys.CELERY_BINDING + keys.of_lane(lane).queue for lane in keys.Lane))
        info = self._info("server") | self._info("cluster")
        version = str(info.get("redis_version", ""))
        if version and tuple(map(int, version.split(".")[:2])) < OLDEST_REDIS:
            raise BadSetting(f"This is Redis {version}, but Majorant needs 6.2 or later.")
        if info.get("cluster_enabled"):
            raise BadSetting("This is a Redis Cluster, but Majorant needs a single primary.")

    def durability_risks(self) -> list[str]:
        """Each of Redis's settings that could lose an acknowledged write."""
        wanted = DURABLE | {"maxmemory-policy": "noeviction"}
        pipeline = self._backend.redis.pipeline(transaction=False)
        for name in wanted:
            pipeline.config_get(name)
        try:
            actual = {name: value for reply in pipeline.execute() for name, value in reply.items()}
        except (ResponseError, NotAllowed):
            return ["it does not allow CONFIG GET, so its settings are unknown"]
        return [
            f"{name} is {actual.get(name)}, not {value}" for name, value in wanted.items() if actual.get(name) != value
        ]

    def may_announce(self) -> bool:
        """Whether Redis's user may use the channel for news."""
        try:
            self._backend.redis.publish(keys.NEWS, "")
        except NotAllowed:
            return False
        return True

    def worker_is_alive(self, worker: str, seconds: float) -> None:
        self._backend.run("heartbeat", worker=worker, alive_ms=milliseconds(seconds), lanes=list(keys.Lane))

    def worker_has_left(self, worker: str) -> None:
        self._backend.redis.zrem(keys.WORKERS, worker)

    def _info(self, section: str) -> dict[str, Any]:
        """Empty where INFO is denied or has been renamed."""
        try:
            return dict(self._backend.redis.info(section))
        except (ResponseError, NotAllowed):
            return {}
