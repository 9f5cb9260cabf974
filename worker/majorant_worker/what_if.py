"""Answers a what-if, from a copy of the plan, on whatever CPU time the real work leaves."""

import logging
from collections.abc import Sequence
from datetime import timedelta

from msgspec.structs import replace

from majorant.document.updates import new_write
from majorant.engines.effort import Effort
from majorant.errors import InputError, Problem
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule
from majorant.replanning import Baseline, improve, repair
from majorant_store import metrics
from majorant_store.derivation import applied
from majorant_store.errors import NotFound, StoreError
from majorant_store.lanes import Lease
from majorant_store.records import Preview, tag_of_revision
from majorant_store.what_ifs import Answer, Question
from majorant_store.writes import digest_of
from majorant_worker.orders import before_mistakes
from majorant_worker.replanning import SET_ASIDE, causes_in, problems_of, with_schedule
from majorant_worker.runner import LaneRunner

log = logging.getLogger(__name__)

LONGEST_SEARCH_SECONDS = 1.0
PUT_OFF_SECONDS = 0.05
SAME_MOMENT = timedelta(minutes=1)  # on the wall clock, a question asked later than this is another question


def answer(runner: LaneRunner, lease: Lease) -> None:
    store = runner.store
    question = store.what_ifs.question(lease)
    if question is None or question.is_early:
        store.what_ifs.put_off(lease, PUT_OFF_SECONDS)
        return
    problems: Sequence[Problem] = [SET_ASIDE] if lease.is_poison else []
    if not problems:
        try:
            _give_answer(runner, lease, question)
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


def _give_answer(runner: LaneRunner, lease: Lease, question: Question) -> None:
    what_ifs, write = runner.store.what_ifs, question.write
    try:
        plan, published = runner.store.plans.current(question.plan_id)
    except NotFound as error:
        raise InputError(Problem(error.code, str(error))) from None
    current = published.schedule()
    write = replace(write, assumed=new_write(write.updates, current).assumed)
    preview = Preview(tag_of_revision(published.tag), digest_of(write, question.upload), write.received, write.assumed)
    earlier = what_ifs.given_before(question.plan_id, preview)
    promised = runner.store.promises.made_for(published.tag, write)
    if earlier and not promised and (plan.clock != "wall" or write.received - earlier.preview.asked < SAME_MOMENT):
        what_ifs.give(lease, earlier)
    else:
        schedule = _schedule_for(runner, question._replace(write=write), plan, current, promised)
        what_ifs.give(lease, Answer(preview, schedule), replaces=earlier)


def _schedule_for(
    runner: LaneRunner, question: Question, plan: Plan, current: Schedule, promised: Schedule | None
) -> Schedule:
    store, plan_id, write = runner.store, question.plan_id, question.write
    changed = applied(
        plan, with_schedule(write, plan, current), question.upload, store.plans.merge_base(plan_id, write)
    )
    baseline, cache = Baseline.of(current, plan, changed), runner.cache_for(plan_id, plan)
    candidates = before_mistakes(store, plan_id, plan, [write])
    revision = repair(changed, baseline, causes_in(write), cache, candidates, promised)
    seconds = min(store.settings.time_limit, LONGEST_SEARCH_SECONDS)
    effort = Effort(seconds, threads=store.settings.threads or None, interrupted=runner.ending.is_set)
    return replace(improve(revision, effort), plan=plan_id, revision=current.revision, final=True)
