"""Writes and what-ifs, each a job, and following a job."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

from flask import Blueprint, Response

from majorant.document.fields import UPDATES
from majorant.formats import read_updates
from majorant.limits import FILE_BYTES
from majorant_api import conversions, limits
from majorant_api.access import caller, needs
from majorant_api.bodies import body
from majorant_api.context import service
from majorant_api.parameters import origin, reading_options, wait_seconds
from majorant_api.problems import problem_response
from majorant_api.refusal import Refusal
from majorant_api.replies import json_reply, reply, schedule_reply
from majorant_store.errors import NotFound, StoreUnavailable
from majorant_store.records import Job

routes = Blueprint("writes", __name__)

SITE_REPORTS = frozenset(type for type, each in UPDATES.items() if each.is_report)
QUICK_JSON_BYTES = 32 * 2**10  # read in a few milliseconds, so not worth a trip to a sidecar


@routes.put("/v1/plans/<plan_id>")
@needs("plan")
def put_plan(plan_id: str) -> Response:
    api, seconds, options, sender = service(), wait_seconds(), reading_options(), origin()
    with body(FILE_BYTES) as file:
        document = api.sidecars.run(conversions.plan_document, file, options)
    return _follow(lambda: api.store.writes.put_plan(plan_id, document, sender), seconds, _schedule_of_write)


@routes.post("/v1/plans/<plan_id>/updates")
@needs("report")
def post_updates(plan_id: str) -> Response:
    seconds, sender, updates = wait_seconds(), origin(), _updates()
    for kind in sorted({update["type"] for update in updates} - SITE_REPORTS):
        caller().must_have("plan", f'The update "{kind}"')
    return _follow(lambda: service().store.writes.post_updates(plan_id, updates, sender), seconds, _schedule_of_write)


@routes.post("/v1/plans/<plan_id>/what-if")
@needs("report")
def what_if(plan_id: str) -> Response:
    seconds, sender, updates = wait_seconds(limits.WHAT_IF_WAIT), origin(), _updates()
    return _follow(lambda: service().store.what_ifs.ask(plan_id, updates, sender), seconds, _answer_to_what_if)


@routes.get("/v1/jobs/<job_id>")
@needs("read")
def read_job(job_id: str) -> Response:
    return json_reply(_job(job_id))


@routes.get("/v1/jobs/<job_id>/schedule")
@needs("read")
def read_what_if(job_id: str) -> Response:
    return _answer_to_what_if(_job(job_id))


def _updates() -> list[dict[str, Any]]:
    options = reading_options()
    with body(limits.UPDATES_BYTES) as content:
        if len(content) <= QUICK_JSON_BYTES and content.lstrip().startswith((b"{", b"[")) and not options.input_format:
            return read_updates(content, options)
        return service().sidecars.run(read_updates, content, options)


def _follow(enqueue: Callable[[], Job], seconds: float, result_of: Callable[[Job], Response]) -> Response:
    api = service()
    with api.waits.holding() if seconds else nullcontext():
        job = enqueue()
        api.recent.forget(job.plan)
        if seconds:
            job = api.store.jobs.wait(job, seconds)
    response = json_reply({"job": job.id}, 202)
    if seconds and job.state == "rejected":
        response = problem_response(422, job.problems)
    elif seconds and job.state == "done":
        # The write stands whatever happens now, and an error would say that it does not.
        with suppress(NotFound, StoreUnavailable):
            response = result_of(job)
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return response


def _schedule_of_write(job: Job) -> Response:
    schedules = service().store.schedules
    try:
        return schedule_reply(schedules.at(job.plan, job.revision or 0), {})
    except NotFound:  # it was worked together with later writes, and shares their schedule
        return schedule_reply(schedules.latest(job.plan), {})


def _answer_to_what_if(job: Job) -> Response:
    return reply(service().store.what_ifs.answer(job.id))


def _job(job_id: str) -> Job:
    job = service().store.jobs.get(job_id)
    if not caller().reaches(job.plan):
        raise Refusal(403, "scope", "This token is limited to other plans than this job's.")
    return job
