"""Writes, undos and what-ifs, each a job, and following a job."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from hashlib import sha256
from typing import Annotated

import msgspec
from flask import Blueprint, Response, request

from majorant.document.fields import UPDATES
from majorant.formats import ReadOptions, read_update_file
from majorant.formats.imports import UpdateFile
from majorant.limits import FILE_BYTES
from majorant_api import conversions, limits
from majorant_api.access import caller, needs
from majorant_api.bodies import body
from majorant_api.context import service
from majorant_api.parameters import (
    LARGEST_NUMBER,
    bad_parameter,
    condition,
    flag,
    origin,
    reading_options,
    refuse_unknown,
    wait_seconds,
)
from majorant_api.problems import problem_response
from majorant_api.proxies import public_path
from majorant_api.refusal import Refusal
from majorant_api.replies import encode, json_reply, reply, schedule_reply
from majorant_store.errors import NotFound, StoreUnavailable
from majorant_store.records import ALWAYS, Job, Upload

routes = Blueprint("writes", __name__)

SITE_REPORTS = frozenset(type for type, each in UPDATES.items() if each.is_report)
QUICK_JSON_BYTES = 32 * 2**10  # read in a few milliseconds, so not worth a trip to a sidecar


class _Undo(msgspec.Struct, forbid_unknown_fields=True):
    revision: Annotated[int, msgspec.Meta(ge=1, le=LARGEST_NUMBER)] | None = None


@routes.put("/v1/plans/<plan_id>")
@needs("plan")
def put_plan(plan_id: str) -> Response:
    store, sender, expected, preview = service().store, origin(), condition(), request.args.get("preview")
    if flag("what_if"):
        if preview is not None or expected != ALWAYS:
            raise bad_parameter(
                "what_if", "A what-if changes nothing: leave out ?preview=, If-Match and If-None-Match."
            )
        seconds, upload = wait_seconds(limits.WHAT_IF_WAIT), _upload(plan_id)
        return _follow(lambda: store.what_ifs.ask(plan_id, upload, sender), seconds, _answer_to_what_if)
    seconds, upload = wait_seconds(), _upload(plan_id)
    return _follow(
        lambda: store.writes.put_plan(plan_id, upload, sender, expected, preview), seconds, _schedule_of_write
    )


@routes.post("/v1/plans/<plan_id>/updates")
@needs("report")
def post_updates(plan_id: str) -> Response:
    seconds, sender, (updates, warnings) = wait_seconds(), origin(), updates_in_body("preview")
    for kind in sorted({update["type"] for update in updates} - SITE_REPORTS):
        caller().must_have("plan", f'The update "{kind}"')
    writes, preview = service().store.writes, request.args.get("preview")
    return _follow(
        lambda: writes.post_updates(plan_id, updates, sender, preview, warnings), seconds, _schedule_of_write
    )


@routes.post("/v1/plans/<plan_id>/undo")
@needs("report")
def undo(plan_id: str) -> Response:
    refuse_unknown("wait")
    writes, seconds, sender, revision = service().store.writes, wait_seconds(), origin(), _revision_to_undo()
    may_undo_edits = caller().has("plan")  # which write it withdraws is known only when its turn comes
    return _follow(lambda: writes.undo(plan_id, revision, sender, may_undo_edits), seconds, _schedule_of_write)


@routes.post("/v1/plans/<plan_id>/what-if")
@needs("report")
def what_if(plan_id: str) -> Response:
    seconds, sender, updates = wait_seconds(limits.WHAT_IF_WAIT), origin(), updates_in_body().updates
    return _follow(lambda: service().store.what_ifs.ask(plan_id, updates, sender), seconds, _answer_to_what_if)


@routes.get("/v1/jobs/<job_id>")
@needs("read")
def read_job(job_id: str) -> Response:
    return json_reply(_job(job_id))


@routes.get("/v1/jobs/<job_id>/schedule")
@needs("read")
def read_what_if(job_id: str) -> Response:
    return _answer_to_what_if(_job(job_id))


def _upload(plan_id: str) -> Upload:
    api, given = service(), reading_options("merge", "what_if", "preview")
    if not flag("merge"):
        with body(FILE_BYTES) as file:
            return Upload(api.sidecars.run(conversions.plan_document, file, ReadOptions(**given)), given)
    with body(FILE_BYTES) as file:
        source, inherited = None, api.store.plans.reading_options(plan_id)
        with suppress(NotFound):
            source, _ = api.store.plans.source(plan_id)
        options = inherited | given
        document = api.sidecars.run(conversions.plan_document, file, ReadOptions(**options), source)
        return Upload(document, options, merges=True, inherited=inherited, sent=encode(given) + sha256(file).digest())


def _revision_to_undo() -> int | None:
    with body(limits.UNDO_BYTES, is_optional=True) as content:
        try:
            return msgspec.json.decode(content.strip() or b"{}", type=_Undo).revision
        except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError):
            message = 'The body is not an undo. Send {"revision": 7} for that write, or nothing for the last.'
            raise Refusal(400, "format", message) from None


def updates_in_body(*parameters: str) -> UpdateFile:
    options = ReadOptions(**reading_options(*parameters))
    with body(limits.UPDATES_BYTES) as content:
        if len(content) <= QUICK_JSON_BYTES and content.lstrip().startswith((b"{", b"[")) and not options.input_format:
            return read_update_file(content, options)
        return service().sidecars.run(read_update_file, content, options)


def _follow(enqueue: Callable[[], Job], seconds: float, result_of: Callable[[Job], Response]) -> Response:
    api = service()
    with api.waits.holding() if seconds else nullcontext():
        job = enqueue()
        api.recent.forget(job.plan)
        if seconds:
            job = api.store.jobs.wait(job, seconds)
    response = json_reply({"job": job.id}, 202)
    if seconds and job.state == "rejected":
        response = problem_response(403 if job.problems[0].code == "role" else 422, job.problems)
    elif seconds and job.state == "done":
        # The write stands whatever happens now, and an error would say that it does not.
        with suppress(NotFound, StoreUnavailable):
            response = result_of(job)
    response.headers["Location"] = public_path(f"/v1/jobs/{job.id}")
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
