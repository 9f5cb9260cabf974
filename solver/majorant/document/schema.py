"""The JSON Schema of a plan."""

from typing import Any

from majorant.document import fields
from majorant.document.kinds import SCHEMAS, Json, ref


def plan_schema() -> dict[str, Any]:
    parts = {
        **SCHEMAS,
        "Activity": fields.ACTIVITY.schema(),
        "Link": {"anyOf": [ref("Id"), fields.LINK.schema()]},
        "Use": {"anyOf": [ref("Id"), fields.USE.schema()]},
        "Resource": fields.RESOURCE.schema(),
        "Contour": fields.CONTOUR.schema(),
        "Location": fields.LOCATION.schema(),
        "Material": fields.MATERIAL.schema(),
        "Template": fields.TEMPLATE.schema(),
        "Order": fields.ORDER.schema(),
        "Calendar": fields.CALENDAR.schema(),
        "Replanning": fields.REPLANNING.schema(),
        "Update": {
            "description": "A report from the site, or a change by the planner.",
            "oneOf": [_update(type, each.record.schema()) for type, each in fields.UPDATES.items()],
        },
        "Problem": fields.WARNING.schema(),
    }
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "Majorant plan"}
    return {**head, **fields.PLAN.schema(), "$defs": parts}


def _update(type: str, schema: Json) -> Json:
    properties = {"type": {"const": type}, **schema["properties"]}
    return {"title": type, **schema, "required": ["type", *schema.get("required", ())], "properties": properties}
