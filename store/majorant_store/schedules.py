"""Reading published schedules."""

import msgspec

from majorant.model.schedule import Schedule
from majorant_store import keys
from majorant_store.backend import Backend
from majorant_store.errors import NotFound, no_plan, no_schedule
from majorant_store.records import HistoryPoint, Published, Status
from majorant_store.stored_form import published


class Schedules:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def status(self, plan_id: str) -> Status:
        """One small read, whatever the plan's size."""
        fields = ["tag", "revision", "written", "decided"]
        tag, revision, written, decided = self._backend.redis.hmget(keys.of_plan(plan_id).head, fields)
        if written is None:
            raise no_plan(plan_id)
        if not isinstance(tag, bytes):
            raise no_schedule(plan_id)
        return Status(tag.decode(), int(revision or 0), int(written) - int(decided or 0))

    def latest(self, plan_id: str) -> Published:
        newest = self.following(plan_id, None)
        if newest is None:
            raise no_schedule(plan_id)
        return newest

    def open_part(self, plan_id: str, tag: str) -> Schedule | None:
        """The unfinished part of the schedule with this tag, if that is stored apart."""
        stored, gzipped = self._backend.redis.hmget(keys.of_plan(plan_id).open, ["tag", "schedule"])
        return Published(tag, 0, gzipped).schedule() if stored == tag.encode() and isinstance(gzipped, bytes) else None

    def open_published(self, plan_id: str) -> Published | None:
        """The unfinished part of the newest schedule, under that schedule's tag, if it is stored apart."""
        of_plan = keys.of_plan(plan_id)
        pipeline = self._backend.redis.pipeline().hmget(of_plan.head, ["tag", "revision"])
        (tag, revision), (stored, gzipped) = pipeline.hmget(of_plan.open, ["tag", "schedule"]).execute()
        return Published(tag.decode(), int(revision), gzipped) if tag and stored == tag else None

    def before(self, plan_id: str, revision: int) -> Published | None:
        """The newest that is kept from before a revision."""
        kept = map(int, self._backend.redis.hkeys(keys.of_plan(plan_id).schedules))
        newest = max((each for each in kept if each < revision), default=None)
        return None if newest is None else self.at(plan_id, newest)

    def at(self, plan_id: str, revision: int) -> Published:
        of_plan = keys.of_plan(plan_id)
        pipeline = self._backend.redis.pipeline().hget(of_plan.head, "incarnation")
        incarnation, gzipped = pipeline.hget(of_plan.schedules, str(revision)).execute()
        if incarnation is None:
            raise no_plan(plan_id)
        if gzipped is None:
            raise NotFound(
                "no_revision",
                f'Plan "{plan_id}" has no schedule of revision {revision}. The last '
                f"{self._backend.settings.kept_revisions} are kept, and writes that arrive together share one.",
            )
        return published(incarnation.decode(), revision, gzipped)

    def history(self, plan_id: str, limit: int = 500) -> list[HistoryPoint]:
        """The latest revisions' figures, oldest first."""
        of_plan = keys.of_plan(plan_id)
        pipeline = self._backend.redis.pipeline().exists(of_plan.head).hkeys(of_plan.schedules)
        exists, revisions, texts = pipeline.zrange(of_plan.history, -limit, -1).execute()
        if not exists:
            raise no_plan(plan_id)
        retained = set(map(int, revisions))
        points = (msgspec.json.decode(text, type=HistoryPoint) for text in texts)
        return [msgspec.structs.replace(point, retained=point.revision in retained) for point in points]

    def point(self, plan_id: str, revision: int) -> HistoryPoint | None:
        pipeline = self._backend.redis.pipeline(transaction=False)
        (texts,) = pipeline.zrangebyscore(keys.of_plan(plan_id).history, revision, revision).execute()
        return msgspec.json.decode(texts[0], type=HistoryPoint) if texts else None

    def following(self, plan_id: str, tag: str | None) -> Published | None:
        """What a reader who last saw `tag` should see next: the next retained revision, or else the newest."""
        reply = self._backend.run("following", plan=plan_id, tag=tag)
        if reply is None:
            raise no_plan(plan_id)
        return published(reply[0].decode(), int(reply[1]), reply[2]) if reply else None
