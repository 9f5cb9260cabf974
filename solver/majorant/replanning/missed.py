"""When a plan on the wall clock falls behind its schedule, unless a report comes first."""

from datetime import datetime, timedelta

from majorant.model.plan import Plan
from majorant.model.schedule import Schedule


def next_missed(plan: Plan, schedule: Schedule) -> datetime | None:
    """The first planned start or expected finish, or None if the plan does not follow the wall clock."""
    if plan.clock != "wall":
        return None
    times = {e.start if e.state == "planned" else e.finish for e in schedule.activities if e.state != "finished"}
    first = min((datetime.fromisoformat(str(time)) for time in times), default=None)
    return first and first + timedelta(seconds=1)
