"""The shapes of bodies: a plan's from its JSON Schema, and each reply's from the struct that is sent."""

import json

import msgspec

from majorant.advice.quote import Quote
from majorant.advice.remedies import Remedies
from majorant.advice.why import Why
from majorant.document.schema import plan_schema
from majorant.model.schedule import Schedule
from majorant.reporting.explanation import ContourRounds
from majorant.week.handover import Handover
from majorant.week.loading import Load
from majorant.week.sheet import ShiftSheet
from majorant_api.closed_time import ClosedTime
from majorant_api.openapi.parts import COUNT, SCHEMAS, TEXT, Json, list_of, object_of
from majorant_api.refusal import ProblemDocument
from majorant_api.routes.plans import UNLISTED
from majorant_api.routes.status import Session
from majorant_store.records import HistoryPoint, Job, PlanSummary, Webhook

REPLIES = (ClosedTime, ContourRounds, HistoryPoint, Job, PlanSummary, ProblemDocument, Schedule, Session, Webhook)
ANSWERS = (Handover, Load, Quote, Remedies, ShiftSheet, Why)
LOGGED_UPDATE: Json = {
    "description": "An update's own fields as they were sent, or the type `plan` or `undo`, and those of the write.",
    **object_of(
        type=TEXT,
        revision=COUNT,
        job=TEXT,
        request_id=TEXT,
        received={"type": "string", "format": "date-time"},
        by={"type": ["string", "null"], "description": "The name of the token."},
    ),
}
LOGGED_UPDATE["properties"] |= {
    "withdrawn_by": COUNT | {"description": "The revision of the undo that withdrew it."},
    "undoes": COUNT | {"description": "Of an undo: the revision that it withdrew."},
    "fell_away": list_of(COUNT) | {"description": "Of an undo: later revisions that no longer fitted."},
    "merge": {"type": "boolean", "description": "Of an upload."},
}


def schemas() -> Json:
    plan: Json = json.loads(json.dumps(plan_schema()).replace("#/$defs/", SCHEMAS))
    del plan["$schema"]
    parts: Json = plan.pop("$defs")
    _, replies = msgspec.json.schema_components((*REPLIES, *ANSWERS), ref_template=SCHEMAS + "{name}")
    del replies["Figures"], replies["ResourceUse"]
    summary = replies["PlanSummary"]
    summary["required"] = [name for name in summary["required"] if name not in UNLISTED]
    for name in UNLISTED:
        del summary["properties"][name]
    return {"Plan": plan, **replies, **parts, "LoggedUpdate": LOGGED_UPDATE}
