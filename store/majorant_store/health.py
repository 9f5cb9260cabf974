"""Whether the service can do its job, and whether Redis can be trusted with a write."""

from redis import ResponseError

from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.errors import BadSetting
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

    def check_server(self) -> None:
        """Refuses a Redis that the scripts cannot run on."""
        info = self._backend.redis.info()
        version = str(info["redis_version"])
        if tuple(map(int, version.split(".")[:2])) < OLDEST_REDIS:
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
        except ResponseError:
            return ["it does not allow CONFIG GET, so its settings are unknown"]
        return [
            f"{name} is {actual.get(name)}, not {value}" for name, value in wanted.items() if actual.get(name) != value
        ]

    def has_tokens(self) -> bool:
        return bool(self._backend.redis.exists(keys.TOKENS))

    def worker_is_alive(self, worker: str, seconds: float) -> None:
        self._backend.run("heartbeat", worker=worker, alive_ms=milliseconds(seconds))

    def worker_has_left(self, worker: str) -> None:
        self._backend.redis.zrem(keys.WORKERS, worker)
