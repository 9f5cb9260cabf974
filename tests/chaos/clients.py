"""Clients that behave as a site's should: they repeat a write, under one key, until it is acknowledged."""

import json
import random
import time
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from itertools import count
from threading import Event
from typing import NamedTuple

from tests.chaos.history import Write
from tests.service import PATIENCE_SECONDS
from tests.shops import lasts

RETRY_SECONDS = 0.1
LOST_REPLIES = 0.1  # the share of acknowledged writes that are sent again, as if the reply had not come


class Reply(NamedTuple):
    status: int
    headers: object
    body: bytes


class Clients:
    def __init__(self, port, history):
        self.history = history
        self.stopped = Event()
        self.updates_acknowledged = 0
        self._port = port
        self._keys = count()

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

    def write(self, plan, body, wait=0, rejected_for=None):
        write = Write(f"write-{next(self._keys)}", plan, body, rejected_for, sent=time.monotonic())
        self.history.writes.append(write)
        self.send(write, wait)
        self.updates_acknowledged += len(body) if isinstance(body, list) else 0
        return write

    def send(self, write, wait=0):
        method, route = ("POST", "/updates") if isinstance(write.body, list) else ("PUT", "")
        path = f"/v1/plans/{write.plan}{route}" + (f"?wait={wait}" if wait else "")
        headers = {"Idempotency-Key": write.key, "X-Request-ID": write.key}
        reply = self.insist(method, path, json.dumps(write.body), headers)
        if reply.status in (200, 202) or (reply.status == 422 and write.rejected_for):
            write.acknowledged = write.acknowledged or time.monotonic()
            write.jobs.update(reply.headers.get_all("Location", []))
            write.answer = reply.body if reply.status == 200 else write.answer
        else:
            self.history.surprises.append(f"{write.key} was answered {reply.status}: {reply.body[:200]}")

    def keep_reporting(self, plans, seed, pause):
        """`plans` gives the activities of each."""
        chance = random.Random(seed)
        for step in count():
            if self.stopped.wait(pause * chance.uniform(0, 2)):
                return
            plan = chance.choice(sorted(plans))
            updates = [
                lasts(chance.choice(plans[plan]), chance.randint(1, 99)) for _ in range(chance.choice((1, 1, 2)))
            ]
            if chance.random() < 0.05:
                updates.append({"type": "clock", "at": step / 10})
            is_bad = chance.random() < 0.03
            if is_bad:
                updates.append(lasts("no such activity", 1))
            write = self.write(plan, updates, 2 * (chance.random() < 0.05), "unknown_activity" if is_bad else None)
            if chance.random() < LOST_REPLIES:
                self.send(write)

    def keep_watching(self, plans):
        """`plans` may grow meanwhile."""
        tags = {}
        while not self.stopped.wait(0.1):
            for plan in list(plans):
                reply = self.request("GET", f"/v1/plans/{plan}/schedule", None, {"If-None-Match": tags.get(plan, '""')})
                if reply and reply.status == 200:
                    tags[plan] = reply.headers["ETag"]
                    self.history.readings.append((plan, reply.body))
                elif reply and reply.status != 304 and plan in tags:
                    self.history.surprises.append(f"the schedule of {plan} was answered {reply.status}")
