"""Clients that behave as a site's should: they repeat a write, under one key, until it is acknowledged."""

import json
import random
import time
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from itertools import count
from threading import Event
from typing import NamedTuple
from urllib.parse import urlencode

from tests.chaos.history import Write
from tests.service import PATIENCE_SECONDS
from tests.shops import lasts

RETRY_SECONDS = 0.1
LOST_REPLIES = 0.1  # the share of acknowledged writes that are sent again, as if the reply had not come


class Reply(NamedTuple):
    status: int
    headers: object
    body: bytes


def _estimate(activities, chance):
    return lasts(chance.choice(activities)["id"], chance.randint(1, 99))


class Clients:
    def __init__(self, port, history):
        self.history = history
        self.stopped = Event()
        self.updates_acknowledged = 0
        self._port = port
        self._keys = count()
        self._revisions = {}  # the newest that was read, by plan

    def request(self, method, path, body=None, headers=None):
        """None when the service is away, or says in the proper way that it is."""
        try:
            with closing(HTTPConnection("127.0.0.1", self._port, timeout=20)) as connection:
                connection.request(method, path, body, {"Content-Type": "application/json", **(headers or {})})
                response = connection.getresponse()
                reply = Reply(response.status, response.headers, response.read())
        except (OSError, HTTPException):
            return None
        if reply.status >= 500 and not (reply.status == 503 and reply.headers["Retry-After"]):
            self.history.surprises.append(f"{method} {path} was answered {reply.status}: {reply.body[:200]}")
        return reply if reply.status < 500 else None

    def insist(self, *request):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (reply := self.request(*request)) is None:
            assert time.monotonic() < deadline, f"the service never answered {request[:2]}"
            time.sleep(RETRY_SECONDS)
        return reply

    def write(self, plan, body, wait=0, rejected_for=None, **kind):
        write = Write(f"write-{next(self._keys)}", plan, body, rejected_for, sent=time.monotonic(), **kind)
        self.history.writes.append(write)
        self.send(write, wait)
        self.updates_acknowledged += len(body) if isinstance(body, list) else 0
        return write

    def send(self, write, wait=0):
        route = "/undo" if write.is_undo else "/updates" if isinstance(write.body, list) else ""
        query = {"wait": wait, "merge": write.merges and "true", "preview": write.preview and write.preview[0]}
        path = f"/v1/plans/{write.plan}{route}?" + urlencode({name: value for name, value in query.items() if value})
        headers = {"Idempotency-Key": write.key, "X-Request-ID": write.key}
        reply = self.insist("POST" if route else "PUT", path, json.dumps(write.body), headers)
        if reply.status in (200, 202) or (reply.status == 422 and (write.rejected_for or write.is_undo)):
            write.acknowledged = write.acknowledged or time.monotonic()
            write.jobs.update(reply.headers.get_all("Location", []))
            write.answer = reply.body if reply.status == 200 else write.answer
        else:
            self.history.surprises.append(f"{write.key} was answered {reply.status}: {reply.body[:200]}")

    def keep_reporting(self, plans, seed, pause):
        """`plans` gives the first upload of each."""
        chance = random.Random(seed)
        for step in count():
            if self.stopped.wait(pause * chance.uniform(0, 2)):
                return
            plan = chance.choice(sorted(plans))
            (act,) = chance.choices([self._report, self._undo, self._preview, self._merge], [85, 6, 5, 4])
            write = act(plan, plans[plan]["activities"], chance, step)
            if chance.random() < LOST_REPLIES:
                self.send(write)

    def _report(self, plan, activities, chance, step):
        updates = [_estimate(activities, chance) for _ in range(chance.choice((1, 1, 2)))]
        if chance.random() < 0.05:
            updates.append({"type": "clock", "at": step / 10})
        is_bad = chance.random() < 0.03
        if is_bad:
            updates.append(lasts("no such activity", 1))
        return self.write(plan, updates, 2 * (chance.random() < 0.05), "unknown_activity" if is_bad else None)

    def _undo(self, plan, activities, chance, step):
        """Of the last write, or of one a little before the newest that was read."""
        earlier = {"revision": max(self._revisions.get(plan, 0) - chance.randrange(5), 1)}
        return self.write(plan, chance.choice([{}, earlier]), chance.choice((0, 2)), is_undo=True)

    def _preview(self, plan, activities, chance, step):
        updates = [_estimate(activities, chance)]
        reply = self.request("POST", f"/v1/plans/{plan}/what-if?wait=2", json.dumps(updates))
        is_answered = reply and reply.status == 200
        preview = (reply.headers["Location"].rpartition("/")[2], reply.body) if is_answered else None
        return self.write(plan, updates, 2, preview=preview)

    def _merge(self, plan, activities, chance, step):
        changed = chance.choice(activities)
        edited = [each | {"duration": chance.randint(1, 99)} if each is changed else each for each in activities]
        return self.write(plan, {"activities": edited}, merges=True)

    def keep_watching(self, plans):
        """`plans` may grow meanwhile."""
        tags = {}
        while not self.stopped.wait(0.1):
            for plan in list(plans):
                reply = self.request("GET", f"/v1/plans/{plan}/schedule", None, {"If-None-Match": tags.get(plan, '""')})
                if reply and reply.status == 200:
                    tags[plan] = reply.headers["ETag"]
                    self._revisions[plan] = int(reply.headers["Majorant-Revision"])
                    self.history.readings.append((plan, reply.body))
                elif reply and reply.status != 304 and plan in tags:
                    self.history.surprises.append(f"the schedule of {plan} was answered {reply.status}")
