"""The operations of the shift and the week."""

from majorant.week.printing import MEDIA_TYPES
from majorant_api.openapi import parameters as given
from majorant_api.openapi.parts import TEXT, Json, answer, operation, parameter, ref

TAG = "The shift and the week"
FORMAT = parameter("query", "format", "A page to print, or a workbook.", TEXT | {"enum": ["json", *MEDIA_TYPES]})
AT = parameter("query", "at", "A time of the plan, which picks the shift. By default, now.")
FROM, TO = (parameter("query", name, "A time of the plan.") for name in ("from", "to"))
STEP = parameter("query", "step", "A length of time, such as `12h`. By default, the whole period.")
SUBJECT = [parameter("query", name, f"The id of an {name}. Give one of the two.") for name in ("activity", "order")]


def _read(id: str, summary: str, shape: str, *parameters: Json, description: str = "") -> Json:
    files = [each.partition(";")[0] for each in MEDIA_TYPES.values() if FORMAT in parameters]
    answers = {200: answer("From the newest schedule.", ref(shape), "Majorant-Revision", others=files)}
    return {
        "get": operation(
            id, TAG, summary, "report" if shape == "Remedies" else "read", answers,
            description=description, parameters=[given.PLAN_ID, *parameters], failures=[429],
        )
    }  # fmt: skip


WEEK: Json = {
    "/v1/plans/{plan_id}/sheet": _read("readSheet", "Read each resource's jobs in a shift", "ShiftSheet", AT, FORMAT),
    "/v1/plans/{plan_id}/handover": _read("readHandover", "Read how a shift went", "Handover", AT, FORMAT),
    "/v1/plans/{plan_id}/review": _read(
        "readReview", "Read compliance, quantities and lost time", "Review", FROM, TO, FORMAT,
        description="By default, from the newest commitment until now.",
    ),
    "/v1/plans/{plan_id}/load": _read(
        "readLoad", "Read how much of each resource is held", "Load", FROM, TO, STEP,
        description="By default, from now to the finish.",
    ),
    "/v1/plans/{plan_id}/why": _read("readWhy", "Read the chain back to the first cause", "Why", *SUBJECT),
    "/v1/plans/{plan_id}/remedies": _read(
        "readRemedies", "Try what a manager could do", "Remedies",
        description="For ten minutes and on the same revision, a remedy's `updates` give the very schedule it claims.",
    ),
    "/v1/plans/{plan_id}/quote": {
        "post": operation(
            "quote", TAG, "Get the dates for the work in some `added` updates", "report",
            {200: answer("The plan is unchanged.", ref("Quote"), "Majorant-Revision")},
            parameters=[given.PLAN_ID, *given.READING], body=given.UPDATES_BODY,
        ),
    },
}  # fmt: skip
