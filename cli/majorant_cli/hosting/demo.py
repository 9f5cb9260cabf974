"""The example mine that `serve --demo` opens on."""

import json
import secrets
import shlex

from majorant.document import read_plan, write_plan
from majorant.examples import EXAMPLES
from majorant.model.times import TimeScale
from majorant_store.records import Origin
from majorant_store.store import Store
from majorant_store.stored_form import encode

PLAN_ID = "demo"


def load(store: Store) -> None:
    """A demo plan that is there already keeps whatever has been reported to it."""
    if not store.plans.exists(PLAN_ID):
        document = encode(write_plan(read_plan(EXAMPLES["mine"]())))
        store.writes.put_plan(PLAN_ID, document, Origin(secrets.token_hex(16)))


def curl_line(store: Store, url: str) -> str:
    """Reports that the next critical activity will take twice as long."""
    plan, published = store.plans.current(PLAN_ID)
    to_come = [activity for activity in published.schedule().activities if activity.state != "finished"]
    words = ["curl", f"{url}/v1/plans/{PLAN_ID}/schedule"]
    if to_come:
        chosen = min(
            to_come, key=lambda activity: (not activity.critical, activity.start == activity.finish, activity.start)
        )
        duration = TimeScale(plan).write_exactly(2 * plan.activities[chosen.id].duration)
        update = json.dumps({"type": "duration", "activity": chosen.id, "duration": duration})
        words = [
            "curl",
            f"{url}/v1/plans/{PLAN_ID}/updates?wait=10",
            "-H",
            "Content-Type: application/json",
            "-d",
            update,
        ]
    return shlex.join(words) + (' -H "Authorization: Bearer $MAJORANT_TOKEN"' if store.tokens.all() else "")
