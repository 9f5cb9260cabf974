"""From a backup to Redis. Each plan is written under another id, and then takes its place in one atomic step."""

import hashlib
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from majorant.errors import listed, shown
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.backup_file import PlanRecord, read_backup
from majorant_store.connection import REFUSALS
from majorant_store.errors import BadBackup, StoreUnavailable
from majorant_store.jobs import outcome_of
from majorant_store.plans import Plans, outcome_of_deletion
from majorant_store.restored_keys import Command, commands_for
from majorant_store.stored_form import FORMAT, pack_document
from majorant_store.tokens import Tokens

BATCH_BYTES = 2**18
STAGED_MS = milliseconds(3_600)  # what a killed restore leaves behind goes after this
RESUMABLE_MS = milliseconds(86_400)
JOB_OUTLASTS_KEY_MS = milliseconds(60)


class Restore:
    def __init__(self, backend: Backend, path: Path, replace: bool) -> None:
        self._backend, self._path, self._replace = backend, path, replace
        self._job_ms = milliseconds(backend.settings.kept_job_seconds)
        with path.open("rb") as file:
            self._progress = keys.RESTORED + hashlib.file_digest(file, "sha256").hexdigest()

    def run(self) -> int:
        redis = self._backend.redis
        ids = {record.id for record in read_backup(self._path) if isinstance(record, PlanRecord)}
        present = ids & set(Plans(self._backend).ids())
        # These may have had reports since, which restoring them again would lose.
        done = {id for id in present if redis.sismember(self._progress, id)}
        if present - done and not self._replace:
            raise _already_there(sorted(present - done))
        for record in read_backup(self._path):
            if not isinstance(record, PlanRecord):
                if record.tokens or record.shut:
                    Tokens(self._backend).restore(record.tokens)
            elif record.id not in done:
                self._restore_plan(record)
        redis.delete(self._progress)
        return len(ids - done)

    def _restore_plan(self, record: PlanRecord) -> None:
        staged = f"/staged/{secrets.token_hex(8)}"
        commands = list(commands_for(record, keys.of_plan(staged)))
        try:
            with self._staging(staged):
                self._write(commands)
                self._put_in_place(record, staged, {command[1] for command in commands})
        except StoreUnavailable as error:
            if str(error) != REFUSALS["OOM "]:
                raise
            megabytes = sum(map(_size_of, commands)) / 2**20
            raise BadBackup(
                f"Redis has no room for plan {shown(record.id)}, which needs at least {megabytes:.1f} MiB beside what "
                "is there. That plan is unchanged. Raise maxmemory or delete a plan, and run the same command to go on."
            ) from None

    @contextmanager
    def _staging(self, staged: str) -> Iterator[None]:
        redis = self._backend.redis
        if isinstance(abandoned := redis.get(keys.STAGING), bytes):
            redis.delete(*keys.of_plan(abandoned.decode()))
        redis.set(keys.STAGING, staged, px=STAGED_MS)
        try:
            yield
        except BaseException:
            with suppress(StoreUnavailable):
                redis.delete(*keys.of_plan(staged))
            raise

    def _write(self, commands: list[Command]) -> None:
        pipeline, size, expiring = self._backend.redis.pipeline(transaction=False), 0, set()
        for command in commands:
            pipeline.execute_command(*command)
            if command[1] not in expiring:
                expiring.add(command[1])
                pipeline.pexpire(command[1], STAGED_MS)
            if (size := size + _size_of(command)) > BATCH_BYTES:
                pipeline.execute()
                size = 0
        pipeline.execute()

    def _put_in_place(self, record: PlanRecord, staged: str, written: set[object]) -> None:
        result = self._backend.run(
            "restore",
            *(pack_document(bytes(document)) for document in record.queued_plans.values()),
            plan=record.id,
            staged=staged,
            written=written,
            replace=self._replace,
            outcome=outcome_of_deletion(record.id),
            jobs=list(self._jobs(record)),
            queued_plans=list(record.queued_plans),
            alarm_ms=record.alarm_ms,
            job_ms=self._job_ms,
            format=FORMAT,
            needs_format=bool(record.checkpoints),
            progress=self._progress,
            progress_ms=RESUMABLE_MS,
        )
        if result == b"present":
            raise _already_there([record.id])
        if result == b"overtaken":
            raise BadBackup("Another restore has begun on this Redis, so this one has stopped. Run one at a time.")

    def _jobs(self, record: PlanRecord) -> Iterator[dict[str, object]]:
        """Jobs are not in the file: the log says all that they do."""
        for write in record.log:
            received = milliseconds(write.received.timestamp())
            expires = received + self._job_ms + JOB_OUTLASTS_KEY_MS
            if write.state == "queued":
                yield {"id": write.job, "received": received}
            elif expires > milliseconds(time.time()):
                yield {"id": write.job, "outcome": outcome_of(write.revision, write.problems), "expires": expires}


def _size_of(command: Command) -> int:
    return sum(len(word) for word in command[2:] if isinstance(word, bytes | str))


def _already_there(ids: list[str]) -> BadBackup:
    return BadBackup(f"The service already has {listed(ids)}. Add --replace to put the backup's in its place.")
