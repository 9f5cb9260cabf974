"""Steers Schemathesis past the first checks, which would turn away nearly all that it makes at random."""

from random import Random

import schemathesis

from majorant.formats import READ_OPTIONS
from tests.acceptance.api.plans import RIG

ACTIVITIES = [activity["id"] for activity in RIG["activities"]]
chance = Random(0)


@schemathesis.hook
def before_call(context, case, kwargs):
    if chance.random() < 0.25:
        return
    if "plan_id" in (case.path_parameters or {}):
        case.path_parameters["plan_id"] = "replaced" if case.method.upper() in ("PUT", "DELETE") else "rig"
    if isinstance(case.query, dict):
        case.query = {name: value for name, value in case.query.items() if name not in READ_OPTIONS}
    for update in case.body if isinstance(case.body, list) else [case.body]:
        for field in update if isinstance(update, dict) and "type" in update else ():
            if field in ("activity", "from", "to", "resource") and not isinstance(update[field], dict):
                update[field] = "rig" if field == "resource" else chance.choice(ACTIVITIES)
