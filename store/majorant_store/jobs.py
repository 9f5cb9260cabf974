"""What became of a write or a what-if."""

import time
from collections.abc import Sequence
from contextlib import suppress

import msgspec

from majorant.errors import Problem
from majorant_store import keys
from majorant_store.backend import Backend
from majorant_store.errors import NotFound, StoreUnavailable
from majorant_store.records import Job

LOOK_AGAIN_SECONDS = 2.0  # in case a notice is lost


def outcome_of(revision: int | None, problems: Sequence[Problem] = ()) -> str:
    """A decided job's fields, as stored."""
    outcome = {"state": "rejected" if problems else "done", "revision": revision, "problems": problems}
    return msgspec.json.encode(outcome).decode()


class Jobs:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def get(self, job_id: str) -> Job:
        redis = self._backend.redis
        plan, lane, outcome = redis.hmget(keys.JOB + job_id, ["plan", "lane", "outcome"])
        if not isinstance(plan, bytes) or not isinstance(lane, bytes):
            raise NotFound("no_job", f'There is no job "{job_id}". It may have expired: see the plan\'s log.')
        if outcome:
            return msgspec.convert({"id": job_id, "plan": plan.decode(), **msgspec.json.decode(outcome)}, Job)
        item = plan.decode() if lane.decode() == keys.Lane.REPLAN else job_id
        in_hand = redis.hexists(keys.of_lane(lane.decode()).holders, item)
        return Job(job_id, plan.decode(), "running" if in_hand else "queued")

    def wait(self, job: Job, seconds: float) -> Job:
        """The job once decided, or as last seen when the time runs out. It is safe even while Redis is away."""
        deadline = time.monotonic() + seconds
        with self._backend.news.watch(job.plan) as signal:
            while not job.decided:
                signal.clear()
                with suppress(StoreUnavailable):
                    job = self.get(job.id)
                left = deadline - time.monotonic()
                if job.decided or left <= 0 or self._backend.news.closed:
                    break
                signal.wait(min(left, LOOK_AGAIN_SECONDS))
        return job
