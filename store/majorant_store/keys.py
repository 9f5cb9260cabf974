"""The name and purpose of every Redis key. An id always comes last, so it may be any text."""

from enum import StrEnum
from typing import NamedTuple

PREFIX = "majorant:"

FORMAT = PREFIX + "format"  # string: the version of everything stored here
PLANS = PREFIX + "plans"  # set of plan ids
JOB = (
    PREFIX + "job:"
)  # + id, hash: plan, lane, outcome; the body while it waits; a what-if's upload, answer and preview
PROMISED = PREFIX + "promised:"  # + a revision's tag and a digest of updates, string: a remedy's schedule, for minutes
QUEUED = PREFIX + "queued"  # sorted set: undecided writes' jobs, by the time received
ALARMS = PREFIX + "alarms"  # sorted set: wall-clock plans, by when they next need replanning
WORKERS = PREFIX + "workers"  # sorted set: workers, by when their last heartbeat lapses
METRICS = PREFIX + "metrics"  # hash: the counters and histograms of every process
TOKENS = PREFIX + "tokens"  # hash: access tokens, hashed
SHUT = PREFIX + "shut"  # string: is there once the service has had a token
REVOKED = PREFIX + "revoked"  # set: the hashes of revoked tokens, which a restore must not bring back
LAST_BACKUP = PREFIX + "last_backup"  # string: when it was made; before the first, when a worker first ran
LAST_HEARTBEAT = PREFIX + "last_heartbeat"  # string: Redis's time then, by which a step back of its clock shows
PROBE = PREFIX + "probe"  # never there: a write to it shows whether Redis takes writes
RESTORED = PREFIX + "restored:"  # + a backup's digest, set: the plans that an unfinished restore has put in place
STAGING = PREFIX + "staging"  # string: the id, which no plan can have, under which a restore is writing a plan's keys
NEWS = PREFIX + "news"  # channel: the id of a plan whose jobs or schedule changed, or a topic
CELERY_BINDING = "_kombu.binding."  # + a queue, set: Celery's own
WRITTEN = "/written/"  # + id, a topic: a write waits on that plan


class PlanKeys(NamedTuple):
    head: str  # hash: incarnation, written, decided, revision, tag, summary, checkpoint, and what a search starts from
    inbox: str  # stream: writes that no worker has decided yet
    log: str  # stream: decided writes
    uploads: str  # hash: position in the log -> the plan as it was uploaded
    options: str  # hash: position in the log -> the options that this upload's file was read with, if any
    withdrawn: str  # sorted set: "revision, and that of its undo", by the first
    plan: str  # string: the newest checkpoint. In format 1, the plan with every accepted write applied
    checkpoints: str  # hash: position in the log -> an earlier checkpoint
    previous: str  # string: only in format 1, and no longer read
    open: str  # hash: the tag and the unfinished part of the newest schedule, if that is the smaller part
    schedules: str  # hash: revision -> schedule
    ticks: str  # sorted set: those of these revisions that only moved the clock
    history: str  # sorted set: a few figures per revision
    answers: str  # hash: the what-ifs answered on the newest revision, by a digest of the question
    answer_order: str  # list: those digests, newest first
    retries: str  # hash: idempotency key -> fingerprint and job
    retry_ages: str  # sorted set: idempotency keys, by the time received
    webhooks: str  # hash: id -> subscription
    delivered: str  # hash: id of a webhook with a small payload -> the schedule that it last heard of


def of_plan(plan_id: str) -> PlanKeys:
    return PlanKeys(*(f"{PREFIX}{kind}:{plan_id}" for kind in PlanKeys._fields))


class Lane(StrEnum):
    """A kind of work, with a Celery queue and a process of its own so that no kind waits behind another."""

    REPLAN = "replan"  # items are plan ids
    SEARCH = "search"  # plan ids
    WHAT_IF = "what_if"  # job ids
    WEBHOOK = "webhook"  # "webhook id:plan id"


class LaneKeys(NamedTuple):
    waiting: str  # sorted set: items, by when they may be taken; a lease moves that to its own end
    holders: str  # hash: item -> the fencing token of whoever took it last
    attempts: str  # hash: item -> leases taken since one ended cleanly
    queue: str  # list: Celery's messages


def of_lane(lane: str) -> LaneKeys:
    return LaneKeys(*(f"{PREFIX}{kind}:{lane}" for kind in LaneKeys._fields))
