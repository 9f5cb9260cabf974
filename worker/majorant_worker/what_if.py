"""Answers a what-if, from a copy of the plan, on whatever CPU time the real work leaves."""

import logging
from collections.abc import Sequence

from msgspec.structs import replace

from majorant.engines.effort import Effort
from majorant.errors import InputError, Problem
from majorant.schedule import Schedule
from majorant.scheduling import Baseline, causes_of, improve, repair
from majorant.updates import apply_updates
from majorant_store import metrics
from majorant_store.errors import NotFound, StoreError
from majorant_store.lanes import Lease
from majorant_store.what_ifs import Question
from majorant_worker.replanning import SET_ASIDE, problems_of
from majorant_worker.shift import Shift

log = logging.getLogger(__name__)

LONGEST_SEARCH_SECONDS = 1.0
PUT_OFF_SECONDS = 0.05


def answer(shift: Shift, lease: Lease) -> None:
    store = shift.store
    question = store.what_ifs.question(lease)
    if question is None or question.is_early:
        store.what_ifs.put_off(lease, PUT_OFF_SECONDS)
        return
    problems: Sequence[Problem] = [SET_ASIDE] if lease.is_poison else []
    if not problems:
        try:
            store.what_ifs.give(lease, _schedule_for(shift, question))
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


def _schedule_for(shift: Shift, question: Question) -> Schedule:
    settings, write = shift.store.settings, question.write
    try:
        plan, published = shift.store.plans.current_plan(question.plan_id)
    except NotFound as error:
        raise InputError(Problem(error.code, str(error))) from None
    current = published.schedule()
    changed = apply_updates(plan, write.updates, current, wall=write.received)
    draft = repair(changed, Baseline(plan, current), causes=causes_of(write.updates))
    seconds = min(settings.time_limit, LONGEST_SEARCH_SECONDS)
    effort = Effort(seconds, threads=settings.threads or None, interrupted=shift.ending.is_set)
    schedule = draft.schedule if draft.settled else improve(draft, effort)
    return replace(schedule, plan=question.plan_id, revision=published.revision, final=True)
