"""The schedules that remedies have promised, kept so that previewing or applying one gives what it claimed."""

import gzip
from collections.abc import Iterable
from typing import Any

from majorant.model.schedule import Schedule
from majorant_store import keys
from majorant_store.backend import Backend, milliseconds
from majorant_store.records import LogEntry, tag_of_revision
from majorant_store.writes import digest_of_updates

KEPT_MS = milliseconds(600)
OF_REMEDIES = {"added", "changed", "down", "unpinned"}  # any other write is spared the look-up


class Promises:
    """`tag` is that of the schedule that the remedies were tried on. They hold while its revision is the newest."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def keep(self, tag: str, promised: Iterable[tuple[list[dict[str, Any]], bytes]]) -> None:
        """Each remedy's updates, with its compressed schedule."""
        pipeline = self._backend.redis.pipeline(transaction=False)
        for updates, schedule in promised:
            pipeline.set(_key(tag, updates), schedule, px=KEPT_MS)
        pipeline.execute()

    def made_for(self, tag: str, write: LogEntry) -> Schedule | None:
        if write.kind != "updates" or not write.updates or any(x["type"] not in OF_REMEDIES for x in write.updates):
            return None
        gzipped = self._backend.redis.get(_key(tag, write.updates))
        return Schedule.from_json(gzip.decompress(gzipped)) if isinstance(gzipped, bytes) else None


def _key(tag: str, updates: list[dict[str, Any]]) -> str:
    return f"{keys.PROMISED}{tag_of_revision(tag)}:{digest_of_updates(updates)}"
