"""The parameters and bodies that operations take."""

from majorant.examples import EXAMPLES
from majorant.formats import EXPORTS, READ_OPTIONS
from majorant.limits import UPDATES_PER_LIST
from majorant_api import limits
from majorant_api.openapi.parts import TEXT, Json, list_of, parameter, ref, request_body
from majorant_store import plan_ids

FROM_ONE: Json = {"type": "integer", "minimum": 1}
FLAG: Json = {"type": "boolean", "default": False}
SECONDS: Json = {"type": "number", "minimum": 0}

PLAN_ID = parameter(
    "path",
    "plan_id",
    "Any printable text without a slash.",
    {"type": "string", "minLength": 1, "maxLength": plan_ids.LONGEST, "examples": ["level-1040"]},
)
JOB_ID = parameter("path", "job_id", "From the reply to a write or a what-if.")
WEBHOOK_ID = parameter("path", "webhook_id", "From the reply that made it.")
EXAMPLE_ID = parameter("path", "example_id", "From the list of examples.", {"type": "string", "enum": list(EXAMPLES)})

IF_NONE_MATCH = parameter("header", "If-None-Match", "The `ETag` of the copy that you hold.")
CONDITIONS = [
    parameter("header", "If-Match", "Only if the plan is still at this `ETag`, with no write waiting."),
    parameter("header", "If-None-Match", "`*`: only if there is no such plan."),
]
LAST_EVENT_ID = parameter("header", "Last-Event-ID", "The id of the last event that you got.")
IDEMPOTENCY_KEY = parameter(
    "header",
    "Idempotency-Key",
    "A write that repeats a key and its body is not applied again, and gets the first one's job.",
    {"type": "string", "maxLength": limits.KEY_LENGTH},
)

WAIT = parameter("query", "wait", f"Seconds to hold the reply for a schedule, up to {limits.LONGEST_WAIT}.", SECONDS)
WHAT_IF_WAIT = WAIT | {"schema": SECONDS | {"default": limits.WHAT_IF_WAIT}}
PREVIEW = parameter("query", "preview", "A what-if's job. Its schedule is kept if nothing else has changed.")
UPLOADING = [
    parameter("query", "merge", "Apply only what differs from the last upload, so that edits made since stay.", FLAG),
    parameter("query", "what_if", "Give the schedule that would follow, and change nothing.", FLAG),
]
READING = [
    parameter("query", name, option.help, TEXT | {"enum": list(option.choices)} if option.choices else TEXT)
    for name, option in READ_OPTIONS.items()
]
SCHEDULE_CHOICE = [
    parameter("query", "revision", "An earlier revision, as JSON only.", FROM_ONE),
    parameter("query", "format", "The kind of file.", TEXT | {"enum": list(EXPORTS), "default": "json"}),
    parameter("query", "resource", "Only this resource's work."),
    parameter("query", "state", "`open` leaves out finished work.", TEXT | {"enum": ["all", "open"], "default": "all"}),
    parameter("query", "from", "Only work that goes on after this time of the plan."),
    parameter("query", "to", "Only work that starts before this time of the plan."),
]
PAGING = [
    parameter("query", "limit", f"Updates on a page, up to {limits.LOG_PAGE}.", FROM_ONE | {"default": 100}),
    parameter("query", "order", "Which come first.", TEXT | {"enum": ["oldest", "newest"], "default": "oldest"}),
    parameter("query", "cursor", "The `next` of the page before."),
]
WINDOW = [
    parameter("query", "from", "A time of the plan. By default, its start."),
    parameter("query", "to", "A time of the plan. By default, a quarter past its length."),
]
CONTOUR = parameter("query", "contour", "Only this contour.")

PLAN_BODY = request_body(
    "A plan as JSON, CSV, TSV, XLSX, P6 XER or XML, or MS Project XML. Its content says which, not `Content-Type`.",
    ref("Plan"),
    {
        "activities": [
            {"id": "drill-a", "duration": 3, "uses": ["jumbo"]},
            {"id": "drill-b", "duration": 4, "uses": ["jumbo"]},
            {"id": "charge-a", "duration": 1.5, "after": ["drill-a"]},
        ]
    },
)
UPDATES_BODY = request_body(
    "One update or a list, as JSON, or a table of them as CSV or XLSX.",
    {"anyOf": [ref("Update"), list_of(ref("Update")) | {"maxItems": UPDATES_PER_LIST}]},
    {"type": "duration", "activity": "drill-a", "duration": 5},
)
UNDO_BODY = request_body(
    "The revision of the write to withdraw. By default, the last that stands.",
    {"type": "object", "properties": {"revision": FROM_ONE}, "additionalProperties": False},
    {"revision": 2},
    or_a_file=False,
) | {"required": False}
