"""The first answer: decide every write that waits on a plan, and publish one repaired schedule for them all."""

import logging
import time
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import count, takewhile
from typing import NamedTuple

from msgspec.structs import replace

from majorant.continuing import write_on
from majorant.document.updates import new_write
from majorant.document.updates.history import NEED_A_SCHEDULE
from majorant.errors import InputError, Problem, VerificationError
from majorant.model.facts import state_of
from majorant.model.plan import Plan
from majorant.model.schedule import Cause, Schedule
from majorant.replanning import Baseline, repair
from majorant.reporting.changes import causes_of
from majorant.reporting.differences import Differences
from majorant_store import metrics
from majorant_store.derivation import applied
from majorant_store.errors import StoreError
from majorant_store.lanes import MOST_ATTEMPTS, Lease
from majorant_store.records import CLOCK, LogEntry
from majorant_store.revisions import Decision, Stored, Trigger
from majorant_store.store import Store
from majorant_store.undoing import withdrawal
from majorant_worker.orders import Orders, after_preview, after_undo, before_mistakes, is_as_previewed
from majorant_worker.publications import publication_of
from majorant_worker.runner import LaneRunner, until_stored
from majorant_worker.slip import slipped_beside_scope

log = logging.getLogger(__name__)

TURN_SECONDS = 0.25  # of applying one plan's writes, before the other plans get theirs
ATTEMPTS_AS_A_BATCH = MOST_ATTEMPTS // 2
SET_ASIDE = Problem(
    "set_aside",
    "Majorant failed on this write, so it was set aside and changed nothing. "
    "This is a fault in Majorant: the worker's log has the details, under this job's id.",
)
NO_PLAN = Problem("no_plan", "The plan that this update is for was rejected. PUT a valid plan first.")


def replan(runner: LaneRunner, lease: Lease) -> None:
    store = runner.store
    stored = store.revisions.read(lease.item)
    if not stored.writes:
        return
    if lease.attempt > ATTEMPTS_AS_A_BATCH:  # one of these writes keeps killing its worker: find out which
        stored = stored._replace(suspects=max(stored.suspects, stored.writes[-1].position))
    if lease.is_poison:
        decision = Decision([_rejected(stored.writes[0], [SET_ASIDE])])
    else:
        is_suspect = stored.writes[0].position <= stored.suspects
        decision = _decide_some(runner, lease.item, stored, stored.writes[:1] if is_suspect else stored.writes)
    if until_stored(lambda: store.revisions.commit(lease, stored, decision)):
        if decision.plan:
            store.plans.remember(lease.item, decision.plan, decision.writes[-1])
        _log_and_count(store, lease.item, decision)
    else:
        log.info("lease lost", extra={"plan": lease.item, "lane": lease.lane})


def _decide_some(runner: LaneRunner, plan_id: str, stored: Stored, writes: Sequence[LogEntry]) -> Decision:
    """Decides at least the first write. When a batch cannot be scheduled, halving it finds the write at fault."""
    try:
        return _decide(runner, plan_id, stored, writes)
    except StoreError:
        raise
    except Exception as error:
        if len(writes) > 1:
            return _decide_some(runner, plan_id, stored, writes[: len(writes) // 2])
        return Decision([_rejected(writes[0], problems_of(runner.store, error, writes[0]))])


def problems_of(store: Store, error: Exception, write: LogEntry) -> Sequence[Problem]:
    """What to tell the sender of a write that raised an error."""
    if isinstance(error, InputError):
        return error.problems
    context = {"job": write.job, "request_id": write.request_id}
    if isinstance(error, VerificationError):
        store.meter.count(metrics.VERIFIER_FAILURES)
        log.error("verifier refused", exc_info=error, extra=context)
    else:
        log.error("job failed", exc_info=error, extra=context)
    return [SET_ASIDE]


class _Applied(NamedTuple):
    """Some writes, each accepted or rejected, and what they leave."""

    writes: list[LogEntry]
    plan: Plan | None
    orders: Orders = Orders()
    withdrawn: Sequence[LogEntry] = ()


def _decide(runner: LaneRunner, plan_id: str, stored: Stored, writes: Sequence[LogEntry]) -> Decision:
    store, before = runner.store, stored.summary
    writes = list(takewhile(lambda write: not _goes_alone(write), writes)) or writes[:1]
    old_plan = store.plans.current(plan_id, with_schedule=False)[0] if before else None
    published = _published(store, plan_id, stored, old_plan, writes) if old_plan else None
    if old_plan and writes[0].kind == "undo":
        outcome = _undo(store, plan_id, writes[0])
    elif writes[0].preview is not None:
        outcome = _apply_previewed(store, plan_id, stored, writes[0], old_plan, published)
    elif promised := store.promises.made_for(stored.tag, writes[0]):
        outcome = _apply_batch(store, plan_id, writes[:1], old_plan, published)._replace(orders=Orders(keep=promised))
    else:
        outcome = _apply_batch(store, plan_id, writes, old_plan, published)
    previous_number = before.revision if before else 0
    numbers = count(previous_number + 1)
    decided = [replace(w, revision=next(numbers)) if w.state == "accepted" else w for w in outcome.writes]
    accepted, plan, orders = [write for write in decided if write.state == "accepted"], outcome.plan, outcome.orders
    if plan is None or not accepted:
        return Decision(decided, plan)

    causes = tuple(dict.fromkeys(cause for write in accepted for cause in causes_in(write)))
    candidates = list(orders.candidates)
    if old_plan and not orders.keep:
        candidates += before_mistakes(store, plan_id, old_plan, accepted)
    baseline = Baseline.of(published, old_plan, plan) if published and old_plan else None
    revision = repair(plan, baseline, causes, runner.cache_for(plan_id, plan), candidates, orders.keep)
    reports = [write.received for write in accepted if write.reporter != CLOCK]
    trigger = Trigger(
        previous_revision=previous_number,
        causes=causes,
        request_ids=tuple(write.request_id for write in accepted),
        received=accepted[-1].received,
        reported=before.updated if before and not reports else max(reports),
        has_same_rules=bool(baseline and baseline.has_same_rules),
        differences=baseline.differences if baseline else Differences(),
        has_other_orders=revision.follows_candidate or orders.resumes_search,
        warnings=tuple(dict.fromkeys([*orders.warnings, *(each for write in accepted for each in write.warnings)])),
    )
    if old_plan and before:
        slipped = slipped_beside_scope(old_plan, plan, before, revision.schedule, causes, trigger.differences)
        trigger = replace(trigger, slipped=slipped)
    final = revision.settled and not orders.resumes_search
    schedule = replace(revision.schedule, plan=plan_id, revision=accepted[-1].revision, final=final)
    return Decision(decided, plan, trigger, publication_of(plan, schedule, trigger, before), outcome.withdrawn)


def _goes_alone(write: LogEntry) -> bool:
    """Its sender is promised one particular schedule, which no other write may share; or it needs the newest."""
    return write.kind == "undo" or write.preview is not None or _needs_schedule(write)


def _needs_schedule(write: LogEntry) -> bool:
    return any(update["type"] in NEED_A_SCHEDULE for update in write.updates)


def with_schedule(write: LogEntry, plan: Plan, published: Schedule | None) -> LogEntry:
    """With what a `committed` or an `archived` in it keeps of the schedule."""
    if not _needs_schedule(write):
        return write
    return replace(write, stood=write_on(plan, write.updates, published, write.received).stood)


def _apply_batch(
    store: Store, plan_id: str, writes: Sequence[LogEntry], plan: Plan | None, published: Schedule | None
) -> _Applied:
    decided: list[LogEntry] = []
    turn_ends = time.monotonic() + TURN_SECONDS
    for write in writes:
        write = replace(write, assumed=new_write(write.updates, published).assumed)
        write, plan = _apply(store, plan_id, write, plan, published)
        decided.append(write)
        # The updates behind a new plan are read against its own schedule.
        if write.kind == "plan" or time.monotonic() > turn_ends:
            break
    return _Applied(decided, plan)


def _apply_previewed(
    store: Store, plan_id: str, stored: Stored, write: LogEntry, plan: Plan | None, published: Schedule | None
) -> _Applied:
    answer = store.what_ifs.previewed(write)
    upload = store.revisions.upload_in(write) if write.kind == "plan" else None
    is_current = answer is not None and is_as_previewed(answer, stored.tag, write, upload)
    # The search may have moved work since the what-if, and the reports must mean what they meant then.
    assumed = answer.preview.assumed if answer and is_current else new_write(write.updates, published).assumed
    write, plan = _apply(store, plan_id, replace(write, assumed=assumed), plan, published)
    return _Applied([write], plan, after_preview(answer, is_current))


def _undo(store: Store, plan_id: str, write: LogEntry) -> _Applied:
    found = withdrawal(store, plan_id, write)
    return _Applied(
        [replace(found.undo, state="accepted")], found.plan, after_undo(store, plan_id, found), found.writes
    )


def _published(store: Store, plan_id: str, stored: Stored, plan: Plan, writes: Sequence[LogEntry]) -> Schedule:
    """The newest schedule. Its finished work is read only for writes that concern some."""
    causes = [cause for write in writes for cause in causes_in(write)]
    is_needed = any(
        c.type in ("plan", "undo", "archived") or state_of(plan.facts.reports.get(c.activity or "")) == "finished"
        for c in causes
    )
    open_part = None if is_needed else store.schedules.open_part(plan_id, stored.tag)
    return open_part or store.schedules.latest(plan_id).schedule()


def _apply(
    store: Store, plan_id: str, write: LogEntry, plan: Plan | None, published: Schedule | None
) -> tuple[LogEntry, Plan | None]:
    """The write as accepted or rejected, and the plan after it."""
    try:
        if write.kind == "plan":
            plan = applied(plan, write, store.revisions.upload_in(write), store.plans.merge_base(plan_id, write))
        elif plan is None:
            raise InputError(NO_PLAN)
        else:
            complete = with_schedule(write, plan, published)
            write, plan = complete, applied(plan, complete)
    except InputError as error:
        return _rejected(write, error.problems), plan
    return replace(write, state="accepted"), plan


def causes_in(write: LogEntry) -> Sequence[Cause]:
    return causes_of(write.updates) if write.kind == "updates" else [Cause(write.kind)]


def _rejected(write: LogEntry, problems: Sequence[Problem]) -> LogEntry:
    return replace(write, state="rejected", problems=tuple(problems))


def _log_and_count(store: Store, plan_id: str, decision: Decision) -> None:
    now = datetime.now(UTC)
    for write in decision.writes:
        context = {"plan": plan_id, "job": write.job, "request_id": write.request_id, "reporter": write.reporter}
        if write.state == "accepted":
            store.meter.count(metrics.JOBS, "done")
            store.meter.observe(metrics.FIRST_SCHEDULE, (now - write.received).total_seconds())
            log.info("write accepted", extra=context | {"revision": write.revision})
        elif SET_ASIDE in write.problems:
            store.meter.count(metrics.JOBS, "set_aside")
            log.error("write set aside", extra=context)
        else:
            store.meter.count(metrics.JOBS, "rejected")
            store.meter.refused(write.problems)
            log.info("write rejected", extra=context | {"codes": sorted({problem.code for problem in write.problems})})
    if decision.trigger and decision.publication and decision.publication.summary.final:
        store.meter.observe(metrics.FINAL_SCHEDULE, (now - decision.trigger.received).total_seconds())
