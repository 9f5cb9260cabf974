"""A plan on the service, and seeded overruns to report on it."""

import gzip
import json
import math
import time
from collections.abc import Sequence
from random import Random
from typing import Any, Self
from uuid import uuid4

from tests.http_calls import WAIT, Api

Document = dict[str, Any]

LOOK_SECONDS = 0.25


class Site:
    def __init__(self, api: Api, plan: Document) -> None:
        self.api = api
        self.id = uuid4().hex
        self.path = f"/v1/plans/{self.id}"
        self.plan = plan
        self.chance = Random(0)
        # A blast that overran would fit no blasting window, and be refused.
        stretchable = (each for each in plan["activities"] if each.get("duration") and each.get("interruptible", True))
        self.durations = {each["id"]: each["duration"] for each in stretchable}

    def __enter__(self) -> Self:
        self.schedule = self.api.submit(self.path, self.plan)
        return self

    def __exit__(self, *_: object) -> None:
        self.api.call("DELETE", self.path)

    def is_final(self) -> bool:
        (summary,) = (plan for plan in self.api.get("/v1/plans").json["plans"] if plan["id"] == self.id)
        return bool(summary["final"] and not summary["queued"])

    def settle(self) -> None:
        while not self.is_final():
            time.sleep(LOOK_SECONDS)
        self.schedule = self.api.get(f"{self.path}/schedule").json

    def overrun(self, critical: bool = True) -> Document:
        """An activity takes a quarter to once again as long as planned. A critical one moves the finish."""
        path = [id for id in self.schedule["critical_path"] if id in self.durations] if critical else []
        activity = self.chance.choice(path or list(self.durations))
        hours = math.ceil(4 * self.durations[activity] * self.chance.uniform(1.25, 2)) / 4
        return {"type": "duration", "activity": activity, "duration": hours}

    def report(self, update: Document) -> float:
        """Seconds from opening the connection until the repaired schedule is parsed."""
        began = time.perf_counter()
        answer = self.api.post(f"{self.path}/updates{WAIT}", update, accept_encoding="gzip")
        if answer.status != 200:
            raise SystemExit(f"An update got {answer.status}: {answer.body!r}")
        self.schedule = json.loads(gzip.decompress(answer.body))
        return time.perf_counter() - began


def percentiles(seconds: Sequence[float]) -> list[str]:
    """The median and the 95th percentile, by nearest rank."""
    ranked = sorted(seconds)
    return [f"{1000 * ranked[math.ceil(share * len(ranked)) - 1]:,.1f} ms" for share in (0.5, 0.95)]
