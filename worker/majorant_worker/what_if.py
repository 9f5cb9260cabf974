"""Answers a what-if, from a copy of the plan, on whatever CPU time the real work leaves."""

import logging
from collections.abc import Sequence

from msgspec.structs import replace

from majorant.document.updates import apply_updates
from majorant.engines.effort import Effort
from majorant.errors import InputError, Problem
from majorant.model.schedule import Schedule
from majorant.replanning import Baseline, improve, repair, same_rules
from majorant.reporting.changes import causes_of
from majorant_store import metrics
from majorant_store.errors import NotFound, StoreError
from majorant_store.lanes import Lease
from majorant_store.what_ifs import Question
from majorant_worker.replanning import SET_ASIDE, problems_of
from majorant_worker.runner import LaneRunner

log = logging.getLogger(__name__)

LONGEST_SEARCH_SECONDS = 1.0
PUT_OFF_SECONDS = 0.05


def answer(runner: LaneRunner, lease: Lease) -> None:
    store = runner.store
    question = store.what_ifs.question(lease)
    if question is None or question.is_early:
        store.what_ifs.put_off(lease, PUT_OFF_SECONDS)
        return
    problems: Sequence[Problem] = [SET_ASIDE] if lease.is_poison else []
    if not problems:
        try:
            store.what_ifs.give(lease, _schedule_for(runner, question))
        except StoreError:
            raise
        except Exception as error:
            problems = problems_of(store, error, question.write)
    if problems:
        store.what_ifs.reject(lease, problems)
    outcome = "set_aside" if SET_ASIDE in problems else "rejected" if problems else "done"
    store.meter.count(metrics.WHAT_IFS, outcome)
    context = {"plan": question.plan_id, "job": lease.item, "request_id": question.write.request_id}
    log.info("what-if answered", extra=context | {"outcome": outcome})


def _schedule_for(runner: LaneRunner, question: Question) -> Schedule:
    settings, write = runner.store.settings, question.write
    try:
        plan, published = runner.store.plans.current(question.plan_id)
    except NotFound as error:
        raise InputError(Problem(error.code, str(error))) from None
    current = published.schedule()
    changed = apply_updates(plan, write.updates, current, wall=write.received)
    baseline, cache = Baseline(current, same_rules(plan, changed)), runner.cache_for(question.plan_id, plan)
    revision = repair(changed, baseline, causes_of(write.updates), cache)
    seconds = min(settings.time_limit, LONGEST_SEARCH_SECONDS)
    effort = Effort(seconds, threads=settings.threads or None, interrupted=runner.ending.is_set)
    return replace(improve(revision, effort), plan=question.plan_id, revision=published.revision, final=True)
