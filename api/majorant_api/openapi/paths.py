"""Every operation. A test holds this to the application's routes."""

from typing import get_args

from majorant.formats import EXPORTS
from majorant_api.openapi import parameters as given
from majorant_api.openapi.parts import COUNT, TEXT, Json, answer, list_of, object_of, operation, ref, request_body
from majorant_api.openapi.week import TAG, WEEK
from majorant_store.records import Payload

TAGS = {
    "Plans": "What is to be done.",
    "Updates": "What happens on site, and what the planner changes.",
    "Schedules": "When each activity runs.",
    TAG: "Sheets, handovers, reviews, causes, remedies and quotes.",
    "Push": "New schedules as they come.",
    "Service": "Access, examples, probes and metrics.",
}

VALIDATORS = ("ETag", "Majorant-Revision")
EXPORT_TYPES = [export.media_type.partition(";")[0] for name, export in EXPORTS.items() if name != "json"]
WRITE_PARAMETERS = [given.PLAN_ID, given.WAIT, given.IDEMPOTENCY_KEY, given.PREVIEW, *given.READING]
WRITE_ANSWERS = {
    200: answer("With `?wait`: the first schedule that reflects it.", ref("Schedule"), "Location", *VALIDATORS),
    202: answer("It is on disk, and its job will decide it.", object_of(job=TEXT), "Location"),
}
PAYLOAD = {"enum": list(get_args(Payload)), "default": "schedule", "description": "What each delivery holds."}
WEBHOOK_BODY = request_body(
    "Where to send schedules. It must be on the operator's allow-list.",
    object_of(url=TEXT, payload=PAYLOAD) | {"required": ["url"], "additionalProperties": False},
    {"url": "https://dispatch.example/majorant"},
    or_a_file=False,
)
UPLOAD_ANSWERS = WRITE_ANSWERS | {
    200: answer("With `?wait`: the first schedule that reflects it. Or a what-if's.", ref("Schedule"), "Location")
}

PLANS: Json = {
    "/v1/plans": {
        "get": operation(
            "listPlans", "Plans", "List the plans that have a schedule", "read",
            {200: answer("By id.", object_of(plans=list_of(ref("PlanSummary"))))},
        ),
    },
    "/v1/plans/{plan_id}": {
        "put": operation(
            "putPlan", "Plans", "Create or replace a plan", "plan", UPLOAD_ANSWERS,
            description="Reported progress stays with the activities that remain.",
            parameters=[*WRITE_PARAMETERS, *given.UPLOADING, *given.CONDITIONS], body=given.PLAN_BODY, failures=[412],
        ),
        "get": operation(
            "readPlan", "Plans", "Read a plan, with its updates applied", "read",
            {200: answer("It can be put back as it is.", ref("Plan"), *VALIDATORS), 304: answer("Unchanged.")},
            parameters=[given.PLAN_ID, given.IF_NONE_MATCH],
        ),
        "delete": operation(
            "deletePlan", "Plans", "Delete a plan with its log, schedules and webhooks", "plan",
            {204: answer("Deleted.")}, parameters=[given.PLAN_ID, *given.CONDITIONS], failures=[412, 429],
        ),
    },
    "/v1/plans/{plan_id}/closed": {
        "get": operation(
            "readClosedTime", "Plans", "Read when the plan and its resources do not work", "read",
            {200: answer("Calendars and breakdowns, laid out.", ref("ClosedTime"))},
            parameters=[given.PLAN_ID, *given.WINDOW], failures=[429],
        ),
    },
    "/v1/plans/{plan_id}/explanation": {
        "get": operation(
            "readExplanation", "Plans", "Read the table method's rounds", "read",
            {200: answer("In the order of the method.", object_of(contours=list_of(ref("ContourRounds"))))},
            parameters=[given.PLAN_ID, given.CONTOUR], failures=[429],
        ),
    },
}  # fmt: skip

UPDATES: Json = {
    "/v1/plans/{plan_id}/updates": {
        "post": operation(
            "postUpdates", "Updates", "Apply updates, all or nothing", "report", WRITE_ANSWERS,
            description="Pins, and changes of scope or logic, are kept for the role `plan`.",
            parameters=WRITE_PARAMETERS, body=given.UPDATES_BODY,
        ),
        "get": operation(
            "readLog", "Updates", "Read the accepted updates, uploads and undos, a page at a time", "read",
            {200: answer(
                "`next` is null on the last page. `created` is the first upload, while the log keeps it.",
                object_of(
                    updates=list_of(ref("LoggedUpdate")), next={"type": ["string", "null"]},
                    created={"anyOf": [ref("LoggedUpdate"), {"type": "null"}]},
                ),
            )},
            parameters=[given.PLAN_ID, *given.PAGING],
        ),
    },
    "/v1/plans/{plan_id}/undo": {
        "post": operation(
            "undo", "Updates", "Withdraw a write, as a new revision", "report", WRITE_ANSWERS,
            description="Withdrawing an edit or an upload is kept for the role `plan`.",
            parameters=[given.PLAN_ID, given.WAIT, given.IDEMPOTENCY_KEY], body=given.UNDO_BODY,
        ),
    },
    "/v1/plans/{plan_id}/what-if": {
        "post": operation(
            "whatIf", "Updates", "Get the schedule that updates would give", "report",
            {
                200: answer("Its `changes` are against the current schedule.", ref("Schedule"), "Location"),
                202: answer("The time ran out. Follow the job.", object_of(job=TEXT), "Location"),
            },
            description="The plan is unchanged.",
            parameters=[given.PLAN_ID, given.WHAT_IF_WAIT, *given.READING], body=given.UPDATES_BODY,
        ),
    },
    "/v1/jobs/{job_id}": {
        "get": operation(
            "readJob", "Updates", "Follow a write or a what-if", "read",
            {200: answer("It is `done` from its first schedule on.", ref("Job"))}, parameters=[given.JOB_ID],
        ),
    },
    "/v1/jobs/{job_id}/schedule": {
        "get": operation(
            "readWhatIf", "Updates", "Read the answer to a what-if that was not waited for", "read",
            {200: answer("It is kept for ten minutes.", ref("Schedule"))}, parameters=[given.JOB_ID],
        ),
    },
}  # fmt: skip

SCHEDULES: Json = {
    "/v1/plans/{plan_id}/schedule": {
        "get": operation(
            "readSchedule", "Schedules", "Read or export the schedule", "read",
            {
                200: answer("The schedule.", ref("Schedule"), *VALIDATORS, "Majorant-Pending", others=EXPORT_TYPES),
                304: answer("Unchanged.", None, *VALIDATORS, "Majorant-Pending"),
            },
            parameters=[given.PLAN_ID, given.IF_NONE_MATCH, *given.SCHEDULE_CHOICE], failures=[429],
        ),
    },
    "/v1/plans/{plan_id}/revisions": {
        "get": operation(
            "listRevisions", "Schedules", "Read the finish and the changes of the last 500 revisions", "read",
            {200: answer("Oldest first.", object_of(revisions=list_of(ref("HistoryPoint"))))},
            parameters=[given.PLAN_ID],
        ),
    },
}  # fmt: skip

PUSH: Json = {
    "/v1/plans/{plan_id}/stream": {
        "get": operation(
            "followPlan", "Push", "Follow a plan as server-sent events", "read",
            {200: answer("`schedule` events, and lastly `deleted`.", others=["text/event-stream"])},
            description="It opens with the newest schedule, or with each kept revision after `Last-Event-ID`.",
            parameters=[given.PLAN_ID, given.LAST_EVENT_ID], failures=[429],
        ),
    },
    "/v1/plans/{plan_id}/webhooks": {
        "post": operation(
            "addWebhook", "Push", "Have new schedules sent to a URL", "plan",
            {201: answer(
                "Its secret is shown only here.", {"allOf": [ref("Webhook"), object_of(secret=TEXT)]}, "Location"
            )},
            description="Deliveries are signed by the Standard Webhooks scheme.",
            parameters=[given.PLAN_ID], body=WEBHOOK_BODY,
        ),
        "get": operation(
            "listWebhooks", "Push", "List a plan's webhooks", "plan",
            {200: answer("Oldest first.", object_of(webhooks=list_of(ref("Webhook"))))}, parameters=[given.PLAN_ID],
        ),
    },
    "/v1/plans/{plan_id}/webhooks/{webhook_id}": {
        "get": operation(
            "readWebhook", "Push", "Read how a webhook's deliveries are going", "plan",
            {200: answer("Its state.", ref("Webhook"))}, parameters=[given.PLAN_ID, given.WEBHOOK_ID],
        ),
        "delete": operation(
            "removeWebhook", "Push", "Remove a webhook", "plan",
            {204: answer("Removed.")}, parameters=[given.PLAN_ID, given.WEBHOOK_ID], failures=[429],
        ),
    },
}  # fmt: skip

SERVICE: Json = {
    "/v1/session": {
        "get": operation(
            "readSession", "Service", "Learn what your token allows", None,
            {200: answer("Also without a valid token.", ref("Session"))}, failures=[403, 503],
        ),
    },
    "/v1/examples": {
        "get": operation(
            "listExamples", "Service", "List the example plans", None,
            {200: answer("Their names.", object_of(examples=list_of(object_of(id=TEXT, title=TEXT))))},
        ),
    },
    "/v1/examples/{example_id}": {
        "get": operation(
            "readExample", "Service", "Read an example plan", None,
            {200: answer("Ready to be put.", ref("Plan"))}, parameters=[given.EXAMPLE_ID],
        ),
    },
    "/plan.schema.json": {
        "get": operation(
            "readPlanSchema", "Service", "Read the JSON Schema of a plan", None,
            {200: answer("For editors.", {"type": "object"})},
        ),
    },
    "/healthz": {
        "get": operation(
            "checkAlive", "Service", "Check that the API runs", None,
            {200: answer("It does.", object_of(alive={"const": True}))},
        ),
    },
    "/readyz": {
        "get": operation(
            "checkReady", "Service", "Check that Redis takes writes", None,
            {200: answer("It does.", object_of(ready={"const": True}, workers=COUNT))}, failures=[503],
        ),
    },
    "/metrics": {
        "get": operation(
            "readMetrics", "Service", "Read the metrics", "read",
            {200: answer("In Prometheus's text format.", others=["text/plain"])},
        ),
    },
}  # fmt: skip

PATHS = PLANS | UPDATES | SCHEDULES | WEEK | PUSH | SERVICE
